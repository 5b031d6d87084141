from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal

from diversion.policy.records import Episode, Timer
from diversion.policy.rules.base import StatusRule
from diversion.policy.values import Length, say_length

if TYPE_CHECKING:
    from diversion.policy.plan import Plan
    from diversion.policy.run import Run


class UpdateDue(StatusRule):
    """How often a hospital must say that a status still holds, which it does by renewing it."""

    kind: Literal["update-due"]
    every: Length
    at_roll_calls: bool = False
    """An update is also due at the next roll call, if that comes first."""
    when_missed: Literal["flag", "end"] = "flag"
    warning: Length | None = None
    """How long ahead the hospital is warned."""

    def describe(self, plan: Plan) -> str:
        roll_call = " or at the next roll call, whichever is first" if self.at_roll_calls else ""
        missed = "ends it" if self.when_missed == "end" else "is flagged"
        return (
            f"{self.subject(plan)} needs an update after {say_length(self.every)}{roll_call}. "
            f"A missed update {missed}."
        )

    def contradictions(self, plan: Plan) -> Iterator[str]:
        if self.at_roll_calls and not plan.roll_calls.times:
            yield "It counts roll calls, but the plan has no roll-call times."
        if self.warning and self.warning >= self.every:
            yield "The warning must be shorter than the interval."

    def timer(self, run: Run, episode: Episode) -> Timer:
        due = episode.renewed + self.every
        if self.at_roll_calls:
            due = min(due, run.plan.next_roll_call(episode.renewed))
        warn_at = max(due - self.warning, episode.renewed) if self.warning else None
        return Timer("update", self.slug, due, self.when_missed == "end", warn_at)
