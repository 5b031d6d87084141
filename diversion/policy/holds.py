"""Keeping hospitals open under a suspension or a forced opening, and letting go afterwards."""

from __future__ import annotations

from typing import TYPE_CHECKING

from diversion.policy.records import FlagKind, Hold, Key
from diversion.policy.rules.base import OPENINGS, Phase, Step
from diversion.policy.rules.suspend import Suspend

if TYPE_CHECKING:
    from diversion.policy.plan import Plan
    from diversion.policy.run import Run


def steps(plan: Plan) -> list[Step]:
    conditions = [rule.condition for rule in plan.rules_of(Suspend)]
    return [Step(Phase.HOLD, [OPENINGS, *conditions], _review)]


def standing_hold(run: Run, key: Key) -> Hold | None:
    """The hold that is on a status whether or not it is declared."""
    forced = run.state.flags.get((key[0], FlagKind.FORCED_OPEN, ""))
    if forced and run.plan.status[key[1]].turns_away in ("some", "most"):
        return Hold("forced-open", forced.rule, run.now, forced.until)
    for rule in run.book.hold.get(key, ()):
        if hold := rule.hold(run):
            return hold
    return None


def _review(run: Run) -> None:
    for episode in sorted(run.state.episodes.values(), key=lambda episode: episode.place):
        if episode.implied_by:
            continue
        held, due = episode.hold, standing_hold(run, episode.key)
        if due is None:
            if held and held.kind != "turn":
                run.resume(episode, keep_place=True)
        elif held is None or (held.kind, held.rule, held.until) != (due.kind, due.rule, due.until):
            run.hold(episode, due)
