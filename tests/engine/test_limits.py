"""Rules about one hospital: eligibility, forms, time limits, updates, budgets and cool-downs."""

import pytest

from diversion.policy import requests
from diversion.policy.events import Kind
from diversion.policy.records import Form
from regions.roles import Role
from tests.support.bench import OFFICER, Bench

BUDGET = "kind: budget, statuses: [divert], allowance: 3h"
FORM = (
    "kind: prerequisite, statuses: [divert, closed], reason: true, authorized_by: the chief,"
    " fields: [tried, waiting], reports: [{field: census, fresh_for: 8h}]"
)
FILLED = {"tried": True, "waiting": 0}


def test_a_status_that_needs_a_condition_ends_with_it():
    bench = Bench(plan="san-francisco")
    assert bench.set("zsfg", "trauma-override").outcome == "refused"
    bench.set_each("kaiser", "chinese", "ucsf-hyde", "zsfg", status="ed-diversion")
    assert bench.set_each("kaiser", "zsfg", status="trauma-override") == ["refused", "accepted"]
    assert bench.at("12:59").board == {"zsfg:trauma-override"}
    assert bench.at("13:00").board == set()


def test_a_hospital_cannot_replace_a_status_that_it_may_not_clear_except_by_closing():
    bench = Bench("kind: eligibility, statuses: [divert], roles: [duty-officer]")
    bench.set("ash", role=OFFICER)
    assert bench.set("ash", "caution").outcome == "refused"
    assert bench.set("ash", "closed").outcome == "accepted"


def test_a_refusal_lists_everything_that_is_missing_at_once():
    bench = Bench(FORM, "kind: prerequisite, statuses: [divert], fields: [level]")
    decision = bench.set("ash", form=Form(answers={"tried": False, "waiting": 0}))
    assert decision.missing == ("reason", "authorized_by", "tried", "census", "level")
    assert "Census (under 8 hours old)" in decision.message
    assert bench.board == set()


def test_a_report_is_asked_for_again_only_once_it_is_stale():
    bench = Bench(FORM)
    assert bench.set("ash", form=Form("Full", "Q", FILLED | {"census": 80})).outcome == "accepted"
    bench.clear("ash")
    assert bench.at("16:59").set("ash", form=Form("Full", "Q", FILLED)).outcome == "accepted"
    bench.clear("ash")
    assert bench.at("17:00").set("ash", form=Form("Full", "Q", FILLED)).missing == ("census",)
    bench.ask(requests.FileReports(Role.HOSPITAL, "ash", {"census": 85}))
    assert bench.set("ash", form=Form("Full", "Q", FILLED)).outcome == "accepted"


def test_a_closure_is_taken_at_once_and_owes_its_form():
    bench = Bench(FORM)
    assert bench.set("ash", "closed", form=Form("Fire")).outcome == "accepted"
    [duty] = bench.records_of(Kind.DUTY_OPENED)
    assert duty.fields == ("authorized_by", "tried", "waiting", "census")


def test_a_warning_comes_once_before_each_expiry():
    bench = Bench("kind: time-limit, statuses: [divert], length: 2h, warning: 15m")
    bench.set("ash")
    bench.at("10:50").set("ash")
    bench.at("15:00")
    assert bench.times_of(Kind.WARNED) == ["10:45", "12:35"]
    assert bench.times_of(Kind.EXPIRED) == ["12:50"]


def test_a_limit_that_cannot_be_renewed_hands_over_to_the_status_that_follows():
    bench = Bench(
        "kind: time-limit, statuses: [divert], length: 1h, renewable: false, then: caution"
    )
    bench.set("ash")
    assert bench.at("09:30").set("ash").message == "Divert cannot be renewed. It ends at 10:00."
    assert bench.at("10:00").board == {"ash:caution"}


def test_an_update_is_possible_under_a_limit_that_it_does_not_extend():
    bench = Bench(
        "kind: time-limit, statuses: [divert], length: 3h, renewable: false",
        "kind: update-due, statuses: [divert], every: 2h, when_missed: end",
    )
    bench.set("ash")
    assert bench.at("10:30").set("ash").message == "Ash stays on Divert until 12:00."


def test_an_update_is_due_after_four_hours_or_at_the_roll_call_and_is_flagged_once():
    bench = Bench(plan="rhode-island")
    assert bench.set("kent", "diverting").message.endswith("An update is due at 13:00.")
    assert bench.at("14:00").set("kent", "diverting").message.endswith("due at 16:00.")
    assert bench.at("23:00").times_of(Kind.OVERDUE) == ["13:00", "17:00"]


def test_a_missed_update_that_ends_a_status_alarms_the_hospital():
    bench = Bench(plan="alameda")
    bench.set("eden", "ed-saturation")
    assert bench.at("11:00").flags == {"eden:opened"}


def test_a_calendar_day_budget_refuses_until_midnight():
    bench = Bench(f"{BUDGET}, per: calendar-day")
    bench.set("ash")
    bench.at("10:00").clear("ash")
    assert bench.at("12:00").set("ash").message == "Ash goes on Divert until 14:00."
    assert bench.at("23:59").set("ash").outcome == "refused"
    assert bench.at("2026-01-06T00:00").set("ash").outcome == "accepted"


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ("2026-01-05T22:00", "03:00"),
        ("2026-01-05T21:00", "03:00"),
        ("2026-01-05T20:59", "23:59"),
        ("2026-03-07T23:00", "04:00"),
        ("2026-10-31T23:00", "02:00"),
    ],
)
def test_a_calendar_day_budget_starts_again_at_the_regions_midnight(start, end):
    bench = Bench(f"{BUDGET}, per: calendar-day")
    bench.at(start).set("ash")
    assert bench.clock(bench.state.episodes["ash", "divert"].expiry.at) == end


def test_old_minutes_leave_a_rolling_window_as_new_ones_enter():
    bench = Bench(f"{BUDGET}, per: 6h")
    bench.set("ash")
    bench.at("11:00").clear("ash")
    assert bench.at("13:59").set("ash").message == "Ash goes on Divert until 14:59."
    bench.clear("ash")
    assert bench.at("14:00").set("ash").message == "Ash goes on Divert until 17:00."


def test_time_under_a_suspension_uses_no_budget():
    bench = Bench(f"{BUDGET}, per: 24h", "kind: suspend, condition: storm, statuses: [divert]")
    bench.set("ash")
    bench.at("10:00").start("storm")
    bench.at("15:00").end("storm")
    assert bench.at("20:00").times_of(Kind.EXPIRED) == ["17:00"]


def test_a_renewal_does_not_stretch_a_period_that_an_approval_granted():
    bench = Bench(f"{BUDGET}, per: 24h, when_spent: await-approval, grant: 2h")
    bench.set("ash")
    assert bench.at("13:00").set("ash").outcome == "pending"
    bench.approve("ash")
    assert bench.at("14:30").set("ash").message == "Ash stays on Divert until 15:00."
    assert bench.at("15:00").set("ash").outcome == "pending"


@pytest.mark.parametrize(
    ("early", "outcome"), [("refuse", "refused"), ("await-approval", "pending")]
)
def test_a_cool_down_runs_from_the_end_of_the_last_episode(early, outcome):
    bench = Bench(f"kind: cool-down, statuses: [divert], length: 1h, when_early: {early}")
    bench.set("ash")
    assert bench.at("09:20").set("ash").outcome == "accepted"
    bench.at("09:30").clear("ash")
    assert bench.at("10:29").set_each("ash", "birch") == [outcome, "accepted"]
    assert bench.at("10:30").set("ash").outcome == "accepted"
    assert bench.state.pending == {}
