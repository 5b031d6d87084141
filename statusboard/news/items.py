"""Which events of the log are news for a hospital, and which take earlier news away."""

from collections.abc import Hashable
from datetime import datetime
from typing import Literal

from diversion.board.rows import local
from diversion.board.shapes import Shape
from diversion.models import LoggedEvent
from diversion.policy.events import Kind
from diversion.policy.plan import Plan
from regions.roles import Role
from rollcall.models import Offer

ACKNOWLEDGED = "news-acknowledged"
DECISIONS = (Kind.APPROVED, Kind.DENIED, Kind.LAPSED)
# Each is the last word on a status, so that earlier news of it would contradict the board.
STATUS_KINDS = (
    *DECISIONS,
    Kind.PENDING,
    Kind.DECLARED,
    Kind.HELD,
    Kind.RESUMED,
    Kind.CLEARED,
    Kind.REPLACED,
    Kind.EXPIRED,
    Kind.ENDED,
)
TRANSPORT_KINDS = ("incident-sent", "incident-unsent")
INCIDENT_KINDS = ("incident-updated", "incident-closed")
KINDS = (*STATUS_KINDS, *TRANSPORT_KINDS, *INCIDENT_KINDS, ACKNOWLEDGED)


class NewsItem(Shape):
    revision: int
    facility: str
    kind: Literal[
        "approved",
        "denied",
        "lapsed",
        "expired",
        "declared",
        "cleared",
        "resumed",
        "incident-sent",
        "incident-unsent",
        "incident-updated",
        "incident-closed",
    ]
    """That of its event. `declared` and `cleared` are news when the hospital did not do it."""
    time: datetime
    actor: str | None
    status: str | None
    incident: int | None
    transport: int | None
    drill: bool
    message: str


News = dict[tuple[str, Hashable], NewsItem]
"""By hospital and subject. A subject is a status, a transport or an incident."""


def apply_event(news: News, plan: Plan, event: LoggedEvent) -> None:
    """Bring the news up to one more event, whose kind is one of `KINDS`."""
    if event.kind in STATUS_KINDS:
        _apply_status_event(news, plan, event)
        return
    facts = event.data["record"]
    if event.kind in TRANSPORT_KINDS:
        # Release 0.1 logged no number for a transport.
        transport = facts.get("transport", -event.revision)
        news[event.scope, (facts["incident"], transport)] = _item(plan, event, event.scope)
    elif event.kind in INCIDENT_KINDS:
        for facility in _asked_by_then(event, facts["incident"]):
            news[facility, facts["incident"]] = _item(plan, event, facility)
    else:
        for key, item in list(news.items()):
            if (item.facility, item.revision) == (event.scope, facts["revision"]):
                del news[key]


def _apply_status_event(news: News, plan: Plan, event: LoggedEvent) -> None:
    key = event.scope, event.status
    earlier = news.get(key)
    if earlier and _outlasts(earlier, event):
        return
    news.pop(key, None)
    if _is_status_news(plan, event):
        news[key] = _item(plan, event, event.scope)


def _outlasts(earlier: NewsItem, event: LoggedEvent) -> bool:
    """Whether news still holds after a suspension, or after the start of what it approved."""
    if event.kind == Kind.HELD:
        return earlier.kind != Kind.RESUMED
    starts = event.kind == Kind.DECLARED
    return starts and earlier.kind == Kind.APPROVED and earlier.time == event.time


def _is_status_news(plan: Plan, event: LoggedEvent) -> bool:
    if event.kind in (Kind.DECLARED, Kind.CLEARED):
        return event.role not in ("", Role.HOSPITAL)
    if event.kind == Kind.EXPIRED:
        # A closure that expires raises an alarm of its own, which only an answer ends.
        status = plan.status.get(event.status)
        return not (status and status.is_closure)
    return event.kind in (*DECISIONS, Kind.RESUMED)


def _asked_by_then(event: LoggedEvent, incident: int) -> list[str]:
    offers = Offer.objects.filter(incident__region_id=event.region_id, incident__number=incident)
    return list(offers.filter(asked__lte=event.time).values_list("facility__slug", flat=True))


def _item(plan: Plan, event: LoggedEvent, facility: str) -> NewsItem:
    facts = {} if event.kind in STATUS_KINDS else event.data["record"]
    return NewsItem.model_validate(
        {
            "revision": event.revision,
            "facility": facility,
            "kind": event.kind,
            "time": local(plan, event.time),
            "actor": event.actor or None,
            "status": event.status or None,
            "incident": facts.get("incident"),
            "transport": facts.get("transport"),
            "drill": facts.get("drill", False),
            "message": event.message,
        }
    )
