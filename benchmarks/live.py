"""From a nurse's POST to the screens: beside the peers, in the tail, and when all reconnect."""

import json
import statistics
import threading
import time
from collections.abc import Callable
from datetime import datetime
from functools import partial
from itertools import cycle
from random import Random
from typing import Any

from benchmarks.screens import Screens
from benchmarks.servers import running
from benchmarks.sites import call, installed, kilobytes

HOSPITALS, CROWD, ROUNDS = 40, 5000, 15
SOCKET = "/ws/v1/regions/big/board/"


def nurse(server: Any) -> Callable[[], None]:
    """Each call declares a diversion, or clears it again."""
    steps = cycle(
        [
            ("POST", "facilities/h2/statuses/", {"status": "divert", "reason": "ED full"}),
            ("DELETE", "facilities/h2/statuses/divert/", None),
        ]
    )

    def ask() -> None:
        method, path, body = next(steps)
        server.call(method, "big", path, "hospital", json=body).raise_for_status()

    return ask


def to_last_screen(screens: Screens, publish: Callable[[], object]) -> float:
    """In milliseconds."""
    wanted, sender = (
        screens.heard[b"change"] + len(screens.sockets),
        threading.Thread(target=publish),
    )
    started = time.time()
    sender.start()
    screens.until(lambda: screens.heard[b"change"] >= wanted)
    sender.join()
    return 1000 * (screens.last_heard[b"change"] - started)


def _gather(server: Any, tokens: list[str], *, snapshots: bool = True) -> Screens:
    screens = Screens(server.port, SOCKET)
    for first in range(0, len(tokens), 250):
        screens.open(tokens[first : first + 250])
        screens.until(lambda: not screens.greeting)
    screens.until(lambda: not snapshots or screens.heard[b"snapsh"] >= len(tokens))
    return screens


def _prepared(site: Any) -> list[str]:
    site.tokens["big"] = call(site, "region", "big", HOSPITALS)
    if "REDIS_URL" in site.env:
        site.start_celery(["worker", "courier", "beat"])
    return list(call(site, "displays", "big", CROWD))


def _relay(server: Any, message: bytes) -> None:
    server.http.post("/publish", content=message).raise_for_status()


def fan_out() -> None:
    """The peers relay the very message that the product sent."""
    with installed("scaled") as site:
        tokens, message, pauses = _prepared(site), b"", Random(1)
        for name in ("daphne", "uvicorn", "channels", "nchan"):
            with running(site, name) as server:
                own = name in ("daphne", "uvicorn")
                screens = _gather(server, tokens, snapshots=own)
                publish = nurse(server) if own else partial(_relay, server, message)
                times = []
                for _ in range(ROUNDS + 1):
                    screens.idle(pauses.uniform(0.3, 1))
                    times.append(to_last_screen(screens, publish))
                    message = max(message, screens.sample, key=len)
                screens.close()
                median, low, high = statistics.median(times[1:]), min(times[1:]), max(times[1:])
                print(
                    f"{name}: {CROWD:,} screens, {len(message)} bytes: {median:.0f} ms"
                    f" ({low:.0f} to {high:.0f})"
                )


def latency() -> None:
    for deployment in ("embedded", "scaled"):
        with installed(deployment) as site, running(site, "daphne") as server:
            screens, ask = _gather(server, _prepared(site)[:100]), nurse(server)
            screens.idle(10)
            times = sorted(
                to_last_screen(screens, ask) for _ in range(500) if not screens.idle(0.02)
            )
            print(f"{deployment}: 100 screens: p50 {times[249]:.0f} ms, p99 {times[494]:.0f} ms")
            late = [_expiry_delay(server, screens) for _ in range(8)]
            print(f"{deployment}: an expiry is on the last screen at most {max(late):.0f} ms late")
            screens.close()


def _expiry_delay(server: Any, screens: Screens) -> float:
    to_last_screen(screens, lambda: server.set("big", "h5", "no-ct"))
    due = json.loads(screens.sample)["facilities"][0]["statuses"][0]["expires"]
    to_last_screen(screens, lambda: None)
    return 1000 * (screens.last_heard[b"change"] - datetime.fromisoformat(due).timestamp())


def _statements(site: Any) -> int:
    return int(site.postgres.execute("SELECT sum(calls) FROM pg_stat_statements")[0][0])


def storm() -> None:
    with installed("scaled") as site:
        tokens = _prepared(site)
        with running(site, "daphne") as server:
            pid, ask, waits = server.process.child.pid, nurse(server), list[float]()
            ask()
            before, queries = kilobytes(pid), _statements(site)
            screens, started = Screens(server.port, SOCKET), time.time()

            def keep_asking() -> None:
                while screens.heard[b"snapsh"] < CROWD:
                    asked = time.time()
                    ask()
                    waits.append(time.time() - asked)
                    time.sleep(1)

            (asker := threading.Thread(target=keep_asking)).start()
            screens.open(tokens)
            screens.until(lambda: screens.heard[b"snapsh"] >= CROWD)
            took, queries = time.time() - started, _statements(site) - queries
            asker.join()
            print(f"{CROWD:,} screens had their boards in {took:.1f} s and {queries:,} statements")
            print(f"a nurse's {len(waits)} requests meanwhile took at most {max(waits):.1f} s")
            screens.idle(5)
            print(f"memory: {(kilobytes(pid) - before) / CROWD:.0f} KB a screen")
            _soak(screens, tokens, ask, pid)


def _soak(screens: Screens, tokens: list[str], ask: Callable[[], None], pid: int) -> None:
    sizes = []
    for number in range(100):
        screens.close(250)
        wanted = screens.heard[b"snapsh"] + 250
        screens.open(tokens[number * 250 % CROWD :][:250])
        screens.until(lambda: screens.heard[b"snapsh"] >= wanted)  # noqa: B023
        to_last_screen(screens, ask)
        if number % 20 == 19:
            sizes.append(f"{kilobytes(pid) / 1024:.0f}")
    screens.close()
    print(f"memory after each 5,000 screens replaced: {', '.join(sizes)} MB")
