"""Simultaneous requests through two web processes, on SQLite and on PostgreSQL."""

import threading
from concurrent.futures import ThreadPoolExecutor

from tests.support.installation import honoured
from tests.support.plans import CAP, named_plan


def at_once(calls):
    gate = threading.Barrier(len(calls))

    def run(call):
        gate.wait()
        return call()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(run, calls))


def test_no_cap_is_passed_when_all_ten_grouped_hospitals_ask_at_once(installation):
    servers, plan = [installation.serve(), installation.serve()], named_plan("rhode-island")
    grouped = sorted({member for sector in plan.sectors for member in sector.members})
    assert len(grouped) == 10
    responses = at_once(
        [
            lambda facility=facility, n=n: servers[n % 2].set("rhode-island", facility, "diverting")
            for n, facility in enumerate(grouped)
        ]
    )
    assert {response.status_code for response in responses} <= {200, 409}

    # Each answer names the revision that its commit ended on: every board that ever existed.
    commits = {response.json()["revision"] for response in responses}
    assert len(commits) == 10
    diverting, events = set(), servers[0].events("rhode-island")
    for event in events:
        if event["kind"] == "declared":
            diverting.add(event["scope"])
        elif event["kind"] == "ended":
            diverting.remove(event["scope"])
        if event["revision"] in commits:
            for sector, limit in (("northern", 2), ("southern", 1)):
                assert len(diverting & set(plan.sector[sector].members)) <= limit
    assert [event["revision"] for event in events] == list(range(1, max(commits) + 1))
    assert [event["time"] for event in events] == sorted(event["time"] for event in events)
    board = servers[1].board("rhode-island")
    assert (honoured(board), len(board["conditions"])) == (set(), 2)


def test_the_last_slot_goes_to_one_hospital_and_a_repeated_key_acts_once(installation):
    installation.load(f"{CAP}, limit: 1, when_exceeded: refuse")
    servers, members = (
        [installation.serve(), installation.serve()],
        ["ash", "birch", "cedar", "dogwood"],
    )
    for round_number in range(5):
        responses = at_once(
            [
                lambda s=server, f=facility, key=f"{round_number} {facility}": s.set(
                    "test", f, "divert", headers={"Idempotency-Key": key}
                )
                for facility in members
                for server in servers
            ]
        )
        assert sorted(response.status_code for response in responses) == [200] * 2 + [409] * 6
        assert [r.json() for r in responses[::2]] == [r.json() for r in responses[1::2]]
        [winner] = honoured(servers[0].board("test"))
        servers[0].clear("test", *winner.split(":"))
