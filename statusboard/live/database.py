"""Database work for sockets, kept off the one thread that Channels would share among them."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from django.db import connections

Result = TypeVar("Result")
# Apart, so that a crowd of screens reconnecting cannot delay a change.
HANDSHAKES = ThreadPoolExecutor(2, "handshake")
FEEDS = ThreadPoolExecutor(4, "feed")


async def in_thread(pool: ThreadPoolExecutor, work: Callable[[], Result]) -> Result:
    def run() -> Result:
        try:
            return work()
        finally:
            connections.close_all()

    return await asyncio.get_running_loop().run_in_executor(pool, run)
