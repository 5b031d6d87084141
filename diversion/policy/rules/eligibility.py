from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Literal

from diversion.policy.requests import Ask, Objection
from diversion.policy.rules.base import Phase, Rule, Step, spare_closures
from diversion.policy.values import ConditionRef, Roles, SomeStatuses, say_roles
from regions.names import join
from regions.parts import CapabilityRef, FacilityRefs, SectorRefs

if TYPE_CHECKING:
    from diversion.policy.plan import Plan
    from diversion.policy.records import Key
    from diversion.policy.run import Run


class Eligibility(Rule):
    """Who may hold a status, who may set it, and when."""

    kind: Literal["eligibility"]
    statuses: SomeStatuses
    facilities: FacilityRefs = ()
    """Only these facilities."""
    only_in: SectorRefs = ()
    """Only hospitals in these sectors."""
    not_in: SectorRefs = ()
    """No hospital in these sectors."""
    capability: CapabilityRef | None = None
    """Only facilities with this capability."""
    roles: Roles = ()
    """Only these roles set and clear it."""
    during: ConditionRef | None = None
    """Only while this condition is in effect. The status ends with it."""

    def describe(self, plan: Plan) -> str:
        verb = "is" if len(self.statuses) == 1 else "are"
        limits = self._say_places(plan, verb)
        if self.roles:
            limits.append(f"{verb} set and cleared only by {say_roles(self.roles)}")
        if self.during:
            limits.append(f"{verb} allowed only during {plan.condition[self.during].name}")
        return f"{plan.say_statuses(self.statuses)} {join(limits)}."

    def _say_places(self, plan: Plan, verb: str = "is") -> list[str]:
        limits = []
        if self.facilities:
            limits.append(f"{verb} only for {plan.say_facilities(self.facilities)}")
        if self.only_in:
            limits.append(f"{verb} only for hospitals in {join(map(plan.say_scope, self.only_in))}")
        if self.not_in:
            limits.append(f"{verb} not used in {join(map(plan.say_scope, self.not_in), 'or')}")
        if self.capability:
            name = plan.capability[self.capability].name
            limits.append(f"{verb} only for hospitals with the capability {name}")
        return limits

    def contradictions(self, plan: Plan) -> Iterator[str]:
        yield from spare_closures(plan, self.statuses)
        if not (self._say_places(plan) or self.roles or self.during):
            yield "It limits nothing. Give facilities, sectors, a capability, roles or a condition."
        for status in self.statuses:
            if not any(plan.may_hold(facility, status) for facility in plan.status_holders):
                yield f'No emergency department is left that may hold "{status}".'

    def allows(self, plan: Plan, facility: str) -> bool:
        scopes = plan.scopes_around(facility)
        return (
            (not self.facilities or facility in self.facilities)
            and (not self.only_in or not scopes.isdisjoint(self.only_in))
            and scopes.isdisjoint(self.not_in)
            and (not self.capability or self.capability in plan.facility[facility].capabilities)
        )

    def governs(self, plan: Plan) -> Iterable[Key]:
        return plan.keys_of(self.statuses)

    def admit(self, run: Run, ask: Ask) -> Objection | None:
        plan = run.plan
        if not self.allows(plan, ask.facility):
            name = plan.status[ask.status].name
            return Objection(self.slug, f"{name} {join(self._say_places(plan))}.")
        if self.during and not run.condition_at(ask.facility, self.during):
            name, condition = plan.status[ask.status].name, plan.condition[self.during].name
            return Objection(self.slug, f"{name} is allowed only during {condition}.")
        return self.admit_clear(run, ask)

    def admit_clear(self, run: Run, ask: Ask) -> Objection | None:
        if self.roles and ask.role not in self.roles:
            name = run.plan.status[ask.status].name
            return Objection(self.slug, f"Only {say_roles(self.roles)} sets and clears {name}.")
        return None

    def steps(self, plan: Plan) -> Iterable[Step]:
        return [Step(Phase.BAR, [self.during] if self.during else [], self._end_ineligible)]

    def _end_ineligible(self, run: Run) -> None:
        for episode in run.openable(self.statuses):
            if not self.allows(run.plan, episode.facility) or (
                self.during and not run.condition_at(episode.facility, self.during)
            ):
                run.reopen(episode, self.slug)
