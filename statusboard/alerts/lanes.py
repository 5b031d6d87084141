"""Keeping one dead host, with many addresses, from holding every courier of this process."""

import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import urlsplit

from statusboard.alerts.models import Destination

COURIERS_FOR_A_HOST = 6
PATIENCE_SECONDS = 2.0
_entered: dict[str, list[float]] = defaultdict(list)
_freed = threading.Condition()


def _host_of(destination: Destination) -> str:
    """Name the host. All email goes through one, and a typed address's label begins with it."""
    if destination.channel == Destination.Channel.EMAIL:
        return "mail"
    if destination.channel == Destination.Channel.PUSH:
        return urlsplit(destination.address).netloc
    return destination.label.partition(",")[0].partition(" (")[0]


@contextmanager
def lane_to(destination: Destination) -> Iterator[bool]:
    """False if the host's couriers are all stuck. A later round tries again."""
    with _freed:
        busy = _entered[_host_of(destination)]
        while len(busy) >= COURIERS_FOR_A_HOST:
            if (left := max(busy) + PATIENCE_SECONDS - time.monotonic()) <= 0:
                break
            _freed.wait(left)
        if free := len(busy) < COURIERS_FOR_A_HOST:
            busy.append(since := time.monotonic())
    try:
        yield free
    finally:
        if free:
            with _freed:
                busy.remove(since)
                _freed.notify_all()
