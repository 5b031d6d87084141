"""Whether a hospital is open, and to whom. Every screen, count, feed and answer starts here."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING

from diversion.policy.records import FlagKind

if TYPE_CHECKING:
    from diversion.policy.plan import Plan
    from diversion.policy.state import State
    from diversion.policy.vocabulary import Status
    from regions.parts import SectorEntry


class EdState(StrEnum):
    OPEN = "open"
    DIVERTING = "diverting"
    """It turns away most patients."""
    UNCONFIRMED = "unconfirmed"
    """Its closure ran out, and nobody has said that it is over. It takes no patient."""
    CLOSED = "closed"


CLOSED_STATES = (EdState.CLOSED, EdState.UNCONFIRMED)
"""The states in which an ED takes no patient at all."""
AVAILABILITY_FLAGS = frozenset({FlagKind.OUTAGE, FlagKind.CLOSURE_LAPSED})
"""The kinds of flag that bear on whether a hospital is open."""


@dataclass(frozen=True, slots=True)
class Availability:
    """What one emergency department can take at one moment."""

    state: EdState
    honored: tuple[Status, ...]
    """The statuses in effect, in the plan's order."""
    outages: tuple[Status, ...]
    """Broken equipment whose diversion is not in effect. It closes a service, never the ED."""
    out_of_service: frozenset[str]
    """The capabilities that those statuses and outages close."""
    lapsed: bool
    """A closure ran out unconfirmed. Another closure may be in effect as well."""

    @property
    def statuses(self) -> tuple[Status, ...]:
        """Every status that a crew must know of."""
        return self.honored + self.outages

    @property
    def is_open(self) -> bool:
        """Whether it is an open ED: one that takes a patient with no special need."""
        return self.state is EdState.OPEN

    @property
    def is_closed(self) -> bool:
        """Whether it takes no patient at all."""
        return self.state in CLOSED_STATES

    def is_open_for(self, specialty: str | None) -> bool:
        """Whether it takes a specialty's patients or, with no specialty, is an open ED.

        A diversion of the ED says nothing of a specialty.
        """
        if specialty is None:
            return self.is_open
        return not self.is_closed and specialty not in self.out_of_service

    def shut_by(self, specialty: str | None = None) -> Status | None:
        """Return the gravest status that shuts the ED, or a specialty. A lapse is no status."""
        closures = [status for status in self.honored if status.is_closure]
        if specialty is None:
            others = [status for status in self.honored if status.turns_away == "most"]
        else:
            others = [status for status in self.statuses if specialty in status.closes]
        return next(iter(closures + others), None)


def judge(
    honored: Collection[Status] = (), outages: Collection[Status] = (), *, lapsed: bool = False
) -> Availability:
    """Decide what a hospital can take, from its statuses in effect, outages and lapsed closure."""
    turned_away = {status.turns_away for status in honored}
    if "all" in turned_away:
        state = EdState.CLOSED
    elif lapsed:
        state = EdState.UNCONFIRMED
    elif "most" in turned_away:
        state = EdState.DIVERTING
    else:
        state = EdState.OPEN
    in_effect = {status.slug for status in honored}
    other_outages = tuple(status for status in outages if status.slug not in in_effect)
    closed_services = frozenset(
        capability for status in (*honored, *other_outages) for capability in status.closes
    )
    return Availability(state, tuple(honored), other_outages, closed_services, lapsed)


FULLY_OPEN = judge()


def availability(plan: Plan, state: State, facility: str) -> Availability:
    """Say what a hospital can take in a region's state."""
    episodes = state.episodes
    honored = [
        slug
        for slug in plan.status
        if (episode := episodes.get((facility, slug))) and episode.hold is None
    ]
    outages = []
    lapsed = False
    for flagged, kind, status_slug in state.flags:
        if flagged != facility:
            continue
        if kind is FlagKind.CLOSURE_LAPSED:
            lapsed = True
        elif kind is FlagKind.OUTAGE and status_slug in plan.status:
            outages.append(status_slug)
    key = tuple(honored), tuple(sorted(outages)), lapsed
    if (known := plan.judgments.get(key)) is None:
        in_effect = [plan.status[slug] for slug in honored]
        broken = [status for status in plan.statuses if status.slug in outages]
        known = plan.judgments[key] = judge(in_effect, broken, lapsed=lapsed)
    return known


def open_members(plan: Plan, state: State, sector: SectorEntry) -> list[str]:
    """List the members that cover a sector: its open EDs, or those open for its specialty."""
    return [
        member
        for member in sector.members
        if availability(plan, state, member).is_open_for(sector.specialty)
    ]
