"""daphne, made to wait for slow readers, to refuse huge bodies and to admit screens in turn.

Importing this installs Twisted's reactor.
"""

import asyncio
import json
from collections import deque
from typing import Any

from daphne.server import Server  # isort: split

from daphne import http_protocol

from regions.api.errors import error_body

LARGEST_BODY = 32 * 2**20
HANDSHAKES_AT_ONCE = 20
PAUSE_SECONDS = 0.01
"""It lets the threads that answer requests have the interpreter."""


class BoundedRequest(http_protocol.WebRequest):
    """Twisted stores a whole body before anyone is asked who sent it."""

    received = 0

    def handleContentChunk(self, data: bytes) -> None:
        self.received += len(data)
        if self.received <= LARGEST_BODY:
            super().handleContentChunk(data)

    def process(self) -> Any:
        if self.received <= LARGEST_BODY:
            return super().process()
        self.setResponseCode(413)
        self.setHeader("Content-Type", "application/json")
        self.write(json.dumps(error_body(413)).encode())
        return self.finish()


class QueuedRequest(BoundedRequest):
    """When thousands of screens come back at once, a nurse's request must not wait for them all."""

    handshakes = deque["QueuedRequest"]()

    def process(self) -> None:
        if not self.requestHeaders.hasHeader(b"Upgrade"):
            super().process()
            return
        if not self.handshakes:
            asyncio.get_running_loop().call_soon(self._admit_some)
        self.handshakes.append(self)

    @classmethod
    def _admit_some(cls) -> None:
        for _ in range(min(HANDSHAKES_AT_ONCE, len(cls.handshakes))):
            request = cls.handshakes.popleft()
            if request.channel:
                BoundedRequest.process(request)
        if cls.handshakes:
            asyncio.get_running_loop().call_later(PAUSE_SECONDS, cls._admit_some)


http_protocol.WebRequest = QueuedRequest


class Pace:
    """Twisted pauses a producer while its connection's buffer is full."""

    def __init__(self) -> None:
        self.room = asyncio.Event()
        self.room.set()

    def pauseProducing(self) -> None:
        self.room.clear()

    def resumeProducing(self) -> None:
        self.room.set()

    stopProducing = resumeProducing


class PacedServer(Server):
    """daphne takes a streamed response as fast as it is made, and holds it all in memory."""

    LONGEST_STALL = 60

    async def handle_reply(self, protocol: Any, message: dict[str, Any]) -> None:
        if message["type"] != "http.response.body" or protocol.finished or not protocol.channel:
            await super().handle_reply(protocol, message)
        elif message.get("more_body"):
            if protocol.producer is None:
                protocol.registerProducer(Pace(), True)
            await super().handle_reply(protocol, message)
            try:
                await asyncio.wait_for(protocol.producer.room.wait(), self.LONGEST_STALL)
            except TimeoutError:
                protocol.transport.abortConnection()
        else:
            if protocol.producer is not None:
                protocol.unregisterProducer()
            await super().handle_reply(protocol, message)
