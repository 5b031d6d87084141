"""One region's feed in one process: it reads the board once and writes it to every screen."""

import asyncio
import contextvars
import logging
import math
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import partial

from django.conf import settings
from django.db import DatabaseError, InterfaceError
from django.utils import timezone

from diversion.actions.timekeeping import current
from diversion.board.document import Document
from diversion.board.neighbours import neighbours_of
from diversion.policy.plan import Plan
from regions.clock import uptime
from regions.presence import connected, note_presence
from regions.roles import Role
from statusboard.board import served_board
from statusboard.board_scope import Audience
from statusboard.faults import UNSENT_BOARDS
from statusboard.live import messages
from statusboard.live.database import FEEDS, in_thread
from statusboard.live.hints import hints
from statusboard.live.passes import Pass, lapsed
from statusboard.live.wires import Frame, Wire
from statusboard.metrics import PUSHES, SCREENS

logger = logging.getLogger(__name__)
TOO_SLOW = 4408
RIGHT_ENDED = 4403
SECONDS_BETWEEN_ROUTINE_PUSHES = 1.0


@dataclass(eq=False, slots=True)
class Screen:
    held: Pass
    wire: Wire
    close: Callable[[int], None]
    last_heard: float = -math.inf
    """When its script last answered a heartbeat. A frozen tab keeps its socket, but is silent."""


@dataclass
class Reading:
    board: Document
    time: datetime
    next_deadline: datetime | None
    surroundings: Document
    lapsed: set[Pass]
    plan: Plan


def _read(region_id: int, passes: set[Pass] | None, answering: set[Pass]) -> Reading:
    """Read the board. For a heartbeat, also check `passes`, and note who is `answering`."""
    standing = current(region_id)
    board = served_board(standing) | {"faults": standing.faults}
    plan = standing.version.plan
    reading = Reading(board, standing.read_at, standing.row.next_deadline, {}, set(), plan)
    if passes is not None:
        reading.lapsed = lapsed(region_id, passes)
        present = answering - reading.lapsed
        note_presence(region_id, {held.user[0] for held in present if held.user})
        reading.surroundings = {
            "neighbours": [row.model_dump() for row in neighbours_of(plan)],
            "connected": connected(region_id),
        }
    return reading


class Feed:
    running: dict[int, "Feed"] = {}

    def __init__(self, region_id: int) -> None:
        self.region_id = region_id
        self.screens: set[Screen] = set()
        self.newcomers: set[Screen] = set()
        """They have no board yet."""
        self.board: Document | None = None
        self.woken = asyncio.Event()
        self._last_read = -math.inf
        self._routine_wake: asyncio.TimerHandle | None = None
        hints.watchers[region_id] = self.woken.set
        hints.routine_watchers[region_id] = self._wake_for_routine
        self.task = asyncio.create_task(self._run(), context=contextvars.Context())

    @classmethod
    def join(cls, screen: Screen) -> None:
        region_id = screen.held.region_id
        if region_id not in cls.running:
            cls.running[region_id] = cls(region_id)
        cls.running[region_id].newcomers.add(screen)
        cls.running[region_id].woken.set()

    @classmethod
    def leave(cls, screen: Screen) -> None:
        if feed := cls.running.get(screen.held.region_id):
            feed.screens.discard(screen)
            feed.newcomers.discard(screen)
            if not (feed.screens or feed.newcomers):
                del cls.running[feed.region_id], hints.watchers[feed.region_id]
                del hints.routine_watchers[feed.region_id]
                feed.task.cancel()

    def _wake_for_routine(self) -> None:
        """Read the board soon, so that reports which come many to a second share one push."""
        if self._routine_wake is None:
            wait = self._last_read + SECONDS_BETWEEN_ROUTINE_PUSHES - uptime()
            self._routine_wake = asyncio.get_running_loop().call_later(max(wait, 0), self.woken.set)

    def _start_reading(self) -> None:
        self.woken.clear()
        self._last_read = uptime()
        if self._routine_wake:
            self._routine_wake.cancel()
            self._routine_wake = None

    async def _run(self) -> None:
        next_beat = uptime() + settings.HEARTBEAT_SECONDS
        while True:
            self._start_reading()
            beating = uptime() >= next_beat
            if beating:
                next_beat = uptime() + settings.HEARTBEAT_SECONDS
            deadline = None
            try:
                deadline = await self._refresh(beating=beating)
            except Exception as error:
                # With no heartbeat the screens mark themselves stale, which is the truth.
                logger.exception("The board of region %s could not be read", self.region_id)
                if not isinstance(error, DatabaseError | InterfaceError):
                    UNSENT_BOARDS.report("A region's board could not be made or sent.")
            wait = next_beat - uptime()
            if deadline:
                wait = min(wait, (deadline - timezone.now()).total_seconds())
            with suppress(TimeoutError):
                async with asyncio.timeout(max(wait, 0.01)):
                    await self.woken.wait()

    async def _refresh(self, *, beating: bool) -> datetime | None:
        # A screen that joins during the reading waits for the next, which is no older than it.
        joining, started = set(self.newcomers), time.perf_counter()
        passes = {screen.held for screen in self.screens | joining} if beating else None
        answering = self._answering() if beating else set()
        reading = await in_thread(FEEDS, partial(_read, self.region_id, passes, answering))
        old, board = self.board, reading.board
        self.board = board
        if reading.lapsed:
            self._drop([s for s in self.screens | joining if s.held in reading.lapsed], RIGHT_ENDED)
        if old and old != board:
            self._write_board(self.screens, messages.difference(old, board), reading)
            PUSHES.observe(time.perf_counter() - started)
        if joining := joining & self.newcomers:
            self.newcomers -= joining
            self.screens |= joining
            self._write_board(joining, board, reading)
        if beating:
            self._write(self.screens, messages.heartbeat(board, reading.surroundings, reading.time))
        return reading.next_deadline

    def _answering(self) -> set[Pass]:
        """Return the passes of the screens that answered one of the last two heartbeats."""
        since = uptime() - 2 * settings.HEARTBEAT_SECONDS
        return {screen.held for screen in self.screens if screen.last_heard > since}

    def _write_board(self, screens: set[Screen], board: Document, reading: Reading) -> None:
        """Write a board, or what changed in it, encoded once for each audience."""
        by_right = defaultdict(list)
        for screen in screens:
            held = screen.held
            by_right[held.role or Role.DISPLAY, held.facilities, held.board_only].append(screen)
        by_audience: dict[Audience, set[Screen]] = defaultdict(set)
        for right, holders in by_right.items():
            by_audience[Audience.of(reading.plan, *right)].update(holders)
        for audience, members in by_audience.items():
            self._write(members, messages.encode(audience.view(board), reading.time))

    def _write(self, screens: set[Screen], frame: Frame) -> None:
        self._drop([screen for screen in screens if not screen.wire.write(frame)], TOO_SLOW)

    def _drop(self, screens: list[Screen], code: int) -> None:
        for screen in screens:
            screen.close(code)
            self.leave(screen)


SCREENS.set_function(lambda: sum(len(feed.screens) for feed in list(Feed.running.values())))
