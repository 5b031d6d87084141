from __future__ import annotations

from collections.abc import Container, Iterator
from datetime import datetime
from typing import TYPE_CHECKING, Literal

from msgspec.structs import replace

from diversion.policy.events import Kind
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
    """An update is also due at the next roll call, if that comes first. It can be given for as
    long as that roll call is open."""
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
        late_at = None
        if self.at_roll_calls and (roll_call := run.plan.next_roll_call(episode.renewed)) <= due:
            due = roll_call
            late_at = _closing_time(run.plan, roll_call)
        warn_at = max(due - self.warning, episode.renewed) if self.warning else None
        if self.when_missed == "end":
            return Timer("update", self.slug, late_at or due, ends=True, warn_at=warn_at)
        return Timer("update", self.slug, due, ends=False, warn_at=warn_at, late_at=late_at)


def _closing_time(plan: Plan, roll_call: datetime) -> datetime:
    """Return when a scheduled roll call closes by itself."""
    return min(roll_call + plan.roll_calls.open_for, plan.next_roll_call(roll_call))


def miss_roll_call_updates(run: Run, facilities: Container[str]) -> None:
    """Flag the updates that these hospitals owed to a roll call that has closed early.

    A status that ends for lack of an update keeps the end that its hospital was told.
    """
    for episode in list(run.state.episodes.values()):
        if episode.facility not in facilities:
            continue
        for timer in episode.timers:
            if timer.late_at and timer.at <= run.now and timer.stage != "missed":
                running = run.state.episodes[episode.key]
                missed = replace(timer, stage="missed")
                timers = tuple(missed if other == timer else other for other in running.timers)
                run.log(Kind.OVERDUE, replace(running, timers=timers), timer.rule)
