"""From nothing to a served board, as an operator gets there."""

import subprocess
import sys
import sysconfig
from pathlib import Path

from tests.support.installation import ROOT, Installation
from tests.support.processes import eventually


def test_the_wheel_alone_serves_pages_scripts_and_plans(tmp_path):
    def run(*command):
        subprocess.run(command, check=True, cwd=tmp_path, capture_output=True)

    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT)
    run(sys.executable, "-m", "venv", "--without-pip", "venv")
    target = ["--python", tmp_path / "venv/bin/python"]
    run(
        sys.executable,
        "-m",
        "pip",
        *target,
        "install",
        "--no-deps",
        "--no-index",
        *tmp_path.glob("*.whl"),
    )
    # A plain path lends the dependencies, but not the hook that points to the checkout.
    [packages] = tmp_path.glob("venv/lib/*/site-packages")
    (packages / "lent.pth").write_text(sysconfig.get_path("purelib"))

    with Installation(tmp_path / "data", programs=tmp_path / "venv/bin") as site:
        assert "statusboard migrate" in site.attempt("serve").stderr
        site.run("migrate")
        where = site.run("shell", "--no-imports", "-c", "import regions; print(regions.__file__)")
        assert Path(where.strip()).is_relative_to(packages)
        site.run("load_plan", "bucks")
        token = site.run("create_token", "--region", "bucks", "--role", "dispatcher")
        site.tokens = {"bucks": {"dispatcher": token.strip()}}
        server = site.serve()
        server.await_health()
        assert server.set("bucks", "gvh", "divert").json()["outcome"] == "accepted"
        for address in ("/accounts/login/", "/static/js/board.js", "/api/v1/docs/"):
            assert server.http.get(address).status_code == 200
        taken = site.attempt("serve", "--port", str(server.port))
        assert (taken.returncode, "Cannot listen" in taken.stderr) == (1, True)


def test_replay_needs_no_database_and_writes_nothing(tmp_path):
    (tmp_path / "log.csv").write_text(
        "time,facility,action,status\n2026-01-05T09:00,gvh,set,divert"
    )
    site = Installation(tmp_path / "data", DATABASE_URL="postgres://127.0.0.1:1/none")
    assert "accepted" in site.run("replay", "bucks", "log.csv")
    assert not site.folder.exists()


def test_the_demo_is_lively_and_keeps_to_a_folder_of_its_own(tmp_path):
    with Installation(tmp_path / "data", DATABASE_URL="postgres://127.0.0.1:1/none") as site:
        server = site.serve(command=["demo"])
        assert "password demo" in server.process.output()
        assert [path.name for path in site.folder.iterdir()] == ["demo"]
        demo = Installation(site.folder / "demo")
        simulated = "SELECT count(*) FROM diversion_loggedevent WHERE actor LIKE '%(simulated)'"
        at_start = demo.query(simulated)
        assert at_start > [(0,)]
        eventually(lambda: demo.query(simulated) > at_start, "the simulator")
        assert "Traceback" not in server.process.output()
