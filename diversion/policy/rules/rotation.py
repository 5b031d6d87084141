from __future__ import annotations

from collections.abc import Iterable, Iterator
from datetime import timedelta
from itertools import product
from operator import attrgetter
from typing import TYPE_CHECKING, Literal, NamedTuple

from diversion.policy.closures import lapsed_among
from diversion.policy.events import Kind
from diversion.policy.records import Episode, Hold, Key
from diversion.policy.rules.base import Phase, SectorRule, Step, spare_closures
from diversion.policy.values import (
    ConditionRef,
    Count,
    Length,
    Roles,
    StatusRef,
    StatusRefs,
    say_length,
    say_roles,
)

if TYPE_CHECKING:
    from diversion.policy.plan import Plan
    from diversion.policy.run import Run
    from diversion.policy.state import State
    from diversion.policy.vocabulary import ConditionEntry, Status


class Lineup(NamedTuple):
    on_turn: list[Episode]
    """Open now, first to divert again first."""
    diverting: list[Episode]
    """Next to be opened first."""
    fixed: set[str]
    """Facilities that take a slot and cannot be opened."""


class Rotation(SectorRule):
    """A cap under which the hospital that has diverted longest is opened for a turn."""

    kind: Literal["rotation"]
    status: StatusRef
    also_counts: StatusRefs = ()
    """Statuses that take a slot but cannot be opened."""
    limit: Count
    condition: ConditionRef
    """In effect from the first turn until the rotation ends."""
    turn: Length = timedelta(hours=1)
    warning: Length = timedelta(minutes=10)
    """How long before its turn a hospital is alerted."""
    starts_at: Count | None = None
    """How many must want to divert for it to start. One more than the limit, if not given."""
    diverting: Count | None = None
    """How many divert while it runs. The limit, if not given."""
    ends_at: Count | None = None
    """It ends when no more than this want to divert. One fewer than starts_at, if not given."""
    keeps_place: Length = timedelta(minutes=15)
    """A hospital that declares again sooner than this keeps its old place in the queue."""
    shown_as: StatusRef | None = None
    """The status shown during a turn. With none, the condition's name is shown."""
    reordered_by: Roles = ()
    """Who may change the order of the queue."""

    @property
    def start_count(self) -> int:
        return self.limit + 1 if self.starts_at is None else self.starts_at

    @property
    def end_count(self) -> int:
        return self.start_count - 1 if self.ends_at is None else self.ends_at

    @property
    def slots(self) -> int:
        return self.limit if self.diverting is None else self.diverting

    def shown_on_turn(self, plan: Plan) -> Status | ConditionEntry:
        """Return what a hospital shows as while it is open for its turn."""
        return plan.status[self.shown_as] if self.shown_as else plan.condition[self.condition]

    def describe(self, plan: Plan) -> str:
        want = "wants" if self.start_count == 1 else "want"
        allowed = f"only {self.slots}" if self.slots else "none"
        few = {0: "none wants", 1: "no more than 1 wants"}
        end = few.get(self.end_count, f"no more than {self.end_count} want")
        text = (
            f"When {self.start_count} of {self.say_members(plan)} {want} "
            f"{plan.status[self.status].name}, {allowed} may have it: whoever has had it "
            f"longest opens for {say_length(self.turn)}, in turn, until {end} it."
        )
        if self.also_counts:
            text += f" A hospital on {plan.say_statuses(self.also_counts, 'or')} takes a slot."
        if self.reordered_by:
            text += f" The order can be changed by {say_roles(self.reordered_by)}."
        return text

    def contradictions(self, plan: Plan) -> Iterator[str]:
        yield from super().contradictions(plan)
        yield from spare_closures(plan, [self.status])
        if self.status in self.also_counts:
            yield "The status that rotates cannot be in also_counts."
        if not 0 < self.slots < self.start_count:
            yield f"Between 1 and {self.start_count - 1} must be left diverting during a rotation."
        if self.end_count >= self.start_count:
            yield "ends_at must be lower than the count that starts the rotation."
        if self.shown_as and plan.status[self.shown_as].turns_away != "nobody":
            yield f'A hospital on its turn is open, but "{self.shown_as}" turns patients away.'

    def governs(self, plan: Plan) -> Iterable[Key]:
        return product(self.members(plan), [self.status])

    def old_place(self, run: Run, key: Key) -> int | None:
        past = run.state.past.get(key)
        if past and past.ended and run.now - past.ended < self.keeps_place:
            return past.place
        return None

    def steps(self, plan: Plan) -> Iterable[Step]:
        counted = product(self.members(plan), (self.status, *self.also_counts))
        return [Step(Phase.ROTATE, counted, self._rotate)]

    def lineup(self, plan: Plan, state: State) -> Lineup:
        episodes, members, status = state.episodes, self.members(plan), self.status
        on_turn, diverting, fixed = [], [], set()
        for key in product(members, self.also_counts):
            if key in episodes and not episodes[key].hold:
                fixed.add(key[0])
        if self.also_counts:
            fixed |= lapsed_among(state, members, self.also_counts)
        for facility in members:
            episode = episodes.get((facility, status))
            if episode is None or facility in fixed:
                continue
            if episode.implied_by:
                fixed.add(facility)
            elif episode.hold is None:
                diverting.append(episode)
            elif episode.hold.kind == "turn" and episode.hold.rule == self.slug:
                on_turn.append(episode)
        on_turn.sort(key=attrgetter("hold.since", "place"))
        diverting.sort(key=attrgetter("place"))
        return Lineup(on_turn, diverting, fixed)

    def _rotate(self, run: Run) -> bool:
        on_turn, diverting, fixed = self.lineup(run.plan, run.state)
        wanting = len(on_turn) + len(diverting)
        running = run.state.conditions.get((self.sector, self.condition))
        needed = self.end_count + 1 if running else self.start_count
        rotating = wanting and wanting + len(fixed) >= needed
        if not (running or rotating):
            return True
        episodes = len(run.state.episodes)
        for facility in fixed:
            episode = run.state.episodes.get((facility, self.status))
            if episode and episode.hold and episode.hold.rule == self.slug:
                run.resume(episode)
        room = max(self.slots - len(fixed), 0) if rotating else wanting
        if not running:
            run.start_condition(self.sector, self.condition, self.slug)
        if (excess := len(diverting) - room) > 0:
            for episode in diverting[:excess]:
                run.hold(episode, Hold("turn", self.slug, run.now, run.now + self.turn))
        else:
            for episode in on_turn[:-excess]:
                run.resume(episode)
        if running and not rotating:
            run.log(Kind.CONDITION_ENDED, running, self.slug)
        # Another rule may have ended an episode as it resumed, which changes the count.
        return len(run.state.episodes) == episodes
