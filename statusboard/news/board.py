"""Each hospital's unacknowledged news, read from the log and pushed with the board."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Literal, get_args

from diversion.actions.timekeeping import Standing
from diversion.board.document import once_per_revision
from diversion.board.log import events_of
from diversion.board.rows import local
from diversion.board.shapes import Shape
from diversion.models import LoggedEvent
from diversion.policy.events import Kind
from diversion.policy.plan import Plan
from rollcall.models import Offer

StatusNewsKind = Literal["approved", "denied", "lapsed", "expired"]
IncidentNewsKind = Literal[
    "incident-sent", "incident-unsent", "incident-updated", "incident-closed"
]
ACKNOWLEDGED = "news-acknowledged"
STATUS_NEWS = get_args(StatusNewsKind)
INCIDENT_NEWS = get_args(IncidentNewsKind)
# After one of these, earlier news of that status would contradict the board.
SUPERSEDING = (*STATUS_NEWS, Kind.PENDING, Kind.DECLARED, Kind.CLEARED, Kind.REPLACED, Kind.ENDED)
KEPT_FOR = timedelta(hours=12)


class NewsItem(Shape):
    revision: int
    facility: str
    kind: Literal[StatusNewsKind, IncidentNewsKind]
    time: datetime
    status: str | None
    incident: int | None
    drill: bool
    message: str


class News(Shape):
    news: list[NewsItem]
    """What hospitals have yet to acknowledge from the 12 hours to this revision, oldest first."""


@once_per_revision
def news_document(standing: Standing) -> News:
    plan = standing.version.plan
    return News(news=unacknowledged_news(standing.row.region_id, plan, standing.revision))


def unacknowledged_news(region_id: int, plan: Plan, revision: int) -> list[NewsItem]:
    """List the news that still holds at a revision, and that nobody has acknowledged."""
    log = events_of(region_id).filter(revision__lte=revision)
    # Not the clock's time, since a board depends on its revision alone.
    as_of = log.values_list("recorded", flat=True).get(revision=revision)
    events = log.filter(time__gt=as_of - KEPT_FOR)
    status_news = _status_news(plan, list(events.filter(kind__in=SUPERSEDING).defer("data")))
    notes = list(events.filter(kind__in=(*INCIDENT_NEWS, ACKNOWLEDGED)))
    acknowledged = {
        (note.scope, note.data["record"]["revision"]) for note in notes if note.kind == ACKNOWLEDGED
    }
    incident_news = _incident_news(plan, [note for note in notes if note.kind != ACKNOWLEDGED])
    waiting = [
        item
        for item in (*status_news, *incident_news)
        if item.facility in plan.departments and (item.facility, item.revision) not in acknowledged
    ]
    return sorted(waiting, key=lambda item: item.revision)


def _status_news(plan: Plan, events: list[LoggedEvent]) -> list[NewsItem]:
    """Keep the last word on each status of each hospital, where that is news."""
    latest: dict[tuple[str, str], LoggedEvent] = {}
    for event in events:
        previous = latest.get((event.scope, event.status))
        if not (previous and _carries_out_approval(previous, event)):
            latest[event.scope, event.status] = event
    news = [event for event in latest.values() if event.kind in STATUS_NEWS]
    # A closure that expires raises an alarm of its own, which only an answer ends.
    news = [event for event in news if not _is_expired_closure(plan, event)]
    return [_item(plan, event, event.scope) for event in news]


def _carries_out_approval(previous: LoggedEvent, event: LoggedEvent) -> bool:
    starts = event.kind == Kind.DECLARED
    return previous.kind == Kind.APPROVED and starts and event.time == previous.time


def _is_expired_closure(plan: Plan, event: LoggedEvent) -> bool:
    status = plan.status.get(event.status)
    return event.kind == Kind.EXPIRED and status is not None and status.is_closure


def _incident_news(plan: Plan, events: list[LoggedEvent]) -> Iterator[NewsItem]:
    """Give a hospital each transport to it, and the last word on each incident it was asked in."""
    last_words: dict[int, LoggedEvent] = {}
    for event in events:
        facts = event.data["record"]
        if event.scope:
            yield _item(plan, event, event.scope, facts["incident"], facts["drill"])
        else:
            last_words[facts["incident"]] = event
    for number, event in last_words.items():
        asked = Offer.objects.filter(
            incident__region_id=event.region_id, incident__number=number, asked__lte=event.time
        )
        for facility in asked.values_list("facility__slug", flat=True):
            yield _item(plan, event, facility, number, event.data["record"]["drill"])


def _item(
    plan: Plan, event: LoggedEvent, facility: str, incident: int | None = None, drill: bool = False
) -> NewsItem:
    facts = {
        "revision": event.revision,
        "facility": facility,
        "kind": event.kind,
        "time": local(plan, event.time),
        "status": event.status or None,
        "incident": incident,
        "drill": drill,
        "message": event.message,
    }
    return NewsItem.model_validate(facts)
