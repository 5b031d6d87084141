import asyncio
import socket

import pytest
from twisted.internet.tcp import Connection
from twisted.internet.testing import MemoryReactor
from websockets.frames import Frame as Reference
from websockets.frames import Opcode

from statusboard.live.wires import LONGEST_BACKLOG, AsgiWire, DaphneWire, Frame


@pytest.mark.parametrize("size", [0, 125, 126, 65_535, 65_536])
def test_a_frame_is_what_another_implementation_makes(size):
    text = "é" * (size // 2) + "x" * (size % 2)
    assert Frame(text).bytes == Reference(Opcode.TEXT, text.encode()).serialize(mask=False)


def test_a_screen_that_stops_reading_is_given_up_and_what_it_was_sent_stays_in_order():
    class Protocol:
        state = STATE_OPEN = 3

    ours, theirs = socket.socketpair()
    with ours, theirs:
        Protocol.transport = transport = Connection(ours, Protocol, MemoryReactor())
        transport.connected, wire, sent = True, DaphneWire(Protocol), b""
        while wire.write(frame := Frame(f"{len(sent)}".ljust(30_000))):
            sent += frame.bytes
        assert LONGEST_BACKLOG < len(sent) < 10 * LONGEST_BACKLOG
        received = b""
        while len(received) < len(sent):
            received += theirs.recv(2**20)
            transport.doWrite()
        assert received == sent


def test_under_any_other_server_a_screen_that_stops_reading_is_given_up_too():
    async def fill():
        wire, frame = AsgiWire(lambda message: asyncio.Event().wait()), Frame("x" * 2**18)
        return [wire.write(frame) for _ in range(6)]

    assert asyncio.run(fill()) == [True] * 4 + [False] * 2
