import os
import re
import subprocess
import sys

from tests.support.installation import PROGRAMS, ROOT
from tests.support.processes import Process


def test_the_integrators_examples_run_as_they_are_written(embedded):
    blocks = re.findall(
        r"^```(?:sh|python)\n(.*?)^```", (ROOT / "docs/api.md").read_text(), re.M | re.S
    )
    start, curl, python, socket = blocks
    server = embedded.serve()
    env = embedded.env | {"PATH": f"{PROGRAMS}{os.pathsep}{os.environ['PATH']}"}

    def run(*command):
        return subprocess.run(command, env=env, check=True, capture_output=True, text=True).stdout

    start = start.replace("http://127.0.0.1:8000", server.url)
    env["TOKEN"], env["API"] = run("sh", "-ec", f"{start}echo $TOKEN $API").split()[-2:]
    answers = run("sh", "-ec", curl)
    assert (answers.count('"outcome":"accepted"'), "<HospitalStatus" in answers) == (2, True)
    assert "Grand View came off Divert." in run(sys.executable, "-c", python)

    embedded.processes.append(watcher := Process([sys.executable, "-c", socket], env=env))
    watcher.wait_for("snapshot")
    server.set("bucks", "gvh", "closed")
    watcher.wait_for("change Grand View Hospital not open")
