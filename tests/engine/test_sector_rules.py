"""Rules between hospitals: caps, rotations, thresholds, precluding and suspending."""

from datetime import timedelta

import pytest

from diversion.policy import requests
from diversion.policy.events import Kind
from diversion.policy.forecast import forecast_turns
from regions.roles import Role
from tests.support.bench import OFFICER, Bench
from tests.support.plans import CAP, ROTATION

SUSPEND = "kind: suspend, condition: storm, statuses: [divert], confirm_closures: true"
CENTRAL = ("good-samaritan", "st-josephs", "maricopa")


def test_a_cap_that_refuses_counts_neither_exempt_nor_listed_hospitals():
    bench = Bench(f"{CAP}, limit: 1, when_exceeded: refuse, exempt: [ash]")
    outcomes = bench.set_each("ash", "elm", "birch", "cedar", "birch")
    assert outcomes == ["accepted", "accepted", "accepted", "refused", "accepted"]


def test_a_closure_takes_a_slot_but_is_no_way_round_the_cap():
    bench = Bench(plan="alameda")
    bench.set("eden", "trauma-overload")
    assert bench.set("highland", "plant-casualty").outcome == "accepted"
    assert bench.set("highland", "trauma-overload").outcome == "pending"


def test_a_hospital_in_two_full_groups_opens_both():
    bench = Bench(plan="rhode-island")
    bench.set_each("landmark", "miriam", "kent", status="diverting")
    assert bench.set("rih", "diverting").outcome == "overridden"
    assert bench.conditions == {"northern:all-accepting", "southern:all-accepting"}
    assert bench.board == set()


def test_a_group_opened_at_a_roll_call_stays_open_until_the_next():
    bench = Bench(plan="rhode-island")
    bench.at("16:00").set_each("kent", "newport", status="diverting")
    assert bench.at("23:59").conditions == {"southern:all-accepting"}


@pytest.mark.parametrize(("beyond", "waiting"), [("refuse", 0), ("await-approval", 1)])
def test_what_was_declared_under_a_suspension_meets_the_cap_when_it_resumes(beyond, waiting):
    bench = Bench(f"{CAP}, limit: 1, when_exceeded: {beyond}", SUSPEND)
    bench.start("storm")
    assert bench.set_each("birch", "ash") == ["overridden", "overridden"]
    bench.at("10:00").end("storm")
    assert (bench.board, len(bench.state.pending)) == ({"birch:divert"}, waiting)


def test_forcing_one_hospital_open_frees_its_slot():
    bench = Bench(f"{CAP}, limit: 1, when_exceeded: refuse", "kind: override, force_open: 2h")
    bench.set("ash")
    bench.ask(requests.ForceOpen(OFFICER, "ash", timedelta(hours=1), "Birch is worse"))
    assert bench.set("birch").outcome == "accepted"
    assert bench.at("10:00").board == {"birch:divert"}


def test_a_suspension_leaves_closures_standing_and_asks_them_to_confirm():
    bench = Bench(SUSPEND)
    bench.set("ash")
    bench.set("birch", "closed")
    assert bench.start("storm").message == "Storm starts in Testshire. This reopens Ash."
    assert (bench.board, bench.flags) == ({"birch:closed"}, {"ash:opened", "birch:confirm-closure"})
    bench.ask(requests.Confirm(Role.HOSPITAL, "birch"))
    assert (bench.board, bench.flags) == ({"birch:closed"}, {"ash:opened"})


def test_a_suspension_ends_a_rotation_which_starts_again_after_it():
    bench = Bench(plan="central-arizona")
    bench.set_each(*CENTRAL)
    bench.at("09:10").start("community-event")
    assert (bench.board, bench.conditions) == (set(), {"region:community-event"})
    bench.at("09:20").end("community-event")
    assert bench.board == {"st-josephs:divert", "maricopa:divert"}


def test_each_hospital_is_alarmed_as_its_turn_starts():
    bench = Bench(plan="central-arizona")
    bench.set_each(*CENTRAL[:2])
    assert bench.set(CENTRAL[2]).message == (
        "Maricopa goes on Divert until 12:00. "
        "This starts Rotation in Central and reopens Good Samaritan until 10:00."
    )
    assert bench.flags == {"good-samaritan:opened"}
    assert bench.at("10:00").flags == {"st-josephs:opened"}


@pytest.mark.parametrize(("back", "outcome"), [("09:19:59", "overridden"), ("09:20", "accepted")])
def test_a_place_in_the_queue_is_kept_for_less_than_fifteen_minutes(back, outcome):
    bench = Bench(f"{ROTATION}, limit: 1")
    bench.set_each("ash", "birch")
    bench.at("09:05").clear("ash")
    assert bench.at(back).set("ash").outcome == outcome


def test_a_rotation_can_start_later_than_its_limit():
    bench = Bench(f"{ROTATION}, limit: 1, starts_at: 3")
    bench.set_each("ash", "birch")
    assert bench.conditions == set()
    bench.set("cedar")
    assert bench.board == {"cedar:divert"}


def test_a_closed_trauma_centre_that_also_diverts_takes_one_slot_and_no_turn():
    bench = Bench(plan="central-arizona")
    bench.set_each(*CENTRAL, "osborn", status="trauma-divert")
    bench.at("09:10").set("good-samaritan", "closed")
    held = [key[0] for key, episode in bench.state.episodes.items() if episode.hold]
    assert held == ["st-josephs"]


def test_dispatch_chooses_who_diverts_where_the_plan_allows():
    bench = Bench(plan="central-arizona-2003")
    bench.set_each("desert", "chandler", "gilbert")

    def reorder(role, *order, rule="southeast-rotation"):
        return bench.ask(requests.Reorder(role, rule, order)).outcome

    assert reorder(Role.HOSPITAL, "gilbert", "chandler", "desert") == "refused"
    assert reorder(Role.DISPATCHER, "gilbert", "desert") == "refused"
    assert reorder(Role.DISPATCHER, rule="central-rotation") == "refused"
    assert reorder(Role.DISPATCHER, "gilbert", "chandler", "desert") == "accepted"
    assert bench.board == {"desert:divert"}


def test_the_forecast_is_what_then_happens():
    bench = Bench(plan="central-arizona")
    for clock, facility in zip(("09:00", "09:30", "10:00"), CENTRAL, strict=True):
        bench.at(clock).set(facility)
    bench.at("10:30").set("good-samaritan")
    turns = forecast_turns(bench.plan, bench.state)
    assert [(t.facility, bench.clock(t.start), bench.clock(t.end)) for t in turns] == [
        ("good-samaritan", "10:00", "11:00"),
        ("st-josephs", "11:00", "12:00"),
        ("maricopa", "12:00", "12:30"),
    ]
    assert bench.at("18:00").times_of(Kind.HELD) == ["10:00", "11:00", "12:00"]


def test_a_threshold_is_raised_again_only_after_falling_below():
    bench = Bench(plan="bucks")
    bench.set_each("gvh", "slq", "lh")
    bench.at("09:10").set("dth")
    bench.at("09:20").clear("gvh")
    bench.at("09:30").clear("slq")
    bench.at("09:40").set("slq")
    assert bench.notices == ["09:00 zone-divert north", "09:40 zone-divert north"]
    notice = bench.state.notices["zone-divert", "north"]
    assert notice.message.startswith("3 hospitals in EMS North are on Divert as of 09:40: Doyle")
    assert notice.groups == ("North", "Central")


def test_a_hospital_can_step_down_from_its_own_disaster_to_diverting():
    bench = Bench(plan="rhode-island")
    bench.set("kent", "internal-disaster")
    assert bench.set_each("miriam", "kent", status="diverting") == ["refused", "accepted"]


def test_precluding_within_a_sector_leaves_others_alone():
    bench = Bench("kind: preclude, status: closed, bars: [divert], sector: trauma")
    bench.set_each("birch", "cedar")
    bench.set("ash", "closed")
    assert bench.board == {"ash:closed", "cedar:divert"}
