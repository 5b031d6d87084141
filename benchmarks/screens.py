"""Thousands of WebSocket clients in one thread, doing as little as they can. Linux only."""

import resource
import select
import socket
import time
from collections import Counter
from collections.abc import Callable

MOST_FILES = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
resource.setrlimit(resource.RLIMIT_NOFILE, (MOST_FILES, MOST_FILES))
HANDSHAKE = (
    "GET {} HTTP/1.1\r\nHost: 127.0.0.1\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
    "Sec-WebSocket-Key: c3RhdHVzYm9hcmQtdGVzdA==\r\nSec-WebSocket-Version: 13\r\n"
    "Authorization: Bearer {}\r\n\r\n"
)
PING, KIND = 0x89, slice(9, 15)
"""Every message begins {"type":"…", and six letters tell the types apart."""


class Screens:
    def __init__(self, port: int, path: str) -> None:
        self.port, self.path, self.poller = port, path, select.epoll()
        self.sockets: dict[int, socket.socket] = {}
        self.unread: dict[int, bytes] = {}
        self.greeting: set[int] = set()
        self.heard = Counter[bytes]()
        self.last_heard: dict[bytes, float] = {}
        self.sample = b""

    def open(self, tokens: list[str]) -> None:
        """All at once, without waiting for any to be accepted."""
        for token in tokens:
            sock = socket.create_connection(("127.0.0.1", self.port))
            sock.sendall(HANDSHAKE.format(self.path, token).encode())
            self.sockets[sock.fileno()] = sock
            self.greeting.add(sock.fileno())
            self.poller.register(sock, select.EPOLLIN)

    def close(self, count: int | None = None) -> None:
        for number in list(self.sockets)[:count]:
            self.unread.pop(number, None)
            self.sockets.pop(number).close()

    def until(self, done: Callable[[], bool], limit: float = 180) -> None:
        deadline = time.monotonic() + limit
        while not done():
            if time.monotonic() > deadline:
                raise TimeoutError(f"The screens heard only {self.heard}.")
            for number, _ in self.poller.poll(0.02):
                self._read(number)

    def idle(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        self.until(lambda: time.monotonic() > end, seconds + 1)

    def _read(self, number: int) -> None:
        sock = self.sockets[number]
        if not (fresh := sock.recv(65536)):
            raise ConnectionError("The server closed a screen's socket.")
        data = self.unread.pop(number, b"") + fresh
        if number in self.greeting:
            head, _, data = data.partition(b"\r\n\r\n")
            if b" 101 " not in head[:14]:
                raise ConnectionError(head.decode())
            self.greeting.remove(number)
        while len(data) >= 2:
            size, start = data[1], 2
            if size >= 126:
                start = 4 if size == 126 else 10
                size = int.from_bytes(data[2:start])
            if len(data) < start + size:
                break
            payload = data[start : start + size]
            if data[0] == PING:
                sock.sendall(bytes([0x8A, 0x80 | size, 0, 0, 0, 0]) + payload)
            else:
                kind = payload[KIND]
                self.heard[kind] += 1
                self.last_heard[kind] = time.time()
                if kind == b"change":
                    self.sample = payload
            data = data[start + size :]
        if data:
            self.unread[number] = data
