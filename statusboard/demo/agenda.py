"""Playing many storylines side by side, in order of time."""

from collections.abc import Iterator
from datetime import datetime
from heapq import heappop, heappush
from itertools import count

from statusboard.demo.past_ledger import PastLedger

Story = Iterator[datetime]
"""A generator that yields a time in order to wait for it, and then acts."""


class Agenda:
    """Resumes each story at the time that it waits for, from the ledger's time to `end`."""

    def __init__(self, ledger: PastLedger, end: datetime) -> None:
        self.ledger = ledger
        self.start = ledger.now
        self.end = end
        self._waiting: list[tuple[datetime, int, Story]] = []
        self._order = count()

    def add(self, story: Story) -> None:
        """Run a story up to its next wait. One that waits past the end goes no further."""
        moment = next(story, None)
        if moment is not None and moment <= self.end:
            heappush(self._waiting, (moment, next(self._order), story))

    def play(self) -> None:
        """Play every story, and leave the ledger at the end with everything stored."""
        while self._waiting:
            moment, _, story = heappop(self._waiting)
            self.ledger.move_to(moment)
            self.add(story)
        self.ledger.move_to(self.end)
        self.ledger.flush()
