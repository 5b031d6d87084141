"""The whole board. It depends on the revision alone, so it is built once for each."""

from collections.abc import Callable
from typing import Any
from uuid import UUID

from pydantic import BaseModel

from diversion.actions.timekeeping import Standing
from diversion.board import desk, shapes
from diversion.board.log import last_confirmed, recent_events
from diversion.board.restrictions import restrictions
from diversion.board.rows import facility_row, local, shutting_status
from diversion.offload.rows import ambulances_at, offload_row, running_offloads
from diversion.policy.advice.rules import Diverts, Needs
from diversion.policy.availability import availability, open_members
from diversion.policy.coverage import closing_statuses
from diversion.policy.forecast import forecast_turns
from diversion.policy.plan import Plan
from diversion.policy.rules.offload import OffloadTrigger
from diversion.policy.rules.rotation import Rotation
from diversion.policy.state import State
from diversion.policy.vocabulary import Status
from regions.parts import SectorEntry
from regions.roles import ACTS_FOR_ANY_FACILITY
from regions.time_zones import offsets_around

Document = dict[str, Any]


def tag_of(revision: int, stamp: UUID) -> str:
    return f"{revision}-{stamp.hex[:12]}"


def board_tag(standing: Standing) -> str:
    return tag_of(standing.revision, standing.row.stamp)


def served_tag_of(revision: int, stamp: UUID, measures_stamp: UUID) -> str:
    return f"{tag_of(revision, stamp)}-{measures_stamp.hex[:12]}"


def served_tag(standing: Standing) -> str:
    """Tag the board with its measures, which can change within a revision."""
    return served_tag_of(standing.revision, standing.row.stamp, standing.row.measures_stamp)


def utc_offsets(standing: Standing) -> list[shapes.UtcOffset]:
    spans = offsets_around(standing.version.plan.zone, standing.state.as_of.year)
    return [shapes.UtcOffset(**span._asdict()) for span in spans]


def once_per_revision(
    build: Callable[[Standing], BaseModel], tag_for: Callable[[Standing], str] = board_tag
) -> Callable[[Standing], Document]:
    """Keep a part of the board until its tag changes. Callers share it, and must not change it."""
    latest: dict[int, tuple[str, Document]] = {}

    def document(standing: Standing) -> Document:
        tag, region_id = tag_for(standing), standing.row.region_id
        cached = latest.get(region_id)
        if cached is None or cached[0] != tag:
            cached = latest[region_id] = tag, build(standing).model_dump(mode="json")
        return cached[1]

    return document


@once_per_revision
def board_document(standing: Standing) -> shapes.Board:
    plan, state = standing.version.plan, standing.state
    confirmed = last_confirmed(standing.row.region_id, standing.revision)
    under_way = running_offloads(standing.row.region_id)
    runs = [offload_row(plan, run) for run in under_way]
    steps = [rule for rule in plan.rules_of(OffloadTrigger) if rule.units == 1 and rule.message]
    return shapes.Board(
        revision=standing.revision,
        faults=[],
        region=shapes.RegionHeading(
            slug=plan.slug,
            name=plan.name,
            time_zone=plan.time_zone,
            utc_offsets=utc_offsets(standing),
            open_name=plan.open_name,
            note=plan.board_note,
            plan_version=standing.version.number,
            distance_unit=plan.distance_unit,
            inbound_alerts=list(plan.inbound_alerts),
        ),
        legend=[_legend_entry(plan, status) for status in plan.statuses],
        capabilities=[shapes.Named(slug=c.slug, name=c.name) for c in plan.capabilities],
        sectors=[sector_row(plan, state, sector) for sector in plan.sectors],
        facilities=[
            facility_row(plan, state, slug, confirmed[slug], ambulances_at(runs, slug))
            for slug in plan.board_facilities
        ],
        conditions=running_conditions(plan, state),
        notices=standing_notices(plan, state),
        rotations=_rotations(plan, state),
        offloads=runs,
        ladder=[
            shapes.LadderStep(minutes=rule.waiting.total_seconds() / 60, message=rule.message)
            for rule in sorted(steps, key=lambda rule: rule.waiting)
        ],
        patient_flags=[shapes.PatientFlagKey(**flag.model_dump()) for flag in plan.patient_flags],
        recent=recent_events(plan, standing.row.region_id, standing.revision),
        restrictions=restrictions(plan, state),
        queue=desk.queue(plan, state, state.as_of),
        powers={role.value: desk.powers(plan, role) for role in sorted(ACTS_FOR_ANY_FACILITY)},
    )


def _legend_entry(plan: Plan, status: Status) -> shapes.LegendEntry:
    key = status.model_dump(include=set(shapes.StatusKey.model_fields))
    return shapes.LegendEntry(**key, diverts_from=_diverts_from(plan, status))


def _diverts_from(plan: Plan, status: Status) -> list[str]:
    """List the capabilities whose patients the rules of advice send away under a partial status."""
    if status.turns_away != "some":
        return []
    needs = [rule for rule in plan.advice if isinstance(rule, Needs)]
    diverts = [r for r in plan.advice if isinstance(r, Diverts) and status.slug in r.statuses]
    # Patients who cannot come for one capability do not come for a narrower one either.
    closed = [need for need in needs if need.capability in status.closes and not need.also]
    sent_away = {patient for rule in (*diverts, *closed) for patient in rule.patients}
    still_used = {need.capability for need in needs if sent_away.isdisjoint(need.patients)}
    unused = {need.capability for need in needs} - still_used
    found = unused | {rule.to for rule in diverts}
    return [slug for slug in plan.capability if slug in found and slug not in status.closes]


def running_conditions(plan: Plan, state: State) -> list[shapes.RunningCondition]:
    return [
        shapes.RunningCondition(
            scope=running.scope,
            condition=running.condition,
            since=local(plan, running.since),
            until=local(plan, running.until),
            name=plan.condition[running.condition].name,
            colour=plan.condition[running.condition].colour,
            description=plan.condition[running.condition].description,
            rule=running.rule,
            reason=running.reason,
        )
        for running in state.conditions.values()
    ]


def standing_notices(plan: Plan, state: State) -> list[shapes.StandingNotice]:
    return [
        shapes.StandingNotice(
            kind=notice.kind,
            scope=notice.scope,
            since=local(plan, notice.since),
            message=notice.message,
            roles=list(notice.roles),
            groups=list(notice.groups),
        )
        for notice in state.notices.values()
    ]


def sector_row(plan: Plan, state: State, sector: SectorEntry) -> shapes.SectorRow:
    """Say which members cover a sector, and what shuts each of the others."""
    covering = open_members(plan, state, sector)
    return shapes.SectorRow(
        **sector.model_dump(),
        statuses=list(closing_statuses(plan, sector)),
        open=len(covering),
        open_members=covering,
        shut_by={
            member: shutting_status(availability(plan, state, member), sector.specialty)
            for member in sector.members
            if member not in covering
        },
    )


def _rotations(plan: Plan, state: State) -> list[shapes.RotationRow]:
    turns, rows = forecast_turns(plan, state), []
    for rule in plan.rules_of(Rotation):
        lineup = rule.lineup(plan, state)
        forecast = [
            shapes.ForecastTurn(
                facility=turn.facility, start=local(plan, turn.start), end=local(plan, turn.end)
            )
            for turn in turns
            if turn.rule == rule.slug
        ]
        rows.append(
            shapes.RotationRow(
                rule=rule.slug,
                sector=rule.sector,
                status=rule.status,
                running=(rule.sector, rule.condition) in state.conditions,
                on_turn=[episode.facility for episode in lineup.on_turn],
                diverting=[episode.facility for episode in lineup.diverting],
                forecast=forecast,
            )
        )
    return rows
