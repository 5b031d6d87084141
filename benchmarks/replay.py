"""Times `statusboard replay --json` from start to exit.

The log is random but busy: a request every three minutes on average, two in three of them to
set a status, so caps, rotations and timers are at work throughout.
"""

import random
import statistics
import subprocess
import sys
import tempfile
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path

from diversion.policy.plan import Plan
from diversion.policy.planfile.reading import parse_plan

PLANS = Path(__file__).parents[1] / "fixtures" / "plans"
REQUESTS = 100_000
WEIGHTS = {"most": 30, "some": 8, "nobody": 4, "all": 1}


def write_log(plan: Plan, size: int, path: Path) -> None:
    chance, now = random.Random(1), datetime(2020, 1, 1, tzinfo=UTC)
    weights = [WEIGHTS[status.turns_away] for status in plan.statuses]
    asked: list[tuple[str, str]] = []
    with path.open("w") as file:
        file.write("time,facility,action,status,role\n")
        for _ in range(size):
            now += timedelta(seconds=chance.randrange(360))
            if asked and chance.random() < 1 / 3:
                action, role = "clear", "hospital"
                facility, status = asked.pop(chance.randrange(len(asked)))
                if chance.random() < 0.1:
                    action, role = "approve", "duty-officer"
            else:
                action, role, facility = "set", "hospital", chance.choice(plan.departments)
                status = chance.choices(plan.statuses, weights)[0].slug
                if (facility, status) not in asked:
                    asked.append((facility, status))
            file.write(f"{now.isoformat()},{facility},{action},{status},{role}\n")


def seconds_to_replay(name: str, log: Path) -> float:
    command = [str(Path(sys.executable).with_name("statusboard")), "replay", name, str(log)]
    started = time.perf_counter()
    subprocess.run([*command, "--json"], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - started


def replay() -> None:
    for path in sorted(PLANS.glob("*.yaml")):
        with tempfile.TemporaryDirectory() as folder:
            log = Path(folder, "log.csv")
            write_log(parse_plan(path.read_text()), REQUESTS, log)
            times = [seconds_to_replay(path.stem, log) for _ in range(3)]
        print(f"{path.stem}: {REQUESTS:,} requests in {statistics.median(times):.1f} s")
    replay_ten_times_as_many("prince-georges")


def replay_ten_times_as_many(name: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log.csv")
        write_log(parse_plan((PLANS / f"{name}.yaml").read_text()), 10 * REQUESTS, log)
        print(f"{name}: {10 * REQUESTS:,} requests in {seconds_to_replay(name, log):.0f} s")
