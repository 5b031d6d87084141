"""Throwaway installations for the benchmarks, and what they measure of a process."""

import json
import re
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from tests.support.installation import ROOT, Installation
from tests.support.servers import Postgres, Redis

DEPLOYMENTS = ("embedded", "scaled")


@contextmanager
def installed(deployment: str) -> Iterator[Any]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        variables = {"PYTHONPATH": str(ROOT)}
        if deployment == "scaled":
            postgres = stack.enter_context(
                Postgres("fsync=on", "shared_preload_libraries=pg_stat_statements")
            )
            postgres.execute("CREATE DATABASE bench")
            postgres.execute("CREATE EXTENSION pg_stat_statements")
            redis = stack.enter_context(Redis())
            variables |= {"DATABASE_URL": postgres.url("bench"), "REDIS_URL": redis.url}
        site = stack.enter_context(Installation(folder / "data", **variables))
        # A forked process would share its memory, and so seem to use less.
        site.forked, site.quiet = False, True
        site.postgres = postgres if deployment == "scaled" else None
        site.run("migrate")
        yield site


def call(site: Any, function: str, *arguments: object) -> Any:
    """Run one of `benchmarks.filling` inside the installation."""
    code = f"import json, benchmarks.filling as f; print(json.dumps(f.{function}(*{arguments!r})))"
    return json.loads(site.run("shell", "--no-imports", "-c", code))


def kilobytes(pid: int, measure: str = "VmRSS") -> int:
    """VmHWM is the peak. Linux only."""
    return int(re.findall(rf"{measure}:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[0])
