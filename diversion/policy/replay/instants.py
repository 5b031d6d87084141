"""The net effect of events that share an instant. No screen shows the states between them."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from diversion.policy.availability import availability
from diversion.policy.events import Event
from diversion.policy.plan import Plan
from diversion.policy.records import Episode
from diversion.policy.state import State


class Instant(NamedTuple):
    """A region's state before and after all the events of one instant."""

    before: State
    after: State

    def began_in_effect(self, episode: Episode) -> bool:
        return _is_in_effect(self.before, episode)

    def ended_in_effect(self, episode: Episode) -> bool:
        return _is_in_effect(self.after, episode)

    def stayed_closed(self, plan: Plan, facility: str) -> bool:
        """Whether a hospital took no patient before it, and takes none after it."""
        return all(availability(plan, state, facility).is_closed for state in self)


def instants_of(state: State, events: Iterable[Event]) -> Iterator[Instant]:
    """Yield the instant that each event belongs to. `state` is the one that they start from."""
    for _, group in groupby(events, attrgetter("time")):
        simultaneous = list(group)
        instant = Instant(state, state.copy())
        for event in simultaneous:
            instant.after.apply(event)
        yield from [instant] * len(simultaneous)
        state = instant.after


def _is_in_effect(state: State, episode: Episode) -> bool:
    current = state.episodes.get(episode.key)
    return current is not None and current.number == episode.number and current.hold is None
