"""What every kind of rule can do. A kind overrides the hooks that it needs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from enum import IntEnum
from itertools import product
from typing import TYPE_CHECKING, NamedTuple

from diversion.policy.events import Event, Kind
from diversion.policy.records import Episode, Hold, Key, Timer
from diversion.policy.requests import Ask, Objection
from diversion.policy.values import SomeStatuses
from regions.names import join
from regions.parts import FacilityRefs, Part, SectorRef, SectorRefs, Slug, Text

if TYPE_CHECKING:
    from datetime import datetime

    from diversion.policy.plan import Plan
    from diversion.policy.run import Run


class Phase(IntEnum):
    """The order in which a change settles."""

    IMPLY = 1
    HOLD = 2
    BAR = 3
    TRIGGER = 4
    """Before OPEN, so that a request that overfills two sectors trips both."""
    OPEN = 5
    ROTATE = 6
    OBSERVE = 7
    """Last, so that nothing is announced that did not outlast the instant."""


class Step(NamedTuple):
    """Work to be done whenever one of its topics changes.

    A topic is an episode's key, a condition's slug, or one of the constants below.
    """

    phase: Phase
    topics: Iterable[Key | str]
    act: Callable[[Run], bool | None]
    """Returns True if its own changes need not wake it again."""


QUEUES = "offload queues"
OPENINGS = "forced openings"
LAPSES = "expired closures"
"""Takes the place of the status in a key, since a lapse can outlive its status in the plan."""


class Rule(Part):
    slug: Slug
    clause: Text = ""
    """Where the policy says so."""

    def describe(self, plan: Plan) -> str:
        raise NotImplementedError

    def contradictions(self, plan: Plan) -> Iterator[str]:
        yield from ()

    def governs(self, plan: Plan) -> Iterable[Key]:
        """The requests and episodes for which the next six hooks are called."""
        return ()

    def admit(self, run: Run, ask: Ask) -> Objection | None:
        """Judge a request."""
        return None

    def admit_clear(self, run: Run, ask: Ask) -> Objection | None:
        return None

    def room(self, run: Run, key: Key) -> Objection | None:
        """Judge whether a status can be honoured now: when it starts, and again after a hold."""
        return None

    def timer(self, run: Run, episode: Episode) -> Timer | None:
        return None

    def hold(self, run: Run) -> Hold | None:
        return None

    def old_place(self, run: Run, key: Key) -> int | None:
        """The place in a queue that a new episode must take over from the last one."""
        return None

    def steps(self, plan: Plan) -> Iterable[Step]:
        return ()

    def reacts_to(self) -> Iterable[Kind]:
        return ()

    def react(self, run: Run, event: Event) -> None:
        """Called for each event of a kind that `reacts_to` gives."""

    def deadline(self, run: Run) -> datetime | None:
        """When the ambulances now waiting will next matter to this rule."""
        return None


class StatusRule(Rule):
    """A rule that treats each facility, and each of its statuses, by itself."""

    statuses: SomeStatuses
    sectors: SectorRefs = ()
    """Applies only to hospitals in these sectors. With none, it applies to all."""

    def governs(self, plan: Plan) -> Iterable[Key]:
        if not self.sectors:
            return plan.keys_of(self.statuses)
        return product(plan.departments_in(self.sectors), self.statuses)

    def subject(self, plan: Plan) -> str:
        where = f" in {join(map(plan.say_scope, self.sectors), 'or')}" if self.sectors else ""
        return plan.say_statuses(self.statuses, "or") + where


class SectorRule(Rule):
    """A rule that counts the members of one sector."""

    sector: SectorRef
    exempt: FacilityRefs = ()
    """Members that this rule neither counts nor opens."""

    def members(self, plan: Plan) -> tuple[str, ...]:
        members = plan.sector[self.sector].members
        return tuple(m for m in members if m not in self.exempt) if self.exempt else members

    def contradictions(self, plan: Plan) -> Iterator[str]:
        for facility in self.exempt:
            if facility not in plan.sector[self.sector].members:
                yield f'"{facility}" is exempt, but is no member of "{self.sector}".'

    def say_members(self, plan: Plan) -> str:
        exempt = f" (not counting {plan.say_facilities(self.exempt)})" if self.exempt else ""
        return f"the {len(self.members(plan))} in {plan.say_scope(self.sector)}{exempt}"


def leave_closing_to_people(plan: Plan, status: str) -> Iterator[str]:
    if plan.status[status].is_closure:
        yield f'"{status}" is a closure, which only a person may declare.'


def spare_closures(plan: Plan, statuses: Iterable[str]) -> Iterator[str]:
    for status in statuses:
        if plan.status[status].is_closure:
            yield (
                f'"{status}" is a closure, and a closure is never refused, delayed or forced '
                "open. Take it out of this rule."
            )
