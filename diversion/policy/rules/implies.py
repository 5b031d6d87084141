from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Literal

from diversion.policy.requests import Ask, Objection
from diversion.policy.rules.base import Rule, spare_closures
from diversion.policy.values import SomeStatuses, StatusRef

if TYPE_CHECKING:
    from diversion.policy.plan import Plan
    from diversion.policy.records import Key
    from diversion.policy.run import Run


class Implies(Rule):
    """While one status is in effect, others are in effect with it, and no rule opens them."""

    kind: Literal["implies"]
    status: StatusRef
    implies: SomeStatuses

    def describe(self, plan: Plan) -> str:
        them = "it" if len(self.implies) == 1 else "them"
        return (
            f"{plan.status[self.status].name} brings {plan.say_statuses(self.implies)} with it, "
            f"at hospitals that may hold {them}."
        )

    def contradictions(self, plan: Plan) -> Iterator[str]:
        yield from spare_closures(plan, self.implies)
        for position, implied in enumerate(self.implies):
            for other in (self.status, *self.implies[:position]):
                if other == implied or other in plan.line_mates[implied]:
                    yield f'"{other}" and "{implied}" are on one line, so only one can apply.'
            if any(rule.status == implied for rule in plan.rules_of(Implies)):
                yield f'"{implied}" implies others in turn. List them all here instead.'

    def governs(self, plan: Plan) -> Iterable[Key]:
        return plan.keys_of(self.implies)

    def admit_clear(self, run: Run, ask: Ask) -> Objection | None:
        episode = run.state.episodes.get((ask.facility, ask.status))
        if episode is None or episode.declared or episode.implied_by != self.slug:
            return None
        name, cause = run.plan.status[ask.status].name, run.plan.status[self.status].name
        return Objection(self.slug, f"{name} comes with {cause}. Clear {cause} to end it.")
