"""The board's restrictions say what the engine would do with a request."""

from datetime import timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from diversion.board.restrictions import restrictions
from diversion.policy.engine import decide
from diversion.policy.requests import SetStatus
from regions.roles import Role
from tests.support.bench import OFFICER, Bench
from tests.support.plans import CAP, CROSSED, SHIPPED
from tests.support.strategies import WAITS, any_request, focuses

COOL_DOWN = "kind: cool-down, statuses: [divert], length: 30m"
BUDGET = "kind: budget, statuses: [divert], allowance: 1h"
INSTANT = timedelta(microseconds=1)


def listed(bench):
    return [
        (row.status, " ".join(row.facilities), row.outcome, row.message)
        for row in restrictions(bench.plan, bench.state)
    ]


def check_against_the_engine(bench, facilities):
    """Compare now, and on both sides of each `until` that comes before the next revision."""
    plan, state = bench.plan, bench.state
    rows = restrictions(plan, state)
    ends = {row.until for row in rows if row.until}
    moments = {bench.now, *ends, *(end - INSTANT for end in ends)}
    for moment in moments:
        if moment < state.as_of or (state.next_deadline and moment >= state.next_deadline):
            continue
        standing = [row for row in rows if row.until is None or row.until > moment]
        for key in ((facility, status) for facility in facilities for status in plan.status):
            found = [r.outcome for r in standing if r.status == key[1] and key[0] in r.facilities]
            episode = state.episodes.get(key)
            if (episode and episode.declared) or not plan.may_hold(*key):
                assert not found
                continue
            outcome = decide(plan, state, SetStatus(Role.HOSPITAL, *key), moment).decision.outcome
            assert found[:1] == ([outcome] if outcome in ("refused", "pending") else []), key


@pytest.mark.parametrize("name", [*SHIPPED, *CROSSED])
@settings(max_examples=8)
@given(data=st.data())
def test_restrictions_agree_with_the_engine_until_the_next_revision(name, data):
    bench = Bench(plan=name)
    focus = data.draw(focuses(bench.plan))
    for _ in range(6):
        for _ in range(3):
            bench.ask(data.draw(any_request(bench.plan, bench.state, focus, bench.now)))
        bench.wait(data.draw(WAITS))
        check_against_the_engine(bench, {facility for facility, _ in focus})


@pytest.mark.parametrize("per", ["3h", "calendar-day"])
@settings(max_examples=25)
@given(minutes=st.lists(st.sampled_from([5, 20, 30, 60, 90]), min_size=8, max_size=8))
def test_a_budget_comes_back_exactly_when_its_restriction_says(per, minutes):
    bench = Bench(f"{BUDGET}, per: {per}, when_spent: await-approval, grant: 20m")
    for diverting, resting in zip(minutes[::2], minutes[1::2], strict=True):
        bench.set("ash")
        bench.approve("ash")
        bench.wait(timedelta(minutes=diverting)).clear("ash")
        check_against_the_engine(bench, ["ash"])
        bench.wait(timedelta(minutes=resting))


def test_a_refusal_comes_before_the_need_for_approval_that_outlasts_it():
    bench = Bench(f"{CAP}, limit: 1, when_exceeded: await-approval", COOL_DOWN)
    assert listed(bench) == []
    bench.set("cedar")
    bench.at("09:10").clear("cedar")
    bench.set("ash")
    assert listed(bench) == [
        ("divert", "cedar", "refused", "Cool-down until 09:40."),
        ("divert", "birch cedar dogwood", "pending", "North is at its limit of 1."),
    ]
    check_against_the_engine(bench, bench.plan.departments)


def test_a_status_with_no_rule_is_restricted_if_it_would_replace_a_reserved_one():
    bench = Bench("kind: eligibility, statuses: [divert], roles: [duty-officer]")
    bench.set("ash", role=OFFICER)
    assert ("caution", "ash", "refused") in [row[:3] for row in listed(bench)]
    check_against_the_engine(bench, bench.plan.departments)


def test_the_board_has_the_queue_and_the_powers_that_the_desk_gives(cast):
    stage = cast.region(
        f"{CAP}, limit: 1, when_exceeded: await-approval", "kind: override, force_open: 1h"
    )
    stage.set("ash")
    stage.set("birch")
    board = stage.api("viewer").get("board/")
    assert [request["rivals"] for request in board["queue"]] == [["ash"]]
    assert [row["outcome"] for row in board["restrictions"]] == ["pending"]
    assert list(board["powers"]) == ["admin", "dispatcher", "duty-officer"]
    for role, powers in board["powers"].items():
        desk = stage.api(role).get("desk/")
        assert (desk["queue"], desk["powers"]) == (board["queue"], powers)
