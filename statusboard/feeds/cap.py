"""OASIS CAP 1.2 for conditions and closures. Each message is one event of the log.

A hospital's closure is canceled only when it reopens. While it goes from a closure to a lapse or
to another closure, each message updates those before it.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from urllib.parse import urlsplit
from xml.etree.ElementTree import Element

import msgspec
from django.conf import settings
from django.db.models import Q

from diversion.actions.timekeeping import Standing
from diversion.board.log import events_of, stayed_closed
from diversion.board.rows import local
from diversion.models import LoggedEvent
from diversion.plans import plans_during, stored_version
from diversion.policy.events import ENDS_EPISODE, Event, Kind
from diversion.policy.plan import Plan
from diversion.policy.records import Condition, Episode, Flag, FlagKind
from diversion.policy.wording.narrate import LAPSED
from statusboard.feeds.markup import tag

MEDIA_TYPE = "application/cap+xml"
LISTED_FOR = timedelta(hours=24)
MESSAGE_TYPES = {
    **dict.fromkeys((Kind.DECLARED, Kind.CONDITION_STARTED, Kind.FLAGGED), "Alert"),
    **dict.fromkeys((Kind.RENEWED, Kind.ADJUSTED), "Update"),
    **dict.fromkeys((*ENDS_EPISODE, Kind.CONDITION_ENDED, Kind.UNFLAGGED), "Cancel"),
}
Subject = Episode | Condition | Flag


def _history(region_id: int, subject: Subject) -> list["CapMessage"]:
    """Every message about one closure or condition."""
    scope = subject.scope if isinstance(subject, Condition) else subject.facility
    events = events_of(region_id).filter(
        kind__in=list(MESSAGE_TYPES), scope=scope, time__gte=subject.since
    )
    found = []
    for event in events.filter(status=getattr(subject, "status", "")).iterator(chunk_size=20):
        if (message := message_of(event, {event.status})) and _is_same(message.subject, subject):
            found.append(message)
            if message.ends_subject:
                break
    return found


def _superseded(message: "CapMessage") -> list["CapMessage"]:
    """The earlier messages that an update or a cancellation replaces, oldest first."""
    event = message.event
    found = {
        earlier.event.revision: earlier for earlier in _history(event.region_id, message.subject)
    }
    if not isinstance(message.subject, Condition):
        found |= {earlier.event.revision: earlier for earlier in _since_closing(event)}
    return [found[revision] for revision in sorted(found) if revision < event.revision]


def _since_closing(event: LoggedEvent) -> list["CapMessage"]:
    """The messages since a hospital closed, if it stayed closed through a change. Newest first."""
    events = events_of(event.region_id).filter(
        kind__in=list(MESSAGE_TYPES), scope=event.scope, revision__lt=event.revision
    )
    found: list[CapMessage] = []
    continued = stayed_closed(event)
    for earlier in events.reverse().iterator(chunk_size=20):
        message = message_of(earlier, _closures_of(stored_version(earlier.plan_version_id).plan))
        if message is None:
            continue
        if not stayed_closed(earlier):
            return [*found, message] if continued else found
        found.append(message)
        continued = True
    return found


def _closures_of(plan: Plan) -> set[str]:
    return {status.slug for status in plan.statuses if status.is_closure}


def _is_same(one: Subject, other: Subject) -> bool:
    # A closure that an undo restored is a new alert, since its first one was canceled.
    marks = ("key", "since", "number", "restored")
    return all(getattr(one, mark, None) == getattr(other, mark, None) for mark in marks)


def message_of(event: LoggedEvent, closures: set[str]) -> "CapMessage | None":
    if event.kind not in MESSAGE_TYPES:
        return None
    record = msgspec.convert(event.data, Event).record
    if (
        isinstance(record, Condition)
        or (isinstance(record, Episode) and record.status in closures)
        or (isinstance(record, Flag) and record.kind is FlagKind.CLOSURE_LAPSED)
    ):
        return CapMessage(event, record)
    return None


def closures_around(region_id: int, start: datetime, end: datetime) -> set[str]:
    """A new plan can end a closure by removing its hospital, and its status with it."""
    plans = plans_during(region_id, start - timedelta(minutes=1), end + timedelta(minutes=1))
    return {slug for _, plan in plans for slug in _closures_of(plan)}


@dataclass
class CapMessage:
    event: LoggedEvent
    subject: Subject

    @cached_property
    def plan(self) -> Plan:
        return stored_version(self.event.plan_version_id).plan

    @property
    def kind(self) -> str:
        return "Update" if stayed_closed(self.event) else MESSAGE_TYPES[Kind(self.event.kind)]

    @property
    def ends_subject(self) -> bool:
        return MESSAGE_TYPES[Kind(self.event.kind)] == "Cancel"

    @property
    def identifier(self) -> str:
        # The time keeps it unique after a restore, when revisions repeat.
        return f"{self.plan.slug}-{self.event.revision}-{self.event.recorded:%Y%m%d%H%M%S}"

    @property
    def sender(self) -> str:
        return f"{self.plan.slug}@{urlsplit(settings.PUBLIC_URL).hostname or 'statusboard'}"

    def stamp(self, moment: datetime) -> str:
        """CAP takes no Z and no fractions, and writes UTC as -00:00."""
        return local(self.plan, moment).isoformat("T", "seconds").replace("+00:00", "-00:00")

    def alert(self) -> Element:
        event, references = self.event, []
        if self.kind != "Alert":
            earlier = _superseded(self)
            references = [f"{m.sender},{m.identifier},{m.stamp(m.event.recorded)}" for m in earlier]
        return tag(
            "alert",
            tag("identifier", self.identifier),
            tag("sender", self.sender),
            tag("sent", self.stamp(event.recorded)),
            tag(
                "status", "Exercise" if "statusboard.demo" in settings.INSTALLED_APPS else "Actual"
            ),
            tag("msgType", self.kind),
            tag("scope", "Restricted"),
            tag("restriction", f"For those who may see the board of {self.plan.name}."),
            tag("references", " ".join(references)) if references else None,
            self._info(),
            xmlns="urn:oasis:names:tc:emergency:cap:1.2",
        )

    def _info(self) -> Element:
        plan, subject, event, over = self.plan, self.subject, self.event, self.kind == "Cancel"
        until, closure = None, not isinstance(subject, Condition)
        if isinstance(subject, Condition):
            name, code, until, reason = (
                plan.say_condition(subject.condition),
                subject.condition,
                subject.until,
                subject.reason,
            )
        elif self.ends_subject and not over:
            name, code, reason = "Still closed", "still-closed", ""
        elif isinstance(subject, Episode):
            # It is given no expiry, since a closure that runs out does not reopen.
            name, code, reason = (
                plan.say_status(subject.status),
                subject.status,
                subject.form.reason,
            )
        else:
            name, code, reason = LAPSED, subject.kind.value, ""
        position = plan.facility[event.scope].position if event.scope in plan.facility else None
        return tag(
            "info",
            tag("category", "Health"),
            tag("event", name),
            tag("responseType", "None" if over else "Avoid" if closure else "Monitor"),
            tag("urgency", "Past" if over else "Immediate"),
            tag("severity", "Severe" if closure else "Moderate"),
            tag("certainty", "Possible" if isinstance(subject, Flag) else "Observed"),
            tag("eventCode", tag("valueName", "statusboard"), tag("value", code)),
            tag("effective", self.stamp(event.time)),
            tag("expires", self.stamp(until)) if until and not over else None,
            tag("senderName", plan.name),
            tag("headline", event.message),
            tag("description", reason) if reason else None,
            tag(
                "area",
                tag("areaDesc", plan.say_scope(event.scope)),
                tag("circle", f"{position[0]},{position[1]} 0") if position else None,
                tag("geocode", tag("valueName", "statusboard"), tag("value", event.scope)),
            ),
        )


def listed_messages(standing: Standing, now: datetime) -> list[CapMessage]:
    """Those of the last day, and those of whatever is still in force. Newest first."""
    region_id, state = standing.row.region_id, standing.state
    closures = closures_around(region_id, now - LISTED_FOR, now)
    conditions = Kind.CONDITION_STARTED, Kind.CONDITION_ENDED
    recent = events_of(region_id).filter(
        # A lapse can outlive its status, which a new plan may have removed.
        Q(status__in=closures) | Q(kind__in=(*conditions, Kind.UNFLAGGED)),
        kind__in=list(MESSAGE_TYPES),
        time__gte=now - LISTED_FOR,
    )
    messages = [message for event in recent if (message := message_of(event, closures))]
    in_force: list[Subject] = [*state.conditions.values()]
    in_force += [episode for episode in state.episodes.values() if episode.status in closures]
    in_force += [flag for flag in state.flags.values() if flag.kind is FlagKind.CLOSURE_LAPSED]
    messages += [message for subject in in_force for message in _history(region_id, subject)]
    by_revision = {message.event.revision: message for message in messages}
    return [by_revision[revision] for revision in sorted(by_revision, reverse=True)]


def atom_feed(standing: Standing, now: datetime, address: str) -> Element:
    plan, messages = standing.version.plan, listed_messages(standing, now)
    entries = (
        tag(
            "entry",
            tag("id", f"urn:statusboard:{message.identifier}"),
            tag("title", message.event.message),
            tag("updated", message.event.recorded.isoformat()),
            tag(
                "link",
                rel="alternate",
                type=MEDIA_TYPE,
                href=f"{address.removesuffix('.atom')}/{message.event.revision}.xml",
            ),
            tag("content", message.alert(), type=MEDIA_TYPE),
        )
        for message in messages
    )
    return tag(
        "feed",
        tag("id", f"urn:statusboard:{plan.slug}"),
        tag("title", f"{plan.name}: conditions and closures"),
        tag(
            "updated",
            (messages[0].event.recorded if messages else standing.state.as_of).isoformat(),
        ),
        tag("author", tag("name", plan.name)),
        tag("link", rel="self", href=address),
        *entries,
        xmlns="http://www.w3.org/2005/Atom",
    )
