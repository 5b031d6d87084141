"""Runs the product, and its peers, on loopback. docs/speed.md has the figures and the method."""

import argparse
import sys

from benchmarks import admin_load, live, measures, replay, reports, scale

BENCHMARKS = {
    "fan-out": live.fan_out,
    "latency": live.latency,
    "storm": live.storm,
    "polling": scale.polling,
    "growth": scale.growth,
    "reports": reports.reports,
    "admin-load": admin_load.admin_load,
    "measures": measures.measure_load,
    "refusals": admin_load.refusals,
    "replay": replay.replay,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser("scripts/benchmark", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"of {', '.join(BENCHMARKS)}; by default all")
    names = parser.parse_args().names or list(BENCHMARKS)
    if unknown := set(names) - set(BENCHMARKS):
        sys.exit(f"There is no benchmark {min(unknown)}. Choose from: {', '.join(BENCHMARKS)}.")
    for name in names:
        print(f"== {name}")
        BENCHMARKS[name]()
