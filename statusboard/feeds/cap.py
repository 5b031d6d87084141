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
from diversion.board.corrections import Corrections
from diversion.board.log import events_of, stayed_closed, timed_events_of
from diversion.board.rows import local
from diversion.models import LoggedEvent
from diversion.plans import plans_during, stored_version
from diversion.policy.events import ENDS_EPISODE, Event, Kind
from diversion.policy.plan import Plan
from diversion.policy.records import Condition, Episode, Flag, FlagKind
from diversion.policy.wording.narrate import LAPSED
from regions.parts import FacilityEntry
from statusboard.feeds.markup import tag

MEDIA_TYPE = "application/cap+xml"
LISTED_FOR = timedelta(hours=24)
MESSAGE_TYPES = {
    **dict.fromkeys((Kind.DECLARED, Kind.CONDITION_STARTED, Kind.FLAGGED), "Alert"),
    **dict.fromkeys((Kind.RENEWED, Kind.ADJUSTED), "Update"),
    **dict.fromkeys((*ENDS_EPISODE, Kind.CONDITION_ENDED, Kind.UNFLAGGED), "Cancel"),
}
Subject = Episode | Condition | Flag


def _history(
    region_id: int, subject: Subject, revision: int, corrections: Corrections
) -> list["CapMessage"]:
    """Every message up to a revision about a closure or condition that was then in force."""
    scope = subject.scope if isinstance(subject, Condition) else subject.facility
    events = events_of(region_id).filter(
        kind__in=list(MESSAGE_TYPES),
        scope=scope,
        status=getattr(subject, "status", ""),
        # No correction makes a time later, so this leaves out nothing.
        time__gte=corrections.moment(subject.since, revision),
        revision__lte=revision,
    )
    marks = _marks(subject, revision, corrections)
    found: list[CapMessage] = []
    for event in events.iterator(chunk_size=20):
        message = message_of(event, {event.status}, corrections)
        if message and _marks(message.subject, event.revision, corrections) == marks:
            # What has ended was another, which a correction gave the same start.
            found = [] if message.ends_subject else [*found, message]
    return found


def _superseded(message: "CapMessage") -> list["CapMessage"]:
    """The earlier messages that an update or a cancellation replaces, oldest first."""
    event = message.event
    history = _history(event.region_id, message.subject, event.revision - 1, message.corrections)
    found = {earlier.event.revision: earlier for earlier in history}
    if not isinstance(message.subject, Condition):
        found |= {earlier.event.revision: earlier for earlier in _since_closing(message)}
    return [found[revision] for revision in sorted(found) if revision < event.revision]


def _since_closing(latest: "CapMessage") -> list["CapMessage"]:
    """The messages since a hospital closed, if it stayed closed through a change. Newest first."""
    event = latest.event
    events = events_of(event.region_id).filter(
        kind__in=list(MESSAGE_TYPES), scope=event.scope, revision__lt=event.revision
    )
    found: list[CapMessage] = []
    continued = stayed_closed(event)
    for earlier in events.reverse().iterator(chunk_size=20):
        closures = _closures_of(stored_version(earlier.plan_version_id).plan)
        message = message_of(earlier, closures, latest.corrections)
        if message is None:
            continue
        if not stayed_closed(earlier):
            return [*found, message] if continued else found
        found.append(message)
        continued = True
    return found


def _kind_parameter(entry: FacilityEntry) -> Element:
    """Mark a message about a facility that is not an emergency department."""
    return tag("parameter", tag("valueName", "facility-kind"), tag("value", entry.kind.value))


def _closures_of(plan: Plan) -> set[str]:
    return {status.slug for status in plan.statuses if status.is_closure}


def _marks(subject: Subject, revision: int, corrections: Corrections) -> tuple[object, ...]:
    """Give what tells a subject, as it was at a revision, from any other."""
    # A closure that an undo restored is a new alert, since its first one was canceled.
    restored = getattr(subject, "restored", None)
    return (
        subject.key,
        getattr(subject, "number", None),
        corrections.moment(subject.since, revision),
        restored and corrections.moment(restored, revision),
    )


def message_of(
    event: LoggedEvent, closures: set[str], corrections: Corrections | None = None
) -> "CapMessage | None":
    if event.kind not in MESSAGE_TYPES:
        return None
    record = msgspec.convert(event.data, Event).record
    if (
        isinstance(record, Condition)
        or (isinstance(record, Episode) and record.status in closures)
        or (isinstance(record, Flag) and record.kind is FlagKind.CLOSURE_LAPSED)
    ):
        return CapMessage(event, record, corrections or Corrections(event.region_id))
    return None


def closures_around(region_id: int, start: datetime, end: datetime) -> set[str]:
    """A new plan can end a closure by removing its hospital, and its status with it."""
    plans = plans_during(region_id, start - timedelta(minutes=1), end + timedelta(minutes=1))
    return {slug for _, plan in plans for slug in _closures_of(plan)}


@dataclass
class CapMessage:
    event: LoggedEvent
    """As it was written."""
    subject: Subject
    corrections: Corrections

    @property
    def sent(self) -> datetime:
        return self.corrections.moment(self.event.recorded, self.event.revision)

    @property
    def effective(self) -> datetime:
        return self.corrections.moment(self.event.time, self.event.revision)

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
        references = []
        if self.kind != "Alert":
            earlier = _superseded(self)
            references = [f"{m.sender},{m.identifier},{m.stamp(m.sent)}" for m in earlier]
        return tag(
            "alert",
            tag("identifier", self.identifier),
            tag("sender", self.sender),
            tag("sent", self.stamp(self.sent)),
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

    def _end_of(self, condition: Condition) -> datetime | None:
        """Give a condition's end. One that began on a wrong clock has been given another."""
        event = self.event
        since = self.corrections.moment(condition.since, event.revision)
        if since == condition.since:
            return condition.until
        later = events_of(event.region_id).filter(
            kind__in=(Kind.REDATED, Kind.CONDITION_ENDED),
            revision__gt=event.revision,
            data__record__scope=condition.scope,
            data__record__condition=condition.condition,
        )
        until = condition.until
        for change in later.iterator(chunk_size=20):
            record = msgspec.convert(change.data, Event).record
            if not isinstance(record, Condition):
                continue
            if change.kind == Kind.CONDITION_ENDED:
                ended_by_then = self.corrections.moment(change.time, change.revision) == since
                return since if ended_by_then else until
            until = record.until
        return until

    def _info(self) -> Element:
        plan, subject, event, over = self.plan, self.subject, self.event, self.kind == "Cancel"
        until, closure = None, not isinstance(subject, Condition)
        if isinstance(subject, Condition):
            name, code, until, reason = (
                plan.say_condition(subject.condition),
                subject.condition,
                self._end_of(subject),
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
        entry = plan.facility.get(event.scope)
        position = entry.position if entry else None
        return tag(
            "info",
            tag("category", "Health"),
            tag("event", name),
            tag("responseType", "None" if over else "Avoid" if closure else "Monitor"),
            tag("urgency", "Past" if over else "Immediate"),
            tag("severity", "Severe" if closure else "Moderate"),
            tag("certainty", "Possible" if isinstance(subject, Flag) else "Observed"),
            tag("eventCode", tag("valueName", "statusboard"), tag("value", code)),
            tag("effective", self.stamp(self.effective)),
            tag("expires", self.stamp(until)) if until and not over else None,
            tag("senderName", plan.name),
            tag("headline", event.message),
            tag("description", reason) if reason else None,
            _kind_parameter(entry) if entry and not entry.is_ed else None,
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
    corrections = Corrections(region_id)
    recent = timed_events_of(region_id).filter(
        # A lapse can outlive its status, which a new plan may have removed.
        Q(status__in=closures) | Q(kind__in=(*conditions, Kind.UNFLAGGED)),
        Q(corrected__gte=now - LISTED_FOR),
        kind__in=list(MESSAGE_TYPES),
    )
    messages = [
        message for event in recent if (message := message_of(event, closures, corrections))
    ]
    in_force: list[Subject] = [*state.conditions.values()]
    in_force += [episode for episode in state.episodes.values() if episode.status in closures]
    in_force += [flag for flag in state.flags.values() if flag.kind is FlagKind.CLOSURE_LAPSED]
    for subject in in_force:
        messages += _history(region_id, subject, standing.revision, corrections)
    by_revision = {message.event.revision: message for message in messages}
    return [by_revision[revision] for revision in sorted(by_revision, reverse=True)]


def atom_feed(standing: Standing, now: datetime, address: str) -> Element:
    plan, messages = standing.version.plan, listed_messages(standing, now)
    entries = (
        tag(
            "entry",
            tag("id", f"urn:statusboard:{message.identifier}"),
            tag("title", message.event.message),
            tag("updated", message.sent.isoformat()),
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
            (messages[0].sent if messages else standing.state.as_of).isoformat(),
        ),
        tag("author", tag("name", plan.name)),
        tag("link", rel="self", href=address),
        *entries,
        xmlns="http://www.w3.org/2005/Atom",
    )
