from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal

from diversion.policy.requests import Ask, Objection
from diversion.policy.rules.base import StatusRule, spare_closures
from diversion.policy.values import Length, say_length, say_roles

if TYPE_CHECKING:
    from diversion.policy.plan import Plan
    from diversion.policy.run import Run


class CoolDown(StatusRule):
    """The least time between two episodes of a status at one hospital."""

    kind: Literal["cool-down"]
    length: Length
    when_early: Literal["refuse", "await-approval"] = "refuse"

    def describe(self, plan: Plan) -> str:
        early = "is refused"
        if self.when_early == "await-approval":
            early = f"waits for {say_roles(plan.approvals.roles)}"
        return (
            f"After {self.subject(plan)} ends, a request for it within "
            f"{say_length(self.length)} {early}."
        )

    def contradictions(self, plan: Plan) -> Iterator[str]:
        return spare_closures(plan, self.statuses)

    def admit(self, run: Run, ask: Ask) -> Objection | None:
        past = run.state.past.get((ask.facility, ask.status))
        if ask.renewal or ask.undo or not (past and past.ended):
            return None
        until = past.ended + self.length
        if until <= run.now:
            return None
        message = (
            f"{run.plan.status[ask.status].name} ended at {run.say(past.ended)} and needs a break "
            f"of {say_length(self.length)}, until {run.say(until)}."
        )
        return Objection(
            self.slug,
            message,
            waivable=self.when_early == "await-approval",
            until=until,
            caption=f"Cool-down until {run.say(until)}.",
        )
