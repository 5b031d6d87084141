from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import product
from typing import TYPE_CHECKING, Literal

from diversion.policy.events import Event, Kind
from diversion.policy.records import REGION, Condition, FlagKind, Hold, Key
from diversion.policy.rules.base import Rule, spare_closures
from diversion.policy.values import ConditionRef, SomeStatuses

if TYPE_CHECKING:
    from diversion.policy.plan import Plan
    from diversion.policy.run import Run


class Suspend(Rule):
    """A region-wide condition under which EDs' statuses stay declared but are not in effect."""

    kind: Literal["suspend"]
    condition: ConditionRef
    statuses: SomeStatuses
    confirm_closures: bool = False
    """Closed hospitals are asked to confirm that they are still closed."""

    def describe(self, plan: Plan) -> str:
        text = (
            f"{plan.condition[self.condition].name} suspends {plan.say_statuses(self.statuses)}. "
            "What is still declared resumes after it."
        )
        return text + (" Closed hospitals are asked to confirm." if self.confirm_closures else "")

    def contradictions(self, plan: Plan) -> Iterator[str]:
        yield from spare_closures(plan, self.statuses)
        if not plan.condition[self.condition].set_by:
            yield f'Nobody can start "{self.condition}" for the region. Give it set_by.'

    def governs(self, plan: Plan) -> Iterable[Key]:
        return product(plan.departments, self.statuses)

    def hold(self, run: Run) -> Hold | None:
        if (REGION, self.condition) in run.state.conditions:
            return Hold("suspended", self.slug, run.now)
        return None

    def reacts_to(self) -> list[Kind]:
        return [Kind.CONDITION_STARTED] if self.confirm_closures else []

    def react(self, run: Run, event: Event) -> None:
        started = event.record
        if isinstance(started, Condition) and started.key == (REGION, self.condition):
            for episode in run.state.episodes.values():
                is_ed = run.plan.facility[episode.facility].is_ed
                if is_ed and run.plan.status[episode.status].is_closure:
                    run.flag(episode.key, FlagKind.CONFIRM_CLOSURE, self.slug)
