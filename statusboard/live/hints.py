"""Telling every web process that a region has changed, through the channel layer.

A hint may be lost. The next heartbeat then finds the change in the database.
"""

import asyncio
import contextvars
import logging
import uuid
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from asgiref.sync import async_to_sync
from channels.layers import get_channel_layer
from django.conf import settings

logger = logging.getLogger(__name__)
GROUP = "boards"
LONGEST_WAIT = 2.0
SECONDS_BETWEEN_PROBES = 5.0


async def _publish(message: dict[str, Any]) -> None:
    layer: Any = get_channel_layer()
    try:
        await asyncio.wait_for(layer.group_send(GROUP, {"type": "hint", **message}), LONGEST_WAIT)
    except Exception as error:
        logger.warning("A push was not sent: %r", error)


class Hints:
    """This process's one subscription."""

    def __init__(self) -> None:
        self.watchers: dict[int, Callable[[], None]] = {}
        self.routine_watchers: dict[int, Callable[[], None]] = {}
        """Told in place of `watchers` of a change that need not be pushed at once."""
        self.loop: asyncio.AbstractEventLoop | None = None
        self._keeper: asyncio.Task[None] | None = None
        self._probes: dict[str, asyncio.Event] = {}

    def listen(self) -> None:
        loop = asyncio.get_running_loop()
        if self.loop is not loop:
            self.loop = loop
            # A task of its own context, so that it outlives the request that started it.
            self._keeper = loop.create_task(self._stay_subscribed(), context=contextvars.Context())

    async def probe(self) -> bool:
        """Whether a message sent now comes back through the subscription."""
        self.listen()
        name = uuid.uuid4().hex
        heard = self._probes[name] = asyncio.Event()
        try:
            async with asyncio.timeout(LONGEST_WAIT):
                # Sent again and again, since the subscription may only now be starting.
                while not heard.is_set():
                    await _publish({"probe": name})
                    with suppress(TimeoutError):
                        await asyncio.wait_for(heard.wait(), 0.5)
        except TimeoutError:
            return False
        finally:
            del self._probes[name]
        return True

    def deliver(self, message: dict[str, Any]) -> None:
        watchers = self.routine_watchers if message.get("routine") else self.watchers
        if heard := self._probes.get(message.get("probe", "")):
            heard.set()
        elif wake := watchers.get(message.get("region", 0)):
            wake()

    async def _stay_subscribed(self) -> None:
        """Redis drops subscriptions silently when it restarts, so test ours and make it anew."""
        layer: Any = get_channel_layer()
        while True:
            receiver = asyncio.create_task(self._receive(layer))
            try:
                while await self.probe():
                    await asyncio.sleep(SECONDS_BETWEEN_PROBES)
            finally:
                receiver.cancel()
            with suppress(Exception):
                await asyncio.wait_for(layer.flush(), LONGEST_WAIT)

    async def _receive(self, layer: Any) -> None:
        try:
            channel = await layer.new_channel()
            await layer.group_add(GROUP, channel)
            while True:
                self.deliver(await layer.receive(channel))
        except Exception as error:
            logger.warning("Pushes are not being received: %r", error)


hints = Hints()


def announce(region_id: int, is_routine: bool = False, **signal: Any) -> None:
    """Called after a commit, from any thread or process. A web process never waits for it."""
    message = {"region": region_id, "routine": is_routine}
    if hints.loop and hints.loop.is_running():
        # This process's own screens need no Redis.
        hints.loop.call_soon_threadsafe(hints.deliver, message)
        if settings.REDIS_URL:
            asyncio.run_coroutine_threadsafe(_publish(message), hints.loop)
    elif settings.REDIS_URL:
        async_to_sync(_publish)(message)
