"""Polling beside an empty view, and what grows with history and with the number of regions."""

import re
import subprocess
from typing import Any

from benchmarks.servers import running
from benchmarks.sites import DEPLOYMENTS, call, installed
from tests.support.servers import Redis


def _rate(address: str, clients: int, headers: dict[str, str]) -> float:
    options = [part for name, value in headers.items() for part in ("-H", f"{name}: {value}")]
    command = ["wrk", "-t1", f"-c{clients}", "-d6s", *options, address]
    output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    if "Non-2xx" in output:
        raise RuntimeError(output)
    return float(re.findall(r"Requests/sec:\s+([\d.]+)", output)[0])


def polling() -> None:
    """The empty view has no middleware at all. The rate limit is lifted, but still counted."""
    for deployment in DEPLOYMENTS:
        with installed(deployment) as site, Redis() as redis:
            site.tokens["big"] = call(site, "region", "big", 40)
            site.env["STATUSBOARD_RATE_LIMIT"] = "100000000"
            with running(site, "daphne") as server:
                tag = server.call("GET", "big", "board/").headers["ETag"]
                headers = server.credentials("big", "viewer") | {"If-None-Match": tag}
                ours = [
                    _rate(f"{server.url}/api/v1/regions/big/board/", n, headers) for n in (1, 20)
                ]
            site.env["REDIS_URL"] = redis.url
            with running(site, "channels") as peer:
                empty = [_rate(f"{peer.url}/empty", n, {}) for n in (1, 20)]
            for clients, polls, views in zip((1, 20), ours, empty, strict=True):
                print(f"{deployment}, {clients} at once: {polls:.0f} polls/s, {views:.0f} empty/s")


def _costs(site: Any, when: str) -> None:
    costs = call(site, "costs", "big")
    print(
        f"{when}: "
        + "; ".join(f"{name} {ms:.1f} ms, {n} queries" for name, (ms, n) in costs.items())
    )


def growth() -> None:
    for deployment in DEPLOYMENTS:
        with installed(deployment) as site:
            call(site, "region", "big", 30)
            _costs(site, f"{deployment}, new")
            call(site, "episodes", "big", 1_000_000, 20)
            _costs(site, f"{deployment}, 1,000,000 episodes")
            call(site, "more_regions", 199, 30)
            _costs(site, f"{deployment}, 200 regions too")
