"""A year's report among 1,000,000 episodes, and the memory that exporting them all takes."""

import statistics
import time
from datetime import UTC, datetime, timedelta

from benchmarks.sites import DEPLOYMENTS, call, installed, kilobytes

YEARS = 20


def measure(deployment: str, episodes: int) -> None:
    with installed(deployment) as site:
        tokens = site.tokens["big"] = call(site, "region", "big", 50)
        call(site, "episodes", "big", episodes, YEARS)
        server, today = site.serve(), datetime.now(UTC).date()
        server.http.cookies["sessionid"] = tokens["session"]
        for ago in (0, YEARS - 1):
            last = today - timedelta(days=365 * ago)
            year = f"?from={last - timedelta(days=364)}&to={last}"
            for path in ("/regions/big/reports/", "/api/v1/regions/big/reports/hours/"):
                times = [
                    server.http.get(path + year).raise_for_status().elapsed.total_seconds()
                    for _ in range(5)
                ]
                print(f"{deployment}: {path}, {ago} years ago: {statistics.median(times):.2f} s")
        pid, everything = server.process.child.pid, "?from=1971-01-01&download="
        for name, query, pause in (
            ("all as CSV, to a reader who stalls for 30 s", f"{everything}csv", 30),
            ("a year as xlsx", f"{year}&download=xlsx", 0),
        ):
            before = peak = kilobytes(pid)
            address, size = f"/api/v1/regions/big/reports/episodes/{query}", 0
            started = time.perf_counter()
            with server.http.stream("GET", address, timeout=600) as response:
                time.sleep(pause)
                for chunk in response.raise_for_status().iter_bytes(2**20):
                    size, peak = size + len(chunk), max(peak, kilobytes(pid))
            took = time.perf_counter() - started - pause
            print(
                f"{deployment}: {name}: {size / 2**20:.0f} MB in {took:.0f} s, "
                f"and the server grew by {(peak - before) / 1024:.0f} MB",
                flush=True,
            )


def reports() -> None:
    for deployment in DEPLOYMENTS:
        measure(deployment, 1_000_000)
