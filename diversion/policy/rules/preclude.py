from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import product
from typing import TYPE_CHECKING, Literal

from diversion.policy.requests import Ask, Objection
from diversion.policy.rules.base import Phase, Rule, Step, spare_closures
from diversion.policy.values import SomeStatuses, StatusRef
from regions.parts import FacilityRefs, SectorRef

if TYPE_CHECKING:
    from diversion.policy.plan import Plan
    from diversion.policy.records import Key
    from diversion.policy.run import Run


class Preclude(Rule):
    """One ED's status ends and blocks other statuses at every other ED in a scope."""

    kind: Literal["preclude"]
    status: StatusRef
    bars: SomeStatuses
    sector: SectorRef | None = None
    """With none, the whole region."""
    also_at: FacilityRefs = ()
    """Facilities that are not EDs, but whose status has this effect too."""

    def describe(self, plan: Plan) -> str:
        where = plan.say_scope(self.sector) if self.sector else "the region"
        text = (
            f"{plan.status[self.status].name} at any hospital in {where} ends and blocks "
            f"{plan.say_statuses(self.bars)} at all the others."
        )
        if self.also_at:
            text += f" That includes {plan.say_facilities(self.also_at)}."
        left_out = [
            facility
            for facility, _ in plan.keys_of([self.status])
            if not plan.facility[facility].is_ed and facility not in self.also_at
        ]
        if left_out and not self.sector:
            text += f" At {plan.say_facilities(left_out)}, with no ED, it has no such effect."
        return text

    def contradictions(self, plan: Plan) -> Iterator[str]:
        yield from spare_closures(plan, self.bars)
        if self.status in self.bars:
            yield f'"{self.status}" blocks itself. Use a cap with a limit of 1.'
        for facility in self.also_at:
            if plan.facility[facility].is_ed:
                yield f'"{facility}" is an emergency department. also_at is for other facilities.'
            elif not plan.may_hold(facility, self.status):
                yield f'"{facility}" cannot hold "{self.status}". Add that to its statuses.'

    def _members(self, plan: Plan) -> tuple[str, ...]:
        return plan.sector[self.sector].members if self.sector else plan.departments

    def watched(self, plan: Plan) -> tuple[str, ...]:
        """List the facilities at which its status ends and blocks the others."""
        return (*self._members(plan), *self.also_at)

    def _causes(self, run: Run, facility: str) -> list[str]:
        holding = run.honoured((self.status,), self.watched(run.plan))
        return [episode.facility for episode in holding if episode.facility != facility]

    def governs(self, plan: Plan) -> Iterable[Key]:
        return product(self._members(plan), self.bars)

    def admit(self, run: Run, ask: Ask) -> Objection | None:
        if not (causes := self._causes(run, ask.facility)):
            return None
        plan = run.plan
        return Objection(
            self.slug,
            f"{plan.status[ask.status].name} is not allowed while there is "
            f"{plan.status[self.status].name} at {plan.say_facilities(causes)}.",
        )

    def steps(self, plan: Plan) -> Iterable[Step]:
        topics = product(self.watched(plan), (self.status, *self.bars))
        return [Step(Phase.BAR, topics, self._end_barred)]

    def _end_barred(self, run: Run) -> None:
        members = self._members(run.plan)
        if run.honoured((self.status,), self.watched(run.plan)):
            for episode in run.openable(self.bars):
                if episode.facility in members and self._causes(run, episode.facility):
                    run.reopen(episode, self.slug)
