from datetime import timedelta

import pytest

from diversion.policy import requests
from diversion.policy.events import Kind
from diversion.policy.records import Form
from regions.roles import Role
from tests.support.bench import OFFICER, Bench
from tests.support.plans import CAP

NURSE = Role.HOSPITAL
APPROVAL = f"{CAP}, limit: 1, when_exceeded: await-approval"


def test_statuses_on_one_line_replace_each_other_and_others_stand_beside_them():
    bench = Bench()
    for status in ("caution", "no-ct", "divert"):
        bench.set("ash", status)
    assert bench.board == {"ash:divert", "ash:no-ct"}


def test_a_renewal_stays_one_episode_and_keeps_what_the_form_said():
    bench = Bench("kind: time-limit, statuses: [divert], length: 2h")
    bench.set("ash", form=Form("Full", "R. Quill", {"waiting": 4, "census": 90}))
    decision = bench.at("10:00").set("ash", form=Form(answers={"waiting": 9}))
    episode = bench.state.episodes["ash", "divert"]
    assert decision.message == "Ash stays on Divert until 12:00."
    assert bench.clock(episode.since) == "09:00"
    assert episode.form == Form("Full", "R. Quill", {"waiting": 9, "census": 90})


def test_clearing_what_is_not_declared_is_accepted_and_does_nothing():
    bench = Bench()
    assert bench.clear("ash").outcome == "accepted"
    assert bench.events == []


@pytest.mark.parametrize("role", [Role.VIEWER, Role.CREW, Role.DISPLAY])
def test_a_role_that_only_watches_is_refused(role):
    assert Bench().set("ash", role=role).outcome == "refused"


def test_a_facility_with_no_emergency_department_holds_no_status():
    assert Bench().set("control").outcome == "refused"


def test_a_clock_that_is_set_back_never_dates_an_event_before_the_last():
    bench = Bench()
    bench.at("10:00").set("ash")
    bench.at("09:30").clear("ash")
    assert bench.times_of(Kind.CLEARED) == ["10:00"]


def test_a_waiting_request_leaves_the_hospital_as_it_was_and_lapses():
    bench = Bench(APPROVAL)
    bench.set("ash")
    bench.set("birch", "caution")
    assert bench.set("birch").message == (
        "North allows 1 at a time on Divert, and Ash already has that slot. "
        "The request is awaiting approval by the duty officer until 09:30, "
        "and Birch keeps its current status."
    )
    assert bench.at("11:00").board == {"ash:divert", "birch:caution"}
    assert bench.times_of(Kind.LAPSED) == ["09:30"]


def test_a_waiting_outage_says_that_the_board_shows_it_already():
    bench = Bench(APPROVAL.replace("divert", "no-ct"))
    bench.set("ash", "no-ct")
    waiting = bench.set("birch", "no-ct").message
    assert waiting.endswith("until 09:30, but the board shows the outage at once.")


@pytest.mark.parametrize("then", [lambda b: b.clear("birch"), lambda b: b.set("birch", "caution")])
def test_clearing_or_another_status_on_its_line_withdraws_a_waiting_request(then):
    bench = Bench(APPROVAL)
    bench.set_each("ash", "birch")
    then(bench)
    assert bench.approve("birch").outcome == "refused"


def test_an_approval_can_open_the_first_hospital_to_make_room():
    bench = Bench(APPROVAL)
    bench.set_each("ash", "birch")
    assert bench.approve("birch", reopen=("cedar",)).outcome == "refused"
    decision = bench.approve("birch", reopen=("ash",))
    assert decision.message == "Birch goes on Divert. This reopens Ash."
    assert (bench.board, bench.flags) == ({"birch:divert"}, {"ash:opened"})


def test_approving_both_warns_that_it_is_an_exception():
    bench = Bench(plan="alameda")
    bench.set_each("highland", "eden", status="trauma-overload")
    assert "This is an exception" in bench.approve("eden", "trauma-overload").message
    assert bench.board == {"highland:trauma-overload", "eden:trauma-overload"}


def test_an_approval_does_not_overcome_a_rule_that_refuses():
    bench = Bench(APPROVAL, "kind: preclude, status: closed, bars: [divert]")
    bench.set_each("ash", "birch")
    bench.set("cedar", "closed")
    assert bench.approve("birch").rule == "preclude"
    assert bench.board == {"cedar:closed"}


def test_a_sector_is_uncovered_once_each_time_that_no_member_is_open():
    bench = Bench()
    bench.set_each("ash", "birch", "cedar")
    bench.set("dogwood", "no-ct")
    assert bench.notices == []
    bench.at("09:10").set("dogwood", "closed")
    bench.at("09:20").set("dogwood", "divert")
    bench.at("09:30").clear("ash")
    bench.at("09:40").set("ash")
    assert bench.notices == ["09:10 sector-uncovered north", "09:40 sector-uncovered north"]


def test_a_specialty_sector_is_judged_by_its_specialty():
    bench = Bench()
    bench.set_each("ash", "birch")
    bench.set("ash", "no-trauma")
    bench.at("09:10").set("birch", "closed")
    assert bench.notices == ["09:10 sector-uncovered trauma"]


def test_a_sector_that_a_rule_opens_at_once_was_never_uncovered():
    bench = Bench(plan="central-arizona")
    bench.set_each("good-samaritan", "st-josephs", "maricopa")
    assert bench.at("11:30").notices == []


@pytest.mark.parametrize("fate", ["denied", "lapsed"])
def test_an_outage_stays_until_the_hospital_clears_it(fate):
    bench = Bench(plan="alameda")
    bench.set("highland", "ed-saturation")
    assert bench.set("summit", "ct-failure").outcome == "pending"
    if fate == "denied":
        bench.ask(requests.Deny(OFFICER, "summit", "ct-failure"))
    assert bench.at("10:00").flags == {"summit:outage"}
    bench.clear("summit", "ct-failure")
    assert bench.flags == set()


@pytest.mark.parametrize(
    "settle",
    [
        requests.Confirm(NURSE, "lbh"),
        requests.ClearStatus(NURSE, "lbh", "closed"),
        requests.SetStatus(NURSE, "lbh", "closed"),
        requests.SetStatus(NURSE, "lbh", "divert"),
    ],
)
def test_a_lapsed_closure_stays_marked_until_someone_says_how_things_stand(settle):
    bench = Bench(plan="bucks")
    bench.set("lbh", "closed")
    bench.at("14:00").set("lbh", "crisis-divert")
    assert bench.flags == {"lbh:closure-lapsed"}
    bench.ask(settle)
    assert bench.flags == set()


def test_hospitals_that_a_rule_opens_are_alarmed_until_each_acknowledges():
    bench = Bench(plan="rhode-island")
    bench.set_each("landmark", "memorial", status="diverting")
    assert bench.set("fatima", "diverting").message == (
        "Fatima does not go on Diverting: that would exceed the limit. "
        "This makes Northern All-Accepting until 16:00 and reopens Landmark and Memorial."
    )
    assert bench.flags == {"landmark:opened", "memorial:opened"}
    bench.ask(requests.Acknowledge(NURSE, "landmark"))
    assert bench.flags == {"memorial:opened"}


def test_a_forced_opening_overrides_requests_for_its_time_but_never_a_closure():
    bench = Bench("kind: override, force_open: 2h")
    bench.set("ash")
    bench.ask(requests.ForceOpen(OFFICER, "ash", timedelta(hours=1), "Bus crash"))
    assert (bench.board, bench.flags) == (set(), {"ash:forced-open", "ash:opened"})
    assert bench.set("ash", "no-trauma").outcome == "overridden"
    assert bench.at("10:00").board == {"ash:divert", "ash:no-trauma"}
    assert bench.flags == set()
    bench.ask(requests.ForceOpen(OFFICER, "ash", timedelta(hours=1), "Again"))
    assert bench.set("ash", "closed").outcome == "accepted"
    assert (
        bench.ask(requests.ForceOpen(OFFICER, "ash", timedelta(hours=1), "No")).outcome == "refused"
    )


@pytest.mark.parametrize(
    ("role", "hours", "reason"),
    [(Role.DISPATCHER, 1, "Why"), (OFFICER, 3, "Why"), (OFFICER, 1, "")],
)
def test_a_forced_opening_needs_the_role_an_allowed_length_and_a_reason(role, hours, reason):
    request = requests.ForceOpen(role, "ash", timedelta(hours=hours), reason)
    assert Bench("kind: override, force_open: 2h").ask(request).outcome == "refused"


def test_nobody_is_forced_open_under_a_plan_that_does_not_allow_it():
    request = requests.ForceOpen(OFFICER, "gvh", timedelta(hours=1), "Why")
    assert Bench(plan="bucks").ask(request).outcome == "refused"


def test_a_rules_condition_ends_early_only_where_the_plan_allows_and_with_a_reason():
    cap = f"{CAP}, limit: 0, when_exceeded: open-all, condition: all-open, lasts: 4h"
    strict, lenient = Bench(cap), Bench(cap, "kind: override, end_conditions: [all-open]")
    strict.set("ash")
    lenient.set("ash")
    assert strict.end("all-open", reason="Quiet").outcome == "refused"
    assert lenient.end("all-open", reason="").outcome == "refused"
    assert lenient.end("all-open", reason="Quiet").outcome == "accepted"
    assert (lenient.conditions, lenient.events[-1].note) == (set(), "Quiet")


def test_a_planned_outage_becomes_a_request_at_its_start_and_ends_as_planned():
    bench = Bench()
    bench.ask(requests.PlanOutage(NURSE, "ash", "no-ct", bench.time("12:00"), bench.time("13:00")))
    assert bench.at("11:59").board == set()
    assert bench.at("12:00").board == {"ash:no-ct"}
    assert (bench.at("13:00").board, bench.flags) == (set(), {"ash:outage"})


def test_a_planned_outage_is_judged_by_the_cap_when_it_starts():
    bench = Bench(plan="alameda")
    bench.ask(requests.PlanOutage(NURSE, "summit", "ct-failure", bench.time("10:00")))
    bench.set("highland", "ed-saturation")
    assert list(bench.at("10:00").state.pending) == [("summit", "ct-failure")]


def test_a_planned_outage_does_not_cut_short_one_that_is_already_running():
    bench = Bench()
    bench.ask(requests.PlanOutage(NURSE, "ash", "closed", bench.time("12:00"), bench.time("13:00")))
    bench.set("ash", "closed")
    assert bench.at("14:00").board == {"ash:closed"}


def test_a_planned_outage_can_be_cancelled_only_for_its_own_hospital():
    bench = Bench()
    bench.ask(requests.PlanOutage(NURSE, "ash", "no-ct", bench.time("12:00")))
    [number] = bench.state.planned
    assert bench.ask(requests.CancelPlanned(NURSE, "birch", number)).outcome == "refused"
    bench.ask(requests.CancelPlanned(NURSE, "ash", number))
    assert bench.at("13:00").board == set()


@pytest.mark.parametrize(("status", "start"), [("divert", "12:00"), ("no-ct", "08:00")])
def test_only_an_outage_in_the_future_can_be_planned(status, start):
    bench = Bench()
    assert (
        bench.ask(requests.PlanOutage(NURSE, "ash", status, bench.time(start))).outcome == "refused"
    )


def test_a_hospital_that_stays_shut_is_not_said_to_reopen_and_a_closed_one_is_not_alarmed():
    bench = Bench(plan="prince-georges")
    bench.set_each("doctors", "laurel", "fort-washington", status="yellow")
    bench.set("doctors", "mini-disaster")
    bench.set("laurel", "reroute", role=OFFICER)
    message = bench.start("blue").message
    assert "lifts Yellow Alert at Doctors and Laurel and reopens Fort Washington" in message
    assert bench.flags == {"laurel:opened", "fort-washington:opened"}


def test_a_request_says_which_status_it_replaces():
    bench = Bench()
    bench.set_each("ash", "birch", status="closed")
    assert bench.set("ash", "caution").message.endswith("That ends Closed, so Ash is open again.")
    assert bench.set("birch", "divert").message == "Birch goes on Divert. That ends Closed."


def test_a_planned_closure_says_that_it_will_run_out_and_a_renewal_that_it_drops_the_end():
    bench = Bench("kind: time-limit, statuses: [closed], length: 4h")
    planned = requests.PlanOutage(NURSE, "ash", "closed", bench.time("10:00"), bench.time("22:00"))
    assert bench.ask(planned).message.endswith("Unless it is renewed, it expires at 14:00.")
    assert (
        "Its planned end, 22:00, no longer applies"
        in bench.at("11:00").set("ash", "closed").message
    )
