"""What outlives a process. The drills take the scaled deployment apart under load."""

import json
import sqlite3
import threading
from datetime import UTC, datetime
from itertools import count

import httpx
import pytest

from tests.support.processes import eventually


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


def test_sqlite_too_refuses_to_rewrite_the_log(embedded):
    for change in (
        "UPDATE diversion_loggedevent SET actor = ''",
        "DELETE FROM diversion_loggedevent",
    ):
        with pytest.raises(sqlite3.IntegrityError, match="append-only"):
            embedded.query(change)
