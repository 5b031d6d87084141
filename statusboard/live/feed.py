"""One region's feed in one process: it reads the board once and writes it to every screen."""

import asyncio
import contextvars
import logging
import time
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial

from django.conf import settings
from django.utils import timezone

from diversion.actions.timekeeping import current
from diversion.board.document import Document
from diversion.board.neighbours import neighbours_of
from regions.presence import connected, note_presence
from statusboard.board import served_board
from statusboard.live import messages
from statusboard.live.database import FEEDS, in_thread
from statusboard.live.hints import hints
from statusboard.live.passes import Pass, lapsed

logger = logging.getLogger(__name__)
LONGEST_BACKLOG = 100
TOO_SLOW = 4408
RIGHT_ENDED = 4403


@dataclass(eq=False)
class Screen:
    held: Pass
    outbox: asyncio.Queue[str | int] = field(default_factory=asyncio.Queue)
    """Messages to send, or a code to close with."""
    has_board: bool = False


@dataclass
class Reading:
    board: Document
    next_deadline: datetime | None
    surroundings: Document
    lapsed: set[Pass]


def _read(region_id: int, passes: set[Pass] | None) -> Reading:
    """`passes` is given for a heartbeat."""
    standing = current(region_id)
    reading = Reading(served_board(standing), standing.row.next_deadline, {}, set())
    if passes is not None:
        reading.lapsed = lapsed(region_id, passes)
        note_presence(region_id, {held.user[0] for held in passes - reading.lapsed if held.user})
        reading.surroundings = {
            "neighbours": [row.model_dump() for row in neighbours_of(standing.version.plan)],
            "connected": connected(region_id),
        }
    return reading


class Feed:
    running: dict[int, "Feed"] = {}

    def __init__(self, region_id: int) -> None:
        self.region_id = region_id
        self.screens: set[Screen] = set()
        self.board: Document | None = None
        self.woken = asyncio.Event()
        hints.watchers[region_id] = self.woken.set
        self.task = asyncio.create_task(self._run(), context=contextvars.Context())

    @classmethod
    def join(cls, screen: Screen) -> "Feed":
        region_id = screen.held.region_id
        if region_id not in cls.running:
            cls.running[region_id] = cls(region_id)
        feed = cls.running[region_id]
        feed.screens.add(screen)
        feed.woken.set()
        return feed

    def leave(self, screen: Screen) -> None:
        self.screens.discard(screen)
        if not self.screens and self.running.get(self.region_id) is self:
            del self.running[self.region_id], hints.watchers[self.region_id]
            self.task.cancel()

    async def _run(self) -> None:
        next_beat = time.monotonic() + settings.HEARTBEAT_SECONDS
        while True:
            self.woken.clear()
            beating = time.monotonic() >= next_beat
            if beating:
                next_beat = time.monotonic() + settings.HEARTBEAT_SECONDS
            deadline = None
            try:
                deadline = await self._refresh(beating=beating)
            except Exception:
                # With no heartbeat the screens mark themselves stale, which is the truth.
                logger.exception("The board of region %s could not be read", self.region_id)
            wait = next_beat - time.monotonic()
            if deadline:
                wait = min(wait, (deadline - timezone.now()).total_seconds())
            with suppress(TimeoutError):
                async with asyncio.timeout(max(wait, 0.01)):
                    await self.woken.wait()

    async def _refresh(self, *, beating: bool) -> datetime | None:
        # A screen that joins during the reading waits for the next, which is no older than it.
        screens = list(self.screens)
        passes = {screen.held for screen in screens} if beating else None
        reading = await in_thread(FEEDS, partial(_read, self.region_id, passes))
        old, board = self.board, reading.board
        self.board = board
        news = [messages.change(old, board)] if old and old != board else []
        beat = [messages.heartbeat(board, reading.surroundings)] if beating else []
        whole = [] if all(s.has_board for s in screens) else [messages.snapshot(board)]
        for screen in screens:
            if screen.held in reading.lapsed:
                self._drop(screen, RIGHT_ENDED)
            elif screen.outbox.qsize() > LONGEST_BACKLOG:
                self._drop(screen, TOO_SLOW)
            else:
                for message in (news if screen.has_board else whole) + beat:
                    screen.outbox.put_nowait(message)
                screen.has_board = True
        return reading.next_deadline

    def _drop(self, screen: Screen, code: int) -> None:
        while not screen.outbox.empty():
            screen.outbox.get_nowait()
        screen.outbox.put_nowait(code)
        self.leave(screen)
