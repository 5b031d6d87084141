"""Only a person reopens a closure, and one that lapses is open nowhere until it is confirmed."""

import pytest

from diversion.policy import requests
from diversion.policy.availability import availability
from diversion.policy.events import Kind
from diversion.policy.records import Form
from regions.roles import Role
from tests.support.bench import OFFICER, Bench
from tests.support.plans import CAP, ROTATION, SMALL

ONE_LINE = [
    *SMALL["statuses"],
    {
        "slug": "no-power",
        "name": "No Power",
        "line": "ed",
        "colour": "red",
        "turns_away": "most",
        "outage": True,
    },
    {"slug": "shutdown", "name": "Shutdown", "line": "ed", "colour": "black", "turns_away": "all"},
]
LAPSES = "kind: time-limit, statuses: [closed], length: 1h"
FIRE = Form("Fire")


def plan_outage(bench, status, start="10:00", end="12:00"):
    times = bench.time(start), bench.time(end)
    return bench.ask(requests.PlanOutage(Role.HOSPITAL, "ash", status, *times, Form("Service")))


def state_of(bench):
    return availability(bench.plan, bench.state, "ash").state


@pytest.mark.parametrize("status", ["no-power", "shutdown", "closed"])
def test_a_planned_outage_neither_replaces_nor_shortens_nor_rewrites_a_closure(status):
    bench = Bench(statuses=ONE_LINE)
    plan_outage(bench, status)
    bench.set("ash", "closed", form=FIRE)
    bench.at("23:00")
    assert bench.board == {"ash:closed"}
    assert bench.state.episodes["ash", "closed"].form.reason == "Fire"
    assert bench.state.planned == {}
    assert bench.times_of(Kind.RENEWED) == []


def test_a_planned_outage_that_a_closure_held_up_starts_when_a_person_ends_the_closure():
    bench = Bench("kind: threshold, statuses: [closed], notice: c, message: C", statuses=ONE_LINE)
    plan_outage(bench, "shutdown")
    bench.set("ash", "closed")
    decision = bench.at("11:00").clear("ash", "closed")
    assert bench.board == {"ash:shutdown"}
    assert "puts Ash on Shutdown" in decision.message
    assert state_of(bench.at("12:00")) == "unconfirmed"


def test_a_planned_outage_waits_for_a_lapsed_closure_to_be_confirmed():
    bench = Bench(LAPSES, statuses=ONE_LINE)
    plan_outage(bench, "no-power", start="10:30")
    bench.set("ash", "closed")
    assert state_of(bench.at("11:00")) == "unconfirmed"
    assert "ash:outage" in bench.flags
    bench.ask(requests.Confirm(Role.HOSPITAL, "ash"))
    assert bench.board == {"ash:no-power"}


def test_a_planned_outage_keeps_the_reason_of_one_that_is_running():
    bench = Bench()
    plan_outage(bench, "no-ct")
    bench.set("ash", "no-ct", form=Form("Tube failed"))
    assert bench.at("13:00").state.episodes["ash", "no-ct"].form.reason == "Tube failed"


def test_a_planned_outage_keeps_the_reason_and_open_end_of_one_that_awaits_approval():
    bench = Bench(
        "kind: cap, sector: north, statuses: [no-ct], limit: 0, when_exceeded: await-approval"
    )
    plan_outage(bench, "no-ct")
    bench.at("09:50").set("ash", "no-ct", form=Form("Tube failed"))
    waiting = bench.at("10:00").state.pending["ash", "no-ct"]
    assert (waiting.form.reason, waiting.planned_end) == ("Tube failed", None)


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("kind: time-limit, statuses: [no-ct], length: 1h, then: caution", "closed"),
        (f"{LAPSES}, then: caution", "unconfirmed"),
        (
            "kind: offload-trigger, units: 1, waiting: 20m, status: divert, action: set, notice: q",
            "closed",
        ),
    ],
)
def test_a_status_that_a_rule_asks_for_does_not_reopen_a_closure(rule, expected):
    bench = Bench(rule)
    bench.set("ash", "no-ct")
    bench.set("ash", "closed")
    bench.ask(requests.UnitsWaiting(Role.CREW, "ash", (bench.now,)))
    assert state_of(bench.at("11:00")) == expected
    refusal = next(event for event in bench.events if event.kind is Kind.REFUSED)
    assert "only a person can end" in refusal.note


def test_a_lapsed_closure_cannot_be_forced_open():
    bench = Bench(LAPSES, "kind: override, force_open: 1h")
    bench.set("ash", "closed")
    length = bench.time("10:00") - bench.time("09:00")
    decision = bench.at("10:00").ask(requests.ForceOpen(OFFICER, "ash", length, "Needed"))
    assert decision.outcome == "refused"


def test_a_sector_stays_uncovered_until_a_lapsed_closure_is_confirmed():
    bench = Bench(LAPSES)
    bench.set("ash", "closed")
    bench.set("birch", "no-trauma")
    assert ("sector-uncovered", "trauma") in bench.at("10:30").state.notices
    confirmation = bench.ask(requests.Confirm(Role.HOSPITAL, "ash"))
    assert confirmation.message == "Ash confirms that its expired closure is over."
    assert bench.times_of(Kind.NOTICE_ENDED) == ["10:30"]


def test_an_outage_uncovers_a_specialty_even_after_its_diversion_has_run_out():
    broken = [status | {"outage": status["slug"] == "no-trauma"} for status in SMALL["statuses"]]
    bench = Bench("kind: time-limit, statuses: [no-trauma], length: 1h", statuses=broken)
    bench.set_each("ash", "birch", status="no-trauma")
    assert ("sector-uncovered", "trauma") in bench.at("10:30").state.notices
    bench.clear("ash", "no-trauma")
    assert bench.state.notices == {}


def test_the_notice_of_a_closure_outlasts_its_lapse_and_is_raised_again_by_a_new_closure():
    bench = Bench(plan="bucks")
    bench.set("lbh", "closed")
    bench.at("14:00").set("lbh", "closed")
    assert bench.notices == ["09:00 hospital-closure lbh", "14:00 hospital-closure lbh"]
    bench.at("19:00").ask(requests.Confirm(Role.HOSPITAL, "lbh"))
    assert bench.times_of(Kind.NOTICE_ENDED) == ["19:00"]


def test_a_lapsed_closure_keeps_its_slot_under_a_cap():
    bench = Bench(LAPSES, f"{CAP}, limit: 1, when_exceeded: refuse, also_counts: [closed]")
    bench.set("ash", "closed")
    assert bench.at("10:30").set("birch").outcome == "refused"
    bench.ask(requests.Confirm(Role.HOSPITAL, "ash"))
    assert bench.set("birch").outcome == "accepted"


def test_a_lapsed_closure_keeps_its_slot_in_a_rotation():
    bench = Bench(LAPSES, f"{ROTATION}, limit: 2, also_counts: [closed]")
    bench.set("ash", "closed")
    bench.at("10:30").set_each("birch", "cedar")
    assert bench.board == {"cedar:divert"}
    bench.ask(requests.Confirm(Role.HOSPITAL, "ash"))
    assert bench.board == {"birch:divert", "cedar:divert"}


def test_a_notice_names_the_hospitals_that_divert_now_and_is_raised_only_once():
    bench = Bench(plan="bucks")
    bench.set_each("gvh", "slq", "lh")
    bench.at("09:30").set("dth")
    bench.at("10:00").clear("gvh")
    notice = bench.state.notices["zone-divert", "north"]
    assert notice.message.startswith(
        "3 hospitals in EMS North are on Divert as of 10:00: "
        "Doylestown, Lansdale and St. Luke's Quakertown."
    )
    assert bench.notices == ["09:00 zone-divert north"]
    assert bench.clock(notice.since) == "09:00"
