"""Undoing a clearing costs nothing and gains nothing."""

from datetime import timedelta

import pytest
from msgspec.structs import replace

from diversion.policy.events import Kind
from diversion.policy.records import Form
from diversion.policy.requests import ForceOpen, UndoClear
from diversion.policy.state import UNDO_WINDOW
from regions.roles import Role
from tests.support.bench import OFFICER, Bench
from tests.support.plans import CAP, ROTATION

LIMIT = "kind: time-limit, statuses: [divert], length: 1h"
SOON = timedelta(seconds=20)


def undo(bench, facility="ash", status="divert", after=SOON):
    return bench.wait(after).ask(UndoClear(Role.HOSPITAL, facility, status))


def diverted_and_cleared(*rules, clock="09:30"):
    bench = Bench(*rules)
    bench.set("ash")
    bench.at(clock).clear("ash")
    return bench


def test_an_undo_leaves_the_state_as_if_nothing_had_been_cleared():
    bench = Bench(
        LIMIT,
        "kind: update-due, statuses: [divert], every: 40m",
        "kind: cool-down, statuses: [divert], length: 30m",
        "kind: budget, statuses: [divert], allowance: 55m, per: 9h",
    )
    bench.set("ash")
    bench.at("09:10").clear("ash")
    bench.at("10:00").set("ash", form=Form("ED full", "R. Quill"))
    before = bench.at("10:30").state
    bench.clear("ash")
    decision = undo(bench, after=UNDO_WINDOW)
    assert (decision.outcome, "until 10:45" in decision.message) == ("accepted", True)
    key = "ash", "divert"
    assert bench.state.episodes[key] == replace(before.episodes[key], restored=bench.now)
    assert bench.state.past == before.past
    assert bench.at("12:00").times_of(Kind.EXPIRED) == ["10:45"]


def test_an_undo_is_refused_after_the_window():
    bench = diverted_and_cleared()
    decision = undo(bench, after=UNDO_WINDOW + timedelta(seconds=1))
    assert (decision.outcome, "too late" in decision.message) == ("refused", True)


def test_an_undo_is_refused_if_the_status_would_have_expired():
    decision = undo(diverted_and_cleared(LIMIT, clock="09:59:50"))
    assert (decision.outcome, decision.rule) == ("refused", "time-limit")
    assert "would have expired at 10:00" in decision.message


def test_only_a_clearing_by_a_person_can_be_undone_and_only_once():
    bench = Bench(LIMIT)
    bench.set("ash")
    assert "no person has just ended" in undo(bench.at("10:00")).message
    bench.set("ash")
    bench.clear("ash")
    assert [undo(bench).outcome, undo(bench).outcome] == ["accepted", "refused"]


@pytest.mark.parametrize("cleared_too", [False, True])
def test_an_undo_is_refused_after_another_change_on_the_line(cleared_too):
    bench = diverted_and_cleared()
    bench.set("ash", "caution")
    if cleared_too:
        bench.clear("ash", "caution")
    assert "has made another change since" in undo(bench).message


def test_a_change_on_another_line_is_no_bar():
    bench = diverted_and_cleared()
    bench.set("ash", "no-ct")
    assert undo(bench).outcome == "accepted"


def test_an_undo_is_refused_after_a_new_plan():
    bench = diverted_and_cleared()
    bench.publish(LIMIT)
    assert undo(bench).outcome == "refused"


@pytest.mark.parametrize(
    "exceeded", ["refuse", "await-approval", "open-all, condition: all-open, lasts: 1h"]
)
def test_an_undo_is_refused_if_another_hospital_has_taken_the_room(exceeded):
    bench = diverted_and_cleared(f"{CAP}, limit: 1, when_exceeded: {exceeded}")
    bench.set("birch")
    decision = undo(bench)
    assert (decision.outcome, decision.rule) == ("refused", "cap")
    assert "has since taken the room" in decision.message
    assert bench.board == {"birch:divert"}


@pytest.mark.parametrize("facility", ["ash", "birch"])
def test_a_sector_that_an_approval_had_overfilled_needs_no_second_approval(facility):
    bench = Bench(f"{CAP}, limit: 1, when_exceeded: await-approval")
    bench.set_each("ash", "birch")
    bench.approve("birch")
    bench.at("09:30").clear(facility)
    assert undo(bench, facility).outcome == "accepted"
    assert bench.board == {"ash:divert", "birch:divert"}


def test_a_forced_opening_or_a_bar_treats_an_undo_like_any_request():
    bench = diverted_and_cleared("kind: override, force_open: 1h")
    bench.ask(ForceOpen(OFFICER, "ash", timedelta(minutes=10), "Needed"))
    assert (undo(bench).outcome, bench.flags) == ("overridden", {"ash:forced-open"})
    assert bench.at("09:40").board == {"ash:divert"}

    bench = diverted_and_cleared("kind: preclude, status: closed, bars: [divert]")
    bench.set("birch", "closed")
    decision = undo(bench)
    assert (decision.outcome, decision.rule) == ("refused", "preclude")


def test_a_suspension_that_ended_meanwhile_no_longer_holds_the_status():
    bench = Bench("kind: suspend, condition: storm, statuses: [divert]")
    bench.start("storm")
    bench.set("ash")
    bench.at("09:30").clear("ash")
    bench.end("storm")
    assert (undo(bench).outcome, bench.board) == ("accepted", {"ash:divert"})


@pytest.mark.parametrize("facility", ["ash", "birch", "cedar", "dogwood"])
def test_a_rotation_gets_its_order_and_its_turns_back(facility):
    bench = Bench(f"{ROTATION}, limit: 3, keeps_place: 1s")
    bench.set_each("ash", "birch", "cedar", "dogwood")
    before = bench.at("09:30").state.episodes
    bench.clear(facility)
    undo(bench, facility)
    after = bench.state.episodes
    assert {key: replace(episode, restored=None) for key, episode in after.items()} == before
    assert bench.conditions == {"north:rotation"}


def test_a_rotation_that_does_not_start_again_holds_nobody():
    bench = Bench(f"{ROTATION}, limit: 1, starts_at: 3, ends_at: 1")
    bench.set_each("ash", "birch", "cedar")
    bench.at("09:30").clear("ash")
    bench.clear("birch")
    undo(bench, "birch")
    assert (bench.board, bench.conditions) == ({"birch:divert", "cedar:divert"}, set())


def test_a_turn_that_ended_meanwhile_is_not_served_again():
    bench = Bench(f"{ROTATION}, limit: 1")
    bench.set_each("ash", "birch")
    bench.at("09:59:50").clear("ash")
    assert (undo(bench).outcome, bench.board) == ("accepted", {"ash:divert"})


def test_an_outage_and_what_a_closure_implies_come_back():
    bench = Bench("kind: implies, status: closed, implies: [no-trauma]")
    for status in ("no-ct", "closed"):
        bench.set("ash", status)
    before = bench.board, bench.flags
    for status in ("no-ct", "closed"):
        bench.clear("ash", status)
        undo(bench, status=status)
    assert (bench.board, bench.flags) == before
