"""Only a person reopens a closure: what timers, rules and planned outages must leave alone."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING

from diversion.policy.records import FlagKind, Key

if TYPE_CHECKING:
    from diversion.policy.run import Run
    from diversion.policy.state import State


def lapsed_among(state: State, facilities: Collection[str], statuses: Collection[str]) -> set[str]:
    """Return the hospitals at which one of these closures ran out and is not confirmed."""
    kind = FlagKind.CLOSURE_LAPSED
    return {
        facility
        for status in statuses
        for facility in facilities
        if (facility, kind, status) in state.flags
    }


def closure_in_the_way(run: Run, key: Key) -> str | None:
    """Return the closure that declaring a status would replace, if there is one.

    A closure that expired unconfirmed counts too, except against another closure.
    """
    facility, status = key
    reopens = not run.plan.status[status].is_closure
    # A new plan can make a status that has lapsed no closure any more.
    if reopens and (facility, FlagKind.CLOSURE_LAPSED, status) in run.state.flags:
        return status
    for mate in run.plan.line_mates[status]:
        if run.plan.status[mate].is_closure and (facility, mate) in run.state.episodes:
            return mate
        if reopens and (facility, FlagKind.CLOSURE_LAPSED, mate) in run.state.flags:
            return mate
    return None
