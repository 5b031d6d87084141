"""Each part of the scaled deployment is killed, frozen and restarted, under a stream of requests.

The drills share one installation, with two web servers, and check the same things after each.
"""

import json
import signal
import threading
import time
import uuid
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from itertools import count
from random import Random

import httpx
import psutil
import pytest
import redis
from websockets import WebSocketException

from tests.support import shifted_clock
from tests.support.installation import Installation, honoured, next_message
from tests.support.jobs import ASYNC, await_job, job_processes
from tests.support.plans import CAP
from tests.support.processes import eventually
from tests.support.servers import Postgres, Redis

MEMBERS, LIMIT = ["ash", "birch", "cedar", "dogwood"], 2
NAMED = {"redis": "push", "postgres": "database", "worker": "timers", "beat": "timers"}


class Drill:
    def __init__(self, site, postgres, cache):
        self.site, self.postgres, self.cache = site, postgres, cache
        self.servers = [site.serve(), site.serve()]
        self.celery = dict(zip(("worker", "beat"), site.start_celery(), strict=True))
        self.answers, self.heard, self.faults, self.over = [], [[], []], [], threading.Event()
        jobs = [(job, number) for job in (self._ask, self._watch) for number in (0, 1)]
        self.threads = [threading.Thread(target=self._run, args=job, daemon=True) for job in jobs]

    def _run(self, job, number):
        try:
            job(number)
        except Exception as error:
            self.faults.append(error)

    def _ask(self, first_choice):
        """As a careful client does: the same key again, on either server, until it is answered."""
        chance = Random(first_choice)
        while not self.over.wait(0.4):
            key, path = uuid.uuid4().hex, f"facilities/{chance.choice(MEMBERS)}/statuses/"
            request = "POST", "test", path
            body = {"status": "divert" if chance.random() < 0.7 else "caution", "reason": key}
            for attempt in count(first_choice):
                with suppress(httpx.TransportError):
                    options = {"json": body, "headers": {"Idempotency-Key": key}, "timeout": 3}
                    answer = self.servers[attempt % 2].call(*request, **options)
                    if answer.status_code != 503:
                        break
                if self.over.wait(0.2):
                    return
            assert answer.status_code in (200, 409), answer.text
            self.answers.append((datetime.now(UTC), key, answer.json()))

    def _watch(self, number):
        while not self.over.wait(0.2):
            with (
                suppress(OSError, WebSocketException),
                self.servers[number].socket("test") as socket,
            ):
                rows = {}
                while not self.over.is_set():
                    message = json.loads(socket.recv(10))
                    rows |= {row["slug"]: row for row in message.get("facilities", ())}
                    stamp = datetime.fromisoformat(message["time"])
                    self.heard[number].append(
                        (stamp, message["revision"], honoured({"facilities": rows.values()}))
                    )

    def process(self, part):
        servers = {"redis": self.cache, "postgres": self.postgres, "daphne": self.servers[0]}
        return servers[part].process if part in servers else self.celery[part]

    def restart(self, part):
        if part in self.celery:
            [self.celery[part]] = self.site.start_celery([part])
        elif part == "daphne":
            self.servers[0] = self.site.serve(self.servers[0].port)
        else:
            (self.cache if part == "redis" else self.postgres).start()

    @contextmanager
    def without(self, part, fault="killed"):
        process = self.process(part)
        process.kill() if fault == "killed" else process.signal(signal.SIGSTOP)
        try:
            yield
        finally:
            self.restart(part) if fault == "killed" else process.signal(signal.SIGCONT)

    def await_service(self, screens=(0, 1)):
        """More requests are answered, and these screens show them."""
        wanted = len(self.answers) + 3
        eventually(lambda: len(self.answers) >= wanted or self.faults, "requests to be answered")
        revision = self.answers[-1][2]["revision"]
        for number in screens:
            heard = self.heard[number]
            eventually(lambda: heard and heard[-1][1] >= revision, "a screen to follow")  # noqa: B023

    def check(self):
        for server in self.servers:
            server.await_health()
        self.await_service()
        answers, heard = (
            list(self.answers),
            [message for screen in self.heard for message in screen],
        )
        events = self.servers[1].events("test")
        assert self.faults == []
        assert [event["revision"] for event in events] == list(range(1, len(events) + 1))

        keys = [
            e["record"]["form"]["reason"] for e in events if e["kind"] in ("declared", "renewed")
        ]
        assert len(keys) == len(set(keys)), "a change was doubled"
        accepted = {key for _, key, verdict in answers if verdict["outcome"] == "accepted"}
        assert accepted <= set(keys), "an acknowledged change was lost"

        boards, board = {}, set()
        for event in events:
            entry = {f"{event['scope']}:{event['status']}"}
            board = board | entry if event["kind"] == "declared" else board
            board = board - entry if event["kind"] in ("replaced", "expired") else board
            boards[event["revision"]] = board
            assert sum(entry.endswith(":divert") for entry in board) <= LIMIT, "the cap was passed"

        # A page marks itself stale 10 seconds after the time in its last message. So it is right or
        # stale within 15 if every message was true at its own time.
        for stamp, revision, shown in heard:
            assert shown == boards[revision]
            assert revision >= max((v["revision"] for at, _, v in answers if at < stamp), default=0)


@pytest.fixture(scope="module")
def running(templates, tmp_path_factory):
    with Postgres() as postgres, Redis() as cache:
        addresses = {"DATABASE_URL": postgres.url("postgres"), "REDIS_URL": cache.url}
        with Installation(tmp_path_factory.mktemp("drills") / "data", **addresses) as site:
            site.env[shifted_clock.VARIABLE] = str(site.folder.parent / "shift")
            postgres.restore("postgres", templates.migrated_dump())
            site.load(
                f"{CAP}, limit: {LIMIT}, when_exceeded: refuse",
                "kind: time-limit, statuses: [no-ct], length: 2s",
            )
            token = site.run("create_token", "--region=test", "--role=dispatcher").strip()
            site.tokens = {"test": {"dispatcher": token, "viewer": token}}
            drill = Drill(site, postgres, cache)
            for thread in drill.threads:
                thread.start()
            drill.check()
            yield drill
            drill.over.set()
            for thread in drill.threads:
                thread.join()


@pytest.mark.parametrize("fault", ["killed", "frozen"])
@pytest.mark.parametrize("part", ["redis", "postgres", "worker", "beat", "daphne"])
def test_a_part_fails_is_named_and_comes_back(running, part, fault):
    with running.without(part, fault):
        if part in NAMED:
            running.servers[1].await_failure(NAMED[part])
            assert running.servers[1].http.get("/healthz").status_code == 503
        if part != "postgres":
            running.await_service(screens=[1] if part == "daphne" else [0, 1])
        elif fault == "killed":
            assert running.servers[1].set("test", "elm", "caution").status_code == 503
    running.check()


def test_redis_is_flushed_and_two_beats_run(running):
    [second] = running.site.start_celery(["beat"])
    for _ in range(3):
        with redis.Redis(port=running.cache.port, host="127.0.0.1") as client:
            client.flushall()
        running.servers[0].set("test", "elm", "no-ct", reason=uuid.uuid4().hex)
        time.sleep(2.5)
    running.check()
    second.kill()


def test_with_redis_and_celery_gone_statuses_are_set_expire_and_reach_screens(running):
    with running.without("worker"), running.without("beat"), running.without("redis"):
        revision = running.servers[0].set("test", "elm", "no-ct", reason="Alone").json()["revision"]
        heard = running.heard[1]
        eventually(
            lambda: heard[-1][1] > revision and "elm:no-ct" not in heard[-1][2], "the expiry"
        )
        running.await_service()
        running.servers[0].await_health(["timers", "push"])
    running.check()


def await_faults(socket, faults):
    eventually(lambda: next_message(socket, "heartbeat")["faults"] == faults, f"{faults} on screen")


def test_the_clock_jumps_a_day_and_back_and_nothing_is_dated_by_it(running):
    site = running.site
    with (
        running.servers[1].socket("test") as socket,
        shifted_clock.shifted(site, timedelta(days=1)),
    ):
        await_faults(socket, ["clock"])
        for server in running.servers:
            server.await_failure("clock")
        assert running.servers[0].board("test")["faults"] == ["clock"]
        # A worker, a web process and a command all start during the jump.
        with running.without("worker"), running.without("daphne"):
            site.run("create_token", "--region=test", "--role=viewer")
        running.await_service()
        assert running.servers[0].set("test", "elm", "no-ct", reason="Jumped").status_code == 200
        heard = running.heard[0]
        eventually(lambda: "elm:no-ct" not in heard[-1][2], "the expiry")
    running.check()
    for table, column in [("diversion_loggedevent", "recorded"), ("regions_auditentry", "time")]:
        assert site.query(f"SELECT * FROM {table} WHERE {column} > clock_timestamp()") == []


def test_an_admins_jobs_pile_up_and_their_worker_dies(running):
    site, server = running.site, running.servers[1]
    site.tokens["test"]["admin"] = site.run("create_token", "--region=test", "--role=admin").strip()
    site.env["STATUSBOARD_JOB_SPARE"] = "true"
    [worker] = site.start_celery(["jobs"])
    site.env["STATUSBOARD_JOB_SPARE"] = "false"
    [spare] = eventually(lambda: job_processes(worker), "the worker to be ready")
    spare.suspend()

    def start(path, **options):
        return server.call("POST", "test", path, "admin", ASYNC, **options).json()

    stuck = start("admin/draft/check/")
    await_job(server, stuck, "running")
    roster = "name\n" + "".join(f"Hospital {number}\n" for number in range(76_000))
    others = [
        start("admin/roster/", files={"file": ("a.csv", roster)}),
        start("admin/draft/check/"),
    ]
    running.await_service()
    for job in others:
        await_job(server, job, "done")
    running.check()

    worker.kill()
    assert await_job(server, start("admin/draft/check/"), "done")
    assert "Nothing was changed" in await_job(server, stuck, "failed")["error"]
    running.check()


def test_postgresql_turns_read_only_as_hosted_ones_do_when_full(running):
    def set_read_only(value):
        running.postgres.execute(f"ALTER SYSTEM SET default_transaction_read_only = {value}")
        running.postgres.execute("SELECT pg_reload_conf()")

    server = running.servers[1]
    set_read_only("on")
    try:
        server.await_failure("database")
        refusal = server.set("test", "elm", "caution", reason="Read-only")
        assert refusal.status_code == 503
        assert "was not saved" in refusal.json()["detail"]
    finally:
        set_read_only("off")
    running.check()


def test_the_disk_of_an_embedded_installation_fills_and_is_cleared(embedded):
    server = embedded.serve()
    server.await_health()
    server.set("test", "ash", "divert")
    process = psutil.Process(server.process.child.pid)
    limits = process.rlimit(psutil.RLIMIT_FSIZE)
    before = server.events("test")

    # With this limit, the process can write to no file.
    process.rlimit(psutil.RLIMIT_FSIZE, (0, limits[1]))
    server.await_failure("database")
    refusal = server.set("test", "birch", "divert")
    assert refusal.status_code == 503
    assert "was not saved" in refusal.json()["detail"]
    assert honoured(server.board("test")) == {"ash:divert"}
    assert server.call("GET", "test", "reports/hours/").status_code == 200
    check = server.call("POST", "test", "admin/draft/check/", "admin")
    assert (check.status_code, "disk may be full" in check.json()["detail"]) == (503, True)
    with server.socket("test") as socket:
        assert next_message(socket)["faults"] == ["database"]
        process.rlimit(psutil.RLIMIT_FSIZE, limits)
        await_faults(socket, [])

    server.await_health()
    assert server.events("test") == before
    assert server.set("test", "birch", "divert").status_code == 200
    assert embedded.query("PRAGMA integrity_check") == [("ok",)]


def test_a_server_starts_a_day_ahead_and_the_operator_brings_it_back(embedded):
    embedded.env[shifted_clock.VARIABLE] = str(embedded.folder.parent / "shift")
    embedded.load("kind: time-limit, statuses: [divert], length: 2h")
    with shifted_clock.shifted(embedded, timedelta(days=1)):
        server = embedded.serve()
        server.await_health()
        server.set("test", "ash", "divert")
    server.await_health(["clock"])

    assert "Nothing was changed" in embedded.run("correct_clock")
    assert server.failing_parts() == ["clock"]
    assert "Ash: Divert until" in embedded.run("correct_clock", "--confirm")
    server.await_health()
    board = server.board("test")
    expires = datetime.fromisoformat(board["facilities"][0]["statuses"][0]["expires"])
    assert board["faults"] == []
    assert timedelta(hours=1) < expires - datetime.now(UTC) <= timedelta(hours=2)
