"""Stores a release's sample data and OpenAPI file: python -m tests.compatibility.record NAME

What is stored is never changed afterwards.
"""

import gzip
import json
import sys
import tempfile
from pathlib import Path

from tests.support.installation import ROOT, Installation

RELEASES = Path(__file__).with_name("releases")


def inside(site, function):
    code = f"from tests.compatibility.sample import {function}; {function}()"
    return site.run("shell", "--no-imports", "-c", code)


def record(folder):
    folder.mkdir(parents=True)
    with (
        tempfile.TemporaryDirectory() as scratch,
        Installation(Path(scratch, "data"), PYTHONPATH=str(ROOT)) as site,
    ):
        site.run("migrate")
        inside(site, "fill")
        site.run("backup", folder / "sample.backup")
        schema = site.run("spectacular", "--format=openapi-json")
        for name, text in (("answers", inside(site, "read")), ("openapi", schema)):
            compact = json.dumps(json.loads(text), separators=(",", ":"))
            (folder / f"{name}.json.gz").write_bytes(gzip.compress(compact.encode(), mtime=0))


if __name__ == "__main__":
    record(RELEASES / sys.argv[1])
