"""Processes and servers that die, hang and come back."""

import json
import signal
import sqlite3
import threading
from datetime import UTC, datetime
from itertools import count

import httpx
import pytest

from tests.support.installation import Installation, honoured, next_message
from tests.support.processes import eventually
from tests.support.servers import Postgres


def test_after_a_kill_every_acknowledged_change_is_there(installation):
    server, acknowledged = installation.serve(), {}

    def keep_asking():
        for number in count():
            try:
                answer = server.set("test", "ash", "divert", reason=f"Request {number}").json()
            except httpx.TransportError:
                return
            acknowledged[answer["revision"]] = f"Request {number}"

    writer = threading.Thread(target=keep_asking)
    writer.start()
    eventually(lambda: len(acknowledged) >= 20, "twenty answers")
    server.process.kill()
    writer.join()

    events = installation.serve().events("test")
    stored = {event["revision"]: event["record"]["form"]["reason"] for event in events[1:]}
    assert acknowledged.items() <= stored.items()


def test_deadlines_missed_while_dead_are_recorded_at_their_true_times(installation):
    installation.load("kind: time-limit, statuses: [divert], length: 6s")
    server = installation.serve()
    server.set("test", "ash", "divert")
    server.process.kill()
    [(declared,)] = installation.query(
        "SELECT data FROM diversion_loggedevent WHERE kind = 'declared'"
    )
    record = (json.loads(declared) if isinstance(declared, str) else declared)["record"]
    deadline = datetime.fromisoformat(record["timers"][0]["at"])
    eventually(lambda: datetime.now(UTC) > deadline, "the deadline")

    restarted = datetime.now(UTC)
    server = installation.serve()
    expired = "SELECT 1 FROM diversion_loggedevent WHERE kind = 'expired'"
    eventually(lambda: installation.query(expired), "the expiry, with nobody looking")
    event = server.events("test")[-1]
    assert datetime.fromisoformat(event["time"]) == deadline
    assert datetime.fromisoformat(event["recorded"]) > restarted


def test_celery_alone_expires_a_status(scaled):
    scaled.load("kind: time-limit, statuses: [divert], length: 3s")
    server = scaled.serve()
    server.set("test", "ash", "divert")
    server.process.kill()
    scaled.start_celery()
    expired = "SELECT 1 FROM diversion_loggedevent WHERE kind = 'expired'"
    assert eventually(lambda: scaled.query(expired), "the expiry") == [(1,)]


def test_health_names_the_timers_until_celery_runs_and_again_when_beat_hangs(scaled):
    server = scaled.serve()
    server.await_health(["timers"])
    assert server.http.get("/healthz").status_code == 503
    _, beat = scaled.start_celery()
    server.await_health()
    assert server.http.get("/healthz").status_code == 200
    beat.signal(signal.SIGSTOP)
    server.await_health(["timers"])


@pytest.mark.parametrize("fault", ["killed", "hung"])
def test_without_redis_requests_work_and_heartbeats_carry_the_change(scaled, redis, fault):
    writer, reader = scaled.serve(), scaled.serve()
    with reader.socket("test") as socket:
        next_message(socket, "snapshot")
        redis.process.kill() if fault == "killed" else redis.process.signal(signal.SIGSTOP)
        revision = writer.set("test", "ash", "divert").json()["revision"]
        assert next_message(socket, "change")["revision"] == revision
        assert "push" in reader.failing_parts()
    redis.start() if fault == "killed" else redis.process.signal(signal.SIGCONT)
    eventually(lambda: "push" not in reader.failing_parts(), "the subscription to be made again")


def test_without_the_database_nothing_pretends_and_all_recovers(tmp_path):
    with (
        Postgres() as postgres,
        Installation(tmp_path / "data", DATABASE_URL=postgres.url("postgres")) as site,
    ):
        site.run("migrate")
        site.load()
        token = site.run("create_token", "--region=test", "--role=dispatcher").strip()
        site.tokens = {"test": {"dispatcher": token, "viewer": token}}
        server = site.serve()
        with server.socket("test") as socket:
            next_message(socket, "snapshot")
            postgres.stop()
            stopped = datetime.now(UTC)
            assert server.set("test", "ash", "divert").status_code == 503
            assert "database" in server.failing_parts()
            restarted = datetime.now(UTC)
            postgres.start()
            while (sent := datetime.fromisoformat(next_message(socket)["time"])) < restarted:
                assert (sent - stopped).total_seconds() < 2, "a heartbeat came with no database"
        server.await_health()
        assert honoured(server.board("test")) == set()


def test_sqlite_too_refuses_to_rewrite_the_log(embedded):
    for change in (
        "UPDATE diversion_loggedevent SET actor = ''",
        "DELETE FROM diversion_loggedevent",
    ):
        with pytest.raises(sqlite3.IntegrityError, match="append-only"):
            embedded.query(change)
