"""Which topics an event belongs to, and which facilities it concerns."""

from typing import Any

from diversion.actions.timekeeping import current
from diversion.board.log import stayed_closed
from diversion.measures import logbook
from diversion.models import LoggedEvent
from diversion.plans import stored_version
from diversion.policy.events import Kind
from diversion.policy.messages import Topic
from diversion.policy.plan import Plan
from diversion.policy.records import FlagKind
from regions.roles import Role
from rollcall.announcements import logbook as announcements
from rollcall.announcements.board import find_running
from rollcall.announcements.schemas import RunningAnnouncement
from rollcall.models import Entry, Offer

STOPPED = "alerts-stopped"
"""The kind of the event that is logged when an address is gone for good."""
LOST = "alerts-lost"
"""The kind of the event that is logged when a notification will never be delivered."""
LABELS = {
    Topic.STATUS: "A status starts or ends",
    Topic.CLOSURE: "A hospital closes or reopens",
    Topic.CONDITION: "A condition starts or ends",
    Topic.NOTICE: "A rule raises a notice",
    Topic.EXPIRY: "A status is about to expire, or needs an update",
    Topic.TURN: "A turn to open is coming",
    Topic.OPENED: "A hospital is forced open",
    Topic.APPROVAL: "A request is waiting for approval",
    Topic.VERDICT: "A request is approved, denied or expired",
    Topic.ROLL_CALL: "A roll call needs a response",
    Topic.INCIDENT: "An MCI alert needs a response",
    Topic.PATIENTS: "MCI patients are sent to a hospital",
    Topic.PAPERWORK: "A form is required, due or returned",
    Topic.TRANSPORT: "A unit transports to a hospital on diversion",
    Topic.BAND: "A measure crosses into another band",
    Topic.STALE: "A measure is stale, and due to be reported again",
    Topic.ANNOUNCEMENT: "An announcement is posted",
    Topic.FAILURE: "Notifications are lost or keep failing",
    Topic.EVERYTHING: "Every event in the log",
}
ANSWERED = (
    Topic.APPROVAL,
    Topic.OPENED,
    Topic.ROLL_CALL,
    Topic.INCIDENT,
    Topic.EXPIRY,
    Topic.ANNOUNCEMENT,
)
"""These ask for an answer, and so can escalate."""
USUAL = {
    Role.HOSPITAL: (
        Topic.EXPIRY,
        Topic.TURN,
        Topic.OPENED,
        Topic.VERDICT,
        Topic.ROLL_CALL,
        Topic.INCIDENT,
        Topic.PATIENTS,
        Topic.PAPERWORK,
        Topic.STALE,
        Topic.ANNOUNCEMENT,
    ),
    Role.DUTY_OFFICER: (Topic.APPROVAL, Topic.NOTICE, Topic.CLOSURE),
    Role.ADMIN: (Topic.FAILURE, Topic.CLOSURE),
}
"""What a person starts with. Other roles start with closures."""
KINDS = {
    Topic.STATUS: (Kind.DECLARED, Kind.HELD, Kind.RESUMED, Kind.CLEARED, Kind.EXPIRED, Kind.ENDED),
    Topic.CONDITION: (Kind.CONDITION_STARTED, Kind.CONDITION_ENDED),
    Topic.NOTICE: (Kind.NOTICE_RAISED,),
    Topic.EXPIRY: (Kind.WARNED, Kind.OVERDUE),
    Topic.APPROVAL: (Kind.PENDING,),
    Topic.VERDICT: (Kind.APPROVED, Kind.DENIED, Kind.LAPSED),
    Topic.ROLL_CALL: ("roll-call-opened",),
    Topic.INCIDENT: ("incident-opened", "incident-widened"),
    Topic.PATIENTS: ("incident-sent", "incident-unsent"),
    Topic.PAPERWORK: (Kind.DUTY_OPENED, "duty-due", "duty-overdue", "duty-returned"),
    Topic.TRANSPORT: ("diverting-transport",),
    Topic.BAND: (logbook.CROSSED,),
    Topic.STALE: (logbook.STALE,),
    Topic.ANNOUNCEMENT: (announcements.BEGAN,),
    Topic.FAILURE: ("alerts-failing", "alerts-recovered", LOST, STOPPED),
}


def record_of(event: LoggedEvent) -> dict[str, Any]:
    return event.data.get("record") or {}


def measures_of(event: LoggedEvent) -> list[str]:
    """List the measures that an event is about."""
    record = record_of(event)
    if event.kind == logbook.CROSSED:
        return [record["measure"]]
    return record["measures"] if event.kind in (logbook.REPORTED, logbook.STALE) else []


def topics_of(event: LoggedEvent) -> set[Topic]:
    topics = {topic for topic, kinds in KINDS.items() if event.kind in kinds}
    status = stored_version(event.plan_version_id).plan.status.get(event.status)
    flag = record_of(event).get("kind") if event.kind in (Kind.FLAGGED, Kind.UNFLAGGED) else None
    changed = Topic.STATUS in topics or event.kind == Kind.REPLACED
    if flag == FlagKind.OPENED and event.kind == Kind.FLAGGED:
        topics.add(Topic.OPENED)
    elif flag == FlagKind.CLOSURE_LAPSED:
        # A hospital that ends a lapse by closing again has not reopened. The closure is the news.
        if event.kind == Kind.FLAGGED or not stayed_closed(event):
            topics |= {Topic.CLOSURE, Topic.STATUS}
    elif status and status.is_closure and changed and event.kind != Kind.EXPIRED:
        topics.add(Topic.CLOSURE)
    return topics | {Topic.EVERYTHING}


def announcement_of(event: LoggedEvent) -> RunningAnnouncement | None:
    """Find the occurrence of an announcement that an event began, unless it is over."""
    record = record_of(event)
    return find_running(current(event.region_id), record["announcement"], record["occurrence"])


def asked_by(event: LoggedEvent, *, only_silent: bool = False) -> list[str] | None:
    """List the facilities that a poll or an announcement asked. None for any other event."""
    record = record_of(event)
    if event.kind in KINDS[Topic.ANNOUNCEMENT]:
        if not only_silent:
            return list(record["asked"])
        running = announcement_of(event)
        return [awaited.slug for awaited in running.awaiting] if running else []
    rows: Any
    if event.kind in KINDS[Topic.ROLL_CALL]:
        rows = Entry.objects.filter(roll_call__number=record["roll_call"])
        rows = rows.filter(roll_call__state="open") if only_silent else rows
    elif event.kind in KINDS[Topic.INCIDENT]:
        rows = Offer.objects.filter(
            incident__number=record["incident"], facility__slug__in=record["asked"]
        )
        rows = rows.filter(incident__closed=None) if only_silent else rows
    else:
        return None
    rows = rows.filter(facility__region_id=event.region_id)
    return list(
        (rows.filter(answered=None) if only_silent else rows).values_list(
            "facility__slug", flat=True
        )
    )


def concerned_by(plan: Plan, event: LoggedEvent) -> list[str] | None:
    """None if it concerns the whole region."""
    if (asked := asked_by(event)) is not None:
        return asked
    if event.scope in plan.sector:
        return plan.departments_in((event.scope,))
    return [event.scope] if event.scope not in ("", "region") else None
