"""This app's part of the board. Each change to it is a revision, and is pushed like a status."""

from datetime import datetime, timedelta

from django.db.models import Q

from diversion.actions.timekeeping import Standing
from diversion.board.document import Document, once_per_revision, served_tag
from diversion.policy.plan import Plan
from rollcall import rows, shapes
from rollcall.changes import unconfirmed
from rollcall.models import RollCall, Timetable
from rollcall.schedule import Slot, arrangements_of, slots_between

CLOSED_KEPT_FOR = timedelta(hours=1)


def upcoming(region_id: int, plan: Plan, after: datetime) -> Slot | None:
    arrangements = arrangements_of(region_id, after.astimezone(plan.zone).date())
    return next(slots_between(plan, arrangements, after, after + timedelta(days=2)), None)


def host_now(latest: RollCall | None, following: Slot | None) -> str | None:
    """A host stays on until the next roll call opens."""
    if latest:
        return latest.host.slug if latest.host else None
    return following.host if following else None


def polls_document(standing: Standing) -> Document:
    return _calls_document(standing) | {"beds": _beds_document(standing)}


def _beds(standing: Standing) -> shapes.Beds:
    return rows.beds_of(standing.row.region_id, standing.version.plan, standing.state)


# Bed counts are measures, which can change within a revision.
_beds_document = once_per_revision(_beds, served_tag)


@once_per_revision
def _calls_document(standing: Standing) -> shapes.Polls:
    plan, region_id = standing.version.plan, standing.row.region_id
    latest, following = rows.roll_calls_of(region_id).last(), None
    if plan.roll_calls.times:
        done = Timetable.objects.filter(pk=region_id).values_list("done_until", flat=True).first()
        following = upcoming(region_id, plan, max(filter(None, [done, standing.state.as_of])))
    lately = Q(closed__gt=standing.state.as_of - CLOSED_KEPT_FOR)
    found = rows.incidents_of(region_id).filter(Q(closed=None) | lately)
    incidents = [rows.incident_row(plan, incident, standing.state) for incident in found]
    return shapes.Polls(
        roll_call=rows.roll_call_row(plan, standing.state, latest) if latest else None,
        next_roll_call=rows.scheduled_row(plan, following) if following else None,
        host=host_now(latest, following),
        unconfirmed=unconfirmed(region_id, plan, standing.revision),
        beds=shapes.Beds(categories=[], facilities=[]),
        incidents=[incident for incident in incidents if not incident.closed],
        closed_incidents=[incident for incident in incidents if incident.closed],
    )
