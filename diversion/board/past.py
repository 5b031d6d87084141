"""The board as it stood at an instant, rebuilt from the log."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from uuid import UUID

import msgspec

from diversion.board import shapes
from diversion.board.corrections import corrected_events
from diversion.board.document import running_conditions, standing_notices
from diversion.board.log import event_row, events_of, last_confirmed
from diversion.board.notes import FacilityWithNotes
from diversion.board.rows import facility_row, local
from diversion.comments.past import past_comments
from diversion.measures.past import past_readings
from diversion.measures.visibility import Visibility
from diversion.models import Checkpoint, ImportedEpisode, LoggedEvent, Offload
from diversion.plans import stored_version
from diversion.policy.events import Event, Kind
from diversion.policy.plan import Plan
from diversion.policy.state import State
from regions.access import Actor
from regions.roles import Role

ENGINE_EVENTS = list(Kind)
NOTICEABLY_LATE = timedelta(seconds=15)
LONGEST_RUN = timedelta(days=1)


class ImportedStatus(shapes.Shape):
    facility: str
    status: str
    since: datetime
    until: datetime


class PastBoard(shapes.Shape):
    time: datetime
    revision: int
    """The last one that had taken effect. 0 before the region was set up."""
    plan_version: int | None
    facilities: list[FacilityWithNotes]
    """After 48 hours, a measure that a system reports has about one value for each hour."""
    conditions: list[shapes.RunningCondition]
    notices: list[shapes.StandingNotice]
    recorded_later: list[shapes.EventRow]
    """These had taken effect, but the server was down, so no screen had shown them yet."""
    imported: list[ImportedStatus]
    """What another system's history says of that instant."""


@dataclass
class Rebuilt:
    state: State
    revision: int
    version_id: UUID | None
    recorded_later: list[LoggedEvent]


def state_at(region_id: int, moment: datetime) -> Rebuilt:
    checkpoints = Checkpoint.objects.filter(region_id=region_id, time__lte=moment)
    rebuilt = Rebuilt(State(), 0, None, [])
    if found := checkpoints.order_by("time", "revision").last():
        rebuilt = Rebuilt(State.from_json(found.state), found.revision, found.plan_version_id, [])
    later = events_of(region_id).filter(revision__gt=rebuilt.revision)
    for row in later.iterator(chunk_size=200):
        # Only the engine's events are in order of time. A note can be dated earlier.
        if row.kind in ENGINE_EVENTS:
            if row.time > moment:
                break
            rebuilt.state.apply(msgspec.convert(row.data, Event))
            rebuilt.revision, rebuilt.version_id = row.revision, row.plan_version_id
    recent = events_of(region_id).filter(revision__lte=rebuilt.revision, kind__in=ENGINE_EVENTS)
    for row in recent.reverse().iterator(chunk_size=20):
        if row.recorded <= moment:
            break
        if row.recorded - row.time > NOTICEABLY_LATE:
            rebuilt.recorded_later.insert(0, row)
    return rebuilt


def _visibility(then: Plan, present: Plan, reader: Actor | None) -> Visibility:
    """Hide the measures that a reader could not see then, and those that they cannot see now."""
    role = reader.role if reader else Role.VIEWER
    hidden = then.measures_hidden_from[role] | present.measures_hidden_from[role]
    return Visibility(hidden, reader.facilities if reader else frozenset())


def past_board(
    region_id: int, present: Plan, moment: datetime, reader: Actor | None = None
) -> tuple[Plan, PastBoard]:
    """Rebuild the board, and return it with the plan that was then in force.

    With no reader, it has the measures that a viewer sees.
    """
    then = state_at(region_id, moment)
    version = stored_version(then.version_id) if then.version_id else None
    plan, state = version.plan if version else present, then.state
    confirmed = last_confirmed(region_id, then.revision)
    under_way = Offload.objects.filter(
        region_id=region_id, en_route__lte=moment, arrived__range=(moment, moment + LONGEST_RUN)
    )
    bound_for = list(under_way.exclude(arrived=moment).values_list("facility__slug", flat=True))

    def ambulances(facility: str) -> shapes.Ambulances:
        arrivals = queue.arrivals if (queue := state.queues.get(facility)) else ()
        return shapes.Ambulances(
            en_route=bound_for.count(facility),
            waiting=len(arrivals),
            waiting_since=local(plan, min(arrivals, default=None)),
        )

    visibility = _visibility(plan, present, reader)
    comments = past_comments(region_id, plan, moment)
    readings = past_readings(region_id, plan, moment)

    def row_of(facility: str) -> FacilityWithNotes:
        row = facility_row(plan, state, facility, confirmed[facility], ambulances(facility))
        measures = visibility.readings(facility, readings[facility])
        return FacilityWithNotes(**dict(row), comment=comments.get(facility), measures=measures)

    imported = ImportedEpisode.objects.filter(
        facility__region_id=region_id, start__lte=moment, end__gt=moment
    )
    return plan, PastBoard(
        time=local(plan, moment),
        revision=then.revision,
        plan_version=version.number if version else None,
        facilities=[row_of(slug) for slug in (plan.board_facilities if version else ())],
        conditions=running_conditions(plan, state),
        notices=standing_notices(plan, state),
        recorded_later=[event_row(plan, event) for event in corrected_events(then.recorded_later)],
        imported=[
            ImportedStatus(
                facility=row.facility.slug,
                status=row.status,
                since=local(plan, row.start),
                until=local(plan, row.end),
            )
            for row in imported.select_related("facility").order_by("facility__position", "start")
        ],
    )
