"""Whether a reminder or a question still applies when its time to be sent has come."""

import msgspec

from diversion.actions.timekeeping import Standing
from diversion.measures.board import readings_at
from diversion.models import OWED, Duty, LoggedEvent
from diversion.policy.events import Event, Kind
from diversion.policy.forecast import forecast_turns
from diversion.policy.messages import Topic
from diversion.policy.records import Episode, Flag, Notice, Pending
from statusboard.alerts.models import Delivery
from statusboard.alerts.routing import Audience
from statusboard.alerts.topics import KINDS, announcement_of, asked_by, measures_of, record_of

RECORDS = {
    Topic.STATUS,
    Topic.CLOSURE,
    Topic.CONDITION,
    Topic.VERDICT,
    Topic.PATIENTS,
    Topic.TRANSPORT,
    Topic.BAND,
    Topic.FAILURE,
    Topic.EVERYTHING,
}
"""These say what happened, which stays true."""


def still_silent(delivery: Delivery) -> list[str] | None:
    silent = asked_by(delivery.event, only_silent=True) if delivery.event else None
    return None if silent is None else [slug for slug in silent if slug in delivery.facilities]


def why_outdated(delivery: Delivery, standing: Standing) -> str:
    """Empty if it is to be sent."""
    if delivery.destination.stopped:
        return delivery.destination.why_stopped
    if delivery.resent or not delivery.topics or RECORDS & set(delivery.topics):
        return ""
    if (event := delivery.event) is None:
        turns = forecast_turns(standing.version.plan, standing.state)
        coming = {(t.facility, t.start) for t in turns if t.start > standing.state.as_of}
        ahead = (delivery.facilities[0], delivery.time) in coming
        return "" if ahead else "That turn is no longer scheduled."
    if delivery.wait_minutes:
        wanted = Audience(event.region_id, standing.version.plan).deliveries_of(event)
        if (delivery.destination_id, delivery.key) not in (
            (d.destination_id, d.key) for d in wanted
        ):
            return "Its subscription has been removed."
    elif event.kind in KINDS[Topic.ANNOUNCEMENT]:
        return "" if announcement_of(event) else "The announcement is over."
    if (silent := still_silent(delivery)) is not None:
        return "" if silent else "It has been answered, or has closed."
    if event.kind in KINDS[Topic.PAPERWORK]:
        return _outdated_paperwork(event)
    if event.kind in KINDS[Topic.STALE]:
        return "" if _is_still_stale(event, standing) else "It has been reported again."
    return "" if _stands(event, standing) else "It has been handled, or is over."


def duty_of(event: LoggedEvent) -> Duty:
    duties = Duty.objects.filter(region_id=event.region_id)
    if event.kind == Kind.DUTY_OPENED:
        return duties.get(opened__lte=event.time, first_revision=event.revision)
    return duties.get(number=record_of(event)["duty"])


def _outdated_paperwork(event: LoggedEvent) -> str:
    duty = duty_of(event)
    if duty.state not in OWED:
        return "The form is no longer required."
    later = LoggedEvent.objects.filter(
        region_id=event.region_id,
        scope=event.scope,
        revision__gt=event.revision,
        kind__in=("duty-due", "duty-overdue"),
        data__record__duty=duty.number,
    )
    reminder = event.kind in ("duty-due", "duty-overdue")
    return "A later reminder takes its place." if reminder and later.exists() else ""


def _is_still_stale(event: LoggedEvent, standing: Standing) -> bool:
    readings = readings_at(standing).get(event.scope, {})
    return any(readings[slug].stale for slug in measures_of(event) if slug in readings)


def _stands(event: LoggedEvent, standing: Standing) -> bool:
    state, record = standing.state, msgspec.convert(event.data, Event).record
    if isinstance(record, Episode):
        now = state.episodes.get(record.key)
        # The timer that rang must be as it was: not renewed, and not since missed.
        rung = {timer for timer in record.timers if timer.rule == event.rule}
        return bool(now and now.number == record.number and rung & set(now.timers))
    if isinstance(record, Notice) and event.kind == Kind.NOTICE_ENDED:
        return record.key not in state.notices
    if isinstance(record, Pending | Flag | Notice):
        current = getattr(state, record.table).get(record.key)
        return bool(current and current.since == record.since)
    return True
