"""Keeping typed addresses away from the server's own network.

The check is made as each connection is opened, on the very address connected to. So it holds for
redirects, for names whose answer changes, and for whatever host an Apprise service really calls.
"""

import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from requests.adapters import HTTPAdapter
from requests.utils import select_proxy
from urllib3.util import connection

Address = IPv4Address | IPv6Address
CARRY_IPV4 = [ip_network(prefix) for prefix in ("64:ff9b::/96", "::/96")]
_open_connection, _send_request = connection.create_connection, HTTPAdapter.send


class BarredError(OSError):
    pass


def resolve(host: str, port: int) -> list[str]:
    return [str(found[4][0]) for found in socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)]


def _unwrapped(address: Address) -> Address:
    if isinstance(address, IPv4Address):
        return address
    if any(address in network for network in CARRY_IPV4) and not address.is_loopback:
        return IPv4Address(int(address) % 2**32)
    return address.ipv4_mapped or address.sixtofour or address


def is_listed(host: str) -> bool:
    """Whether the operator has allowed a name or an IP address."""
    for entry in settings.ALERT_HOSTS:
        with suppress(ValueError):
            if ip_address(host) in ip_network(entry, strict=False):
                return True
        if entry.lower() == host.lower().removesuffix("."):
            return True
    return False


def _is_allowed(host: str, address: Address) -> bool:
    if is_listed(host) or is_listed(str(address)):
        return True
    site_local = isinstance(address, IPv6Address) and address.is_site_local
    return address.is_global and not (address.is_multicast or address.is_reserved or site_local)


def check(host: str, addresses: list[str]) -> list[str]:
    if not all(_is_allowed(host, _unwrapped(ip_address(address))) for address in addresses):
        raise BarredError(
            f"{host} is on a private network. The operator can allow it in STATUSBOARD_ALERT_HOSTS."
        )
    return addresses


def check_as_written(host: str) -> None:
    """An early word for whoever types an address. It looks up no name."""
    with suppress(ValueError):
        check(host, ["127.0.0.1" if host.lower() == "localhost" else host.strip("[]")])


@dataclass
class Watch:
    barred: BarredError | None = None
    """Kept here, since libraries turn the error into words of their own."""
    proxies: set[str] = field(default_factory=set)
    sockets: list[socket.socket] = field(default_factory=list)
    over: bool = False

    def vet(self, host: str, port: int) -> list[str]:
        try:
            return check(host, resolve(host, port))
        except BarredError as error:
            self.barred = error
            raise

    def cut_off(self) -> None:
        self.over = True
        for sock in self.sockets:
            with suppress(OSError):
                sock.shutdown(socket.SHUT_RDWR)


_watch: ContextVar[Watch | None] = ContextVar("watch", default=None)


def _connect(address: tuple[str, int], *args: Any, **kwargs: Any) -> socket.socket:
    if (watch := _watch.get()) is None:
        return _open_connection(address, *args, **kwargs)
    host, port = address[0].strip("[]"), address[1]
    failure: OSError = TimeoutError("The time is up.")
    for found in [host] if host in watch.proxies else watch.vet(host, port):
        try:
            if not watch.over:
                sock = _open_connection((found, port), *args, **kwargs)
                # TLS takes the socket itself over, so it is cut off through a copy.
                watch.sockets.append(sock.dup())
                return sock
        except OSError as error:
            failure = error
    raise failure


def _send(adapter: HTTPAdapter, request: Any, *args: Any, **kwargs: Any) -> Any:
    """The operator's proxy may be private. What is asked for through it may not."""
    if watch := _watch.get():
        watch.proxies.clear()
        if proxy := select_proxy(request.url, kwargs.get("proxies")):
            watch.vet(urlsplit(request.url).hostname or "", 0)
            watch.proxies.add(urlsplit(proxy if "//" in proxy else f"//{proxy}").hostname or "")
    return _send_request(adapter, request, *args, **kwargs)


connection.create_connection = _connect
HTTPAdapter.send = _send  # type: ignore[method-assign, assignment]


@contextmanager
def guarded(seconds: float) -> Iterator[Watch]:
    """Within it, `requests` reaches only allowed hosts, and only for so long in all."""
    watch = Watch()
    timer, token = threading.Timer(seconds, watch.cut_off), _watch.set(watch)
    timer.daemon = True
    timer.start()
    try:
        yield watch
    finally:
        timer.cancel()
        _watch.reset(token)
        for sock in watch.sockets:
            sock.close()
