"""Writing one message to thousands of sockets.

Through ASGI each socket costs a task switch, an encoding and a framing of its own. So under daphne
and uvicorn a message is framed once, and those bytes are written to each connection.
"""

import asyncio
import struct
from collections.abc import Awaitable, Callable
from typing import Any, Protocol

LONGEST_BACKLOG = 2**20
Send = Callable[[Any], Awaitable[None]]


class Frame:
    def __init__(self, text: str) -> None:
        self.text, payload = text, text.encode()
        size = len(payload)
        if size < 126:
            head = struct.pack("!BB", 0x81, size)
        else:
            head = (
                struct.pack("!BBH", 0x81, 126, size)
                if size < 2**16
                else struct.pack("!BBQ", 0x81, 127, size)
            )
        self.bytes = head + payload


class Wire(Protocol):
    def write(self, frame: Frame) -> bool:
        """It never waits. False if the screen is too far behind, and nothing was written."""


class DaphneWire:
    def __init__(self, protocol: Any) -> None:
        self.protocol, self.transport = protocol, protocol.transport

    def write(self, frame: Frame) -> bool:
        transport, data = self.transport, frame.bytes
        if self.protocol.state != self.protocol.STATE_OPEN:
            return True
        if backlog := len(transport.dataBuffer) - transport.offset + transport._tempDataLen:
            if backlog > LONGEST_BACKLOG:
                return False
        else:
            # Twisted would first register the socket with the event loop, and write a turn later.
            # `suppress` would cost more than the write.
            try:  # noqa: SIM105
                data = data[transport.socket.send(data) :]
            # Whatever is wrong with the socket, Twisted finds it too.
            except (OSError, AttributeError):
                pass
        if data:
            transport.write(data)
        return True


class UvicornWire:
    def __init__(self, protocol: Any) -> None:
        self.protocol, self.transport = protocol, protocol.transport

    def write(self, frame: Frame) -> bool:
        if self.transport.is_closing() or self.protocol.close_sent:
            return True
        if keeping_up := self.transport.get_write_buffer_size() <= LONGEST_BACKLOG:
            self.transport.write(frame.bytes)
        return bool(keeping_up)


class AsgiWire:
    """For any other server, and for daphne with TLS of its own."""

    def __init__(self, send: Send) -> None:
        self.send, self.waiting, self.backlog = send, list[Frame](), 0
        self.writer: asyncio.Task[None] | None = None

    def write(self, frame: Frame) -> bool:
        if self.backlog > LONGEST_BACKLOG:
            return False
        self.waiting.append(frame)
        self.backlog += len(frame.bytes)
        self.writer = self.writer or asyncio.create_task(self._drain())
        return True

    async def _drain(self) -> None:
        while self.waiting:
            frame = self.waiting.pop(0)
            await self.send({"type": "websocket.send", "text": frame.text})
            self.backlog -= len(frame.bytes)
        self.writer = None


def wire_to(send: Send) -> Wire:
    """For a socket that has been accepted."""
    daphne = next(iter(getattr(send, "args", ())), None)
    if hasattr(getattr(daphne, "transport", None), "_tempDataLen"):
        return DaphneWire(daphne)
    uvicorn = getattr(send, "__self__", None)
    if type(uvicorn).__name__ == "WebSocketsSansIOProtocol":
        return UvicornWire(uvicorn)
    return AsgiWire(send)
