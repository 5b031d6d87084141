"""Real installations, driven from outside through their commands, HTTP and WebSocket."""

import fcntl
import json
import os
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import uuid
from contextlib import closing, contextmanager
from pathlib import Path

import httpx
import psycopg
import yaml
from websockets.sync.client import connect

from tests.support.launcher import Fork
from tests.support.plans import calm_zone, plan_text
from tests.support.processes import PATIENCE, Process, eventually, free_port

ROOT = Path(__file__).resolve().parents[2]
PROGRAMS = Path(sys.executable).parent
PASSWORD = "a long way round"
FORM = {"reason": "ED full", "authorized_by": "R. Quill"}
# Asking for /healthz ten times a second would take a fifth of a core.
HEALTH_PAUSE = 0.4


class Installation:
    def __init__(self, folder, programs=PROGRAMS, **variables):
        self.folder, self.programs, self.processes = folder, programs, []
        inherited = {"DATABASE_URL", "DJANGO_SETTINGS_MODULE"}
        self.env = {name: value for name, value in os.environ.items() if name not in inherited}
        self.env |= {"STATUSBOARD_DATA": str(folder), "PYTHONUNBUFFERED": "1", **variables}
        self.options = {"env": self.env, "cwd": folder.parent}
        self.tokens, self.forked, self.quiet = {}, programs == PROGRAMS, False

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for process in self.processes:
            process.kill()
            if not self.quiet:
                print(process.output())

    def attempt(self, *arguments, typed=""):
        command = [str(part) for part in (self.programs / "statusboard", *arguments)]
        if not self.forked:
            return subprocess.run(
                command, input=typed, capture_output=True, text=True, **self.options
            )
        with tempfile.TemporaryDirectory() as folder:
            streams = [Path(folder, name) for name in ("in", "out", "err")]
            for path, text in zip(streams, (typed, "", ""), strict=True):
                path.write_text(text)
            code = Fork(command, streams=streams, **self.options).wait()
            return subprocess.CompletedProcess(command, code, *(p.read_text() for p in streams[1:]))

    def run(self, *arguments, typed=""):
        done = self.attempt(*arguments, typed=typed)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def start(self, program, *arguments):
        self.processes.append(
            Process([self.programs / program, *arguments], self.forked, **self.options)
        )
        return self.processes[-1]

    def serve(self, port=None, command=("serve",)):
        port = port or free_port()
        process = self.start("statusboard", *command, "--port", port).wait_for(f":{port}/")
        return Server(self, process, port)

    def start_celery(self, names=("worker", "beat")):
        """With the very commands of docker-compose.yml."""
        services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
        return [self.start(*services[name]["command"]) for name in names]

    def load(self, *rules, **parts):
        """Publish a new version of the plan of the region `test`."""
        path = self.folder.parent / "test.yaml"
        path.write_text(plan_text(*rules, time_zone=calm_zone(), **parts))
        self.run("load_plan", path)

    def query(self, statement):
        """Read the database directly, since a read through the product would catch up first."""
        if url := self.env.get("DATABASE_URL"):
            connection = psycopg.connect(url)
        else:
            connection = sqlite3.connect(self.folder / "statusboard.sqlite3", timeout=PATIENCE)
        with closing(connection):
            return connection.execute(statement).fetchall()


class Server:
    def __init__(self, installation, process, port):
        self.installation, self.process, self.port = installation, process, port
        self.url = f"http://127.0.0.1:{port}"
        self.http = httpx.Client(base_url=self.url, timeout=PATIENCE, trust_env=False)

    def credentials(self, region, role):
        return {"Authorization": f"Bearer {self.installation.tokens[region][role]}"}

    def call(self, method, region, path, role="dispatcher", headers=None, **options):
        headers = self.credentials(region, role) | (headers or {})
        address = f"/api/v1/regions/{region}/{path}"
        return self.http.request(method, address, headers=headers, **options)

    def set(self, region, facility, status, headers=None, **body):
        path, body = f"facilities/{facility}/statuses/", {"status": status, **FORM, **body}
        return self.call("POST", region, path, headers=headers, json=body)

    def clear(self, region, facility, status):
        return self.call("DELETE", region, f"facilities/{facility}/statuses/{status}/")

    def board(self, region):
        return self.call("GET", region, "board/").json()

    def events(self, region):
        events = []
        while found := self.call("GET", region, f"events/?after={len(events)}&limit=1000").json()[
            "results"
        ]:
            events += found
        return events

    def socket(self, region, headers=None, **options):
        headers = self.credentials(region, "viewer") if headers is None else headers
        address = f"ws://127.0.0.1:{self.port}/ws/v1/regions/{region}/board/"
        options |= {"additional_headers": headers, "proxy": None, "open_timeout": PATIENCE}
        return connect(address, **options)

    def failing_parts(self):
        return self.http.get("/healthz").json()["failing"]

    def await_health(self, failing=()):
        """Wait until /healthz names just these parts."""
        self._await_named(lambda named: named == list(failing), failing)

    def await_failure(self, part):
        """Wait until /healthz names this part, whatever else it names."""
        self._await_named(lambda named: part in named, part)

    def _await_named(self, is_wanted, wanted):
        named = None

        def check():
            nonlocal named
            named = self.failing_parts()
            return is_wanted(named)

        try:
            eventually(check, f"/healthz to name {wanted}", pause=HEALTH_PAUSE)
        except AssertionError as error:
            error.add_note(f"It last named {named}.")
            raise


def next_message(socket, kind=None):
    def wanted():
        message = json.loads(socket.recv(PATIENCE))
        return kind in (None, message["type"]) and message

    return eventually(wanted, f"a {kind}")


def honoured(board):
    rows = board["facilities"]
    return {
        f"{row['slug']}:{s['status']}" for row in rows for s in row["statuses"] if s["honoured"]
    }


class Templates:
    """Installations with every region, user and token, set up once and copied for each test.

    Test processes that are given the same `shared` folder migrate each kind of database only once.
    """

    def __init__(self, folder, postgres, shared=None):
        self.folder, self.postgres, self.tokens = folder, postgres, {}
        self.shared = shared or folder
        self.has_migrated = False

    @contextmanager
    def _lock(self, name):
        with open(self.shared / f"{name}.lock", "w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield

    def migrated_dump(self):
        """Give the file of a dump of a PostgreSQL database that has just been migrated."""
        dump = self.shared / "migrated.dump"
        with self._lock("migrated"):
            if not dump.exists():
                name = f"fresh_{uuid.uuid4().hex}"
                self.postgres.execute(f"CREATE DATABASE {name}")
                variables = {"PYTHONPATH": str(ROOT), "DATABASE_URL": self.postgres.url(name)}
                Installation(self.folder / name, **variables).run("migrate")
                self.postgres.dump(name, self.folder / "unfinished.dump")
                (self.folder / "unfinished.dump").rename(dump)
        return dump

    def migrated_database(self):
        """Give the name of such a database on this process's server, to use as a template."""
        if not self.has_migrated:
            dump = self.migrated_dump()
            self.postgres.execute("CREATE DATABASE migrated")
            self.postgres.restore("migrated", dump)
            self.has_migrated = True
        return "migrated"

    def _seed(self, folder, **variables):
        """Fill a migrated installation, and give its tokens as JSON."""
        template = Installation(folder, PYTHONPATH=str(ROOT), **variables)
        code = "from tests.support.cast import seed; seed()"
        return template.run("shell", "--no-imports", "-c", code)

    def _prepare_embedded(self):
        if "embedded" in self.tokens:
            return
        original = self.shared / "embedded-template"
        tokens = self.shared / "embedded-tokens.json"
        with self._lock("embedded"):
            if not tokens.exists():
                Installation(original, PYTHONPATH=str(ROOT)).run("migrate")
                tokens.write_text(self._seed(original))
        # SQLite writes files beside a database that it reads, so each process has its own copy.
        shutil.copytree(original, self.folder / "embedded")
        self.tokens["embedded"] = json.loads(tokens.read_text())

    def _prepare_scaled(self):
        if "scaled" in self.tokens:
            return
        self.postgres.execute(f"CREATE DATABASE seeded TEMPLATE {self.migrated_database()}")
        tokens = self._seed(self.folder / "scaled", DATABASE_URL=self.postgres.url("seeded"))
        self.tokens["scaled"] = json.loads(tokens)

    def embedded(self, folder):
        self._prepare_embedded()
        shutil.copytree(self.folder / "embedded", folder)
        installation = Installation(folder)
        installation.tokens = self.tokens["embedded"]
        return installation

    def restore(self, installation):
        """Put the data back as it was, under a server that keeps running."""
        name = "statusboard.sqlite3"
        with (
            closing(sqlite3.connect(self.folder / "embedded" / name)) as template,
            closing(sqlite3.connect(installation.folder / name, timeout=PATIENCE)) as live,
        ):
            template.backup(live)

    def scaled(self, folder, redis):
        self._prepare_scaled()
        # The sessions are signed with the secret key in its folder.
        shutil.copytree(self.folder / "scaled", folder)
        name = f"copy_{uuid.uuid4().hex}"
        self.postgres.execute(f"CREATE DATABASE {name} TEMPLATE seeded")
        installation = Installation(
            folder, DATABASE_URL=self.postgres.url(name), REDIS_URL=redis.url
        )
        installation.tokens = self.tokens["scaled"]
        return installation
