from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import product
from typing import TYPE_CHECKING, Literal

from diversion.policy.closures import lapsed_among
from diversion.policy.requests import Ask, Objection
from diversion.policy.rules.base import Phase, SectorRule, Step, spare_closures
from diversion.policy.values import (
    ConditionRef,
    Count,
    Length,
    SomeStatuses,
    StatusRefs,
    say_length,
    say_roles,
)

if TYPE_CHECKING:
    from diversion.policy.plan import Plan
    from diversion.policy.records import Episode, Key
    from diversion.policy.run import Run


class Cap(SectorRule):
    """How many members of a sector may divert at once. A hospital counts once."""

    kind: Literal["cap"]
    statuses: SomeStatuses
    also_counts: StatusRefs = ()
    """Statuses that take a slot, but that this rule never refuses or opens."""
    limit: Count
    when_exceeded: Literal["refuse", "await-approval", "open-all"]
    condition: ConditionRef | None = None
    """For open-all: the condition that starts."""
    lasts: Literal["until-roll-call"] | Length | None = None
    """For open-all: how long the condition lasts."""

    def describe(self, plan: Plan) -> str:
        text = (
            f"At most {self.limit} of {self.say_members(plan)} may be on "
            f"{plan.say_statuses(self.statuses, 'or')}"
        )
        if self.also_counts:
            text += f", counting any on {plan.say_statuses(self.also_counts, 'or')}"
        if self.when_exceeded == "refuse":
            return f"{text}. One more is refused."
        if not (self.condition and self.lasts):
            return f"{text}. One more waits for {say_roles(plan.approvals.roles)}."
        span = "until the next roll call"
        if self.lasts != "until-roll-call":
            span = f"for {say_length(self.lasts)}"
        return f"{text}. One more opens them all, as {plan.condition[self.condition].name}, {span}."

    def contradictions(self, plan: Plan) -> Iterator[str]:
        yield from super().contradictions(plan)
        yield from spare_closures(plan, self.statuses)
        if set(self.statuses) & set(self.also_counts):
            yield "A status cannot be in both statuses and also_counts."
        if self.when_exceeded == "open-all" and not (self.condition and self.lasts):
            yield "open-all needs a condition, and how long it lasts."
        if self.when_exceeded != "open-all" and (self.condition or self.lasts):
            yield "Only open-all has a condition and a length."
        if self.lasts == "until-roll-call" and not plan.roll_calls.times:
            yield "It lasts until a roll call, but the plan has no roll-call times."

    def governs(self, plan: Plan) -> Iterable[Key]:
        return product(self.members(plan), self.statuses)

    def _counted(self, run: Run) -> list[Episode]:
        return run.honoured(self.statuses + self.also_counts, self.members(run.plan))

    def _holding_slots(self, run: Run, counted: list[Episode]) -> list[str]:
        """List the members that take a slot. A closure that expired unconfirmed keeps its own."""
        holding = list(dict.fromkeys(episode.facility for episode in counted))
        if self.also_counts:
            lapsed = lapsed_among(run.state, self.members(run.plan), self.also_counts)
            holding += sorted(lapsed.difference(holding))
        return holding

    def admit(self, run: Run, ask: Ask) -> Objection | None:
        running = self.condition and run.state.conditions.get((self.sector, self.condition))
        if not running:
            return None
        until = f" until {run.say(running.until)}" if running.until else ""
        name = run.plan.condition[running.condition].name
        sector = run.plan.say_scope(self.sector)
        return Objection(
            self.slug, f"{name} is in effect in {sector}{until}. Request it again then."
        )

    def room(self, run: Run, key: Key) -> Objection | None:
        if self.condition:
            return None
        counted = self._counted(run)
        capped = [e for e in counted if e.status in self.statuses and not e.implied_by]
        others = [member for member in self._holding_slots(run, counted) if member != key[0]]
        if len(others) < self.limit or any(e.facility == key[0] for e in capped):
            return None
        plan = run.plan
        message = (
            f"{plan.say_scope(self.sector)} allows {self.limit} at a time on "
            f"{plan.say_statuses(self.statuses + self.also_counts, 'or')}"
        )
        if others:
            holding = "has that slot" if len(others) == 1 else "have those slots"
            message += f", and {plan.say_facilities(others)} already {holding}"
        waivable = self.when_exceeded == "await-approval"
        rivals = tuple(episode.key for episode in capped)
        caption = f"{plan.say_scope(self.sector)} is at its limit of {self.limit}."
        return Objection(self.slug, f"{message}.", waivable, rivals=rivals, caption=caption)

    def steps(self, plan: Plan) -> Iterable[Step]:
        if not self.condition:
            return []
        counted = product(self.members(plan), self.statuses + self.also_counts)
        return [
            Step(Phase.TRIGGER, counted, self._trip),
            Step(Phase.OPEN, [self.condition], self._open_all),
        ]

    def _trip(self, run: Run) -> None:
        if not (self.condition and self.lasts):
            return
        counted = self._counted(run)
        if len(self._holding_slots(run, counted)) <= self.limit:
            return
        if not any(e.status in self.statuses and not e.implied_by for e in counted):
            return
        if (self.sector, self.condition) in run.state.conditions:
            self._open_all(run)
        elif self.lasts == "until-roll-call":
            until = run.plan.next_roll_call(run.now)
            run.start_condition(self.sector, self.condition, self.slug, until)
        else:
            run.start_condition(self.sector, self.condition, self.slug, run.now + self.lasts)

    def _open_all(self, run: Run) -> None:
        if (self.sector, self.condition) in run.state.conditions:
            members = self.members(run.plan)
            for episode in run.openable(self.statuses):
                if episode.facility in members:
                    run.reopen(episode, self.slug)
