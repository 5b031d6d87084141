"""Noticing that a sector has nowhere left to take a patient."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import TYPE_CHECKING

from diversion.policy.availability import judge
from diversion.policy.records import REGION, Notice
from diversion.policy.rules.base import LAPSES, Phase, Step
from regions.parts import SectorEntry
from regions.roles import Role

if TYPE_CHECKING:
    from diversion.policy.plan import Plan
    from diversion.policy.run import Run

UNCOVERED = "sector-uncovered"


def closing_statuses(plan: Plan, sector: SectorEntry) -> tuple[str, ...]:
    """The statuses under which a member does not cover the sector."""
    return tuple(
        status.slug for status in plan.statuses if not judge([status]).is_open_for(sector.specialty)
    )


def judged_sectors(plan: Plan) -> tuple[SectorEntry, ...]:
    """For trying a plan out: one with no sectors is judged as a whole."""
    whole = SectorEntry.model_construct(slug=REGION, name=plan.name, members=plan.departments)
    return tuple(sector for sector in plan.sectors or (whole,) if sector.members)


def steps(plan: Plan) -> Iterator[Step]:
    for sector in plan.sectors:
        topics = product(sector.members, (*closing_statuses(plan, sector), LAPSES))
        yield Step(Phase.OBSERVE, topics, partial(_watch, sector))


def _is_covered(sector: SectorEntry, run: Run) -> bool:
    for member in sector.members:
        if run.availability(member).is_open_for(sector.specialty):
            return True
    return not sector.members


def _watch(sector: SectorEntry, run: Run) -> None:
    if _is_covered(sector, run):
        run.end_notice(UNCOVERED, sector.slug)
    elif (UNCOVERED, sector.slug) not in run.state.notices:
        if sector.specialty:
            specialty = run.plan.capability[sector.specialty].name
            text = f"No hospital in {sector.name} is open for {specialty}."
        else:
            text = f"No emergency department in {sector.name} is open."
        roles = (Role.DISPATCHER, Role.DUTY_OFFICER)
        run.raise_notice(Notice(UNCOVERED, sector.slug, run.now, text, None, roles))
