"""A nurse's requests while every hospital's system in her region posts its measures."""

import statistics
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from random import Random
from typing import Any

import httpx

from benchmarks.screens import Screens
from benchmarks.sites import DEPLOYMENTS, call, installed

REGION = "state"
HOSPITALS = 300
MEASURES = 20
SCREENS = 100
MINUTE = 60
MINUTES = 3
NURSE_PAUSE = 1.0


def measures() -> list[dict[str, Any]]:
    """Define 20 numbers with bands and an age, and a formula over two of them."""
    bands = [{"name": "Normal", "color": "green"}, {"name": "High", "color": "red", "at_least": 80}]
    numbers = [
        {"slug": f"m{number}", "name": f"Measure {number}", "bands": bands, "stale_after": "5m"}
        for number in range(MEASURES)
    ]
    ratio = {"slug": "ratio", "name": "Ratio", "type": "formula", "formula": "m0 / (m1 + 1)"}
    return [*numbers, ratio]


@contextmanager
def repeating(step: Callable[[], None]) -> Iterator[None]:
    """Repeat a step in a thread. If it fails, so does the benchmark."""
    over = threading.Event()

    def repeat() -> None:
        while not over.is_set():
            step()

    with ThreadPoolExecutor(1) as pool:
        repeated = pool.submit(repeat)
        try:
            yield
        finally:
            over.set()
        repeated.result()


def nurse_times(server: Any, work: Callable[[], object]) -> list[float]:
    """Time a nurse who sets and clears a status about once a second, until some work is done."""
    times = []
    chance = Random(1)
    path = "facilities/h2/statuses/"
    changes = [("POST", path, {"status": "caution"}), ("DELETE", f"{path}caution/", None)]

    def set_and_clear() -> None:
        for method, address, body in changes:
            answer = server.call(method, REGION, address, "hospital", json=body)
            times.append(answer.raise_for_status().elapsed.total_seconds() * 1000)
            time.sleep(NURSE_PAUSE * chance.uniform(0.5, 1.5))

    with repeating(set_and_clear):
        work()
    return times


class Systems:
    """Each hospital's system, with its own token. It posts once a minute, on a new connection."""

    def __init__(self, server: Any, tokens: dict[str, str]) -> None:
        self.server = server
        self.tokens = tokens
        self.chance = Random(2)
        self.values = {
            slug: [self.chance.randint(0, 100) for _ in range(MEASURES)] for slug in tokens
        }
        self.seconds = {slug: self.chance.uniform(0, MINUTE) for slug in tokens}
        self.client = httpx.Client(timeout=MINUTE, trust_env=False, headers={"Connection": "close"})

    def run_for_a_minute(self) -> None:
        start = time.monotonic()
        with ThreadPoolExecutor(HOSPITALS) as pool:
            posts = []
            for slug in sorted(self.tokens, key=self.seconds.__getitem__):
                time.sleep(max(0, start + self.seconds[slug] - time.monotonic()))
                posts.append(pool.submit(self._post, slug, self._next_values(slug)))
            for post in posts:
                post.result()

    def _next_values(self, slug: str) -> dict[str, int]:
        self.values[slug] = [max(0, old + self.chance.randint(-2, 2)) for old in self.values[slug]]
        return {f"m{number}": value for number, value in enumerate(self.values[slug])}

    def _post(self, slug: str, values: dict[str, int]) -> None:
        address = f"{self.server.url}/api/v1/regions/{REGION}/facilities/{slug}/measures/"
        headers = {"Authorization": f"Bearer {self.tokens[slug]}"}
        self.client.post(address, json={"values": values}, headers=headers).raise_for_status()


def summary(times: list[float]) -> str:
    ninety_fifth = statistics.quantiles(times, n=20)[-1]
    return (
        f"{len(times)} requests, median {statistics.median(times):.0f} ms, "
        f"95th percentile {ninety_fifth:.0f} ms, slowest {max(times):.0f} ms"
    )


def measure_load() -> None:
    for deployment in DEPLOYMENTS:
        with installed(deployment) as site:
            site.tokens[REGION] = call(site, "region", REGION, HOSPITALS, measures())
            tokens = call(site, "hospital_tokens", REGION)
            server = site.serve()
            if deployment == "scaled":
                site.start_celery(["worker", "beat"])
            server.await_health()
            screens = Screens(server.port, f"/ws/v1/regions/{REGION}/board/")
            screens.open(list(tokens.values())[:SCREENS])
            screens.until(lambda screens=screens: screens.heard[b"snapsh"] >= SCREENS)
            with repeating(lambda screens=screens: screens.idle(1)):
                _compare(deployment, server, Systems(server, tokens), screens)
            screens.close()


def _compare(deployment: str, server: Any, systems: Systems, screens: Screens) -> None:
    nurse_times(server, lambda: time.sleep(3))
    idle = nurse_times(server, lambda: time.sleep(MINUTE))
    print(f"{deployment}: idle: {summary(idle)}", flush=True)
    for minute in range(1, MINUTES + 1):
        revision = server.board(REGION)["revision"]
        pushes = screens.heard[b"change"]
        times = nurse_times(server, systems.run_for_a_minute)
        # Each of the nurse's requests is one event.
        events = server.board(REGION)["revision"] - revision - len(times)
        print(
            f"{deployment}: minute {minute}: {summary(times)}, "
            f"{statistics.median(times) / statistics.median(idle):.2f} times her idle median; "
            f"{events} events from the systems, "
            f"{(screens.heard[b'change'] - pushes) / SCREENS:.0f} pushes to each screen",
            flush=True,
        )
