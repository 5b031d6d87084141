"""Rules that bring other things about: implied statuses, offload triggers and duties."""

from diversion.policy import requests
from diversion.policy.events import Kind
from regions.roles import Role
from tests.support.bench import OFFICER, Bench

IMPLIES = "kind: implies, status: closed, implies: [no-trauma, no-ct]"
TRAUMA_ONLY = "kind: eligibility, statuses: [no-trauma], capability: trauma"
TRAUMA_CAP = "kind: cap, sector: trauma, statuses: [no-trauma], limit: 1, when_exceeded: refuse"


def wait(bench, facility, *arrivals):
    bench.ask(requests.UnitsWaiting(Role.CREW, facility, tuple(map(bench.time, arrivals))))


def duties(bench):
    opened = bench.records_of(Kind.DUTY_OPENED)
    return [(duty.title, duty.scope, duty.due) for duty in opened]


def test_implied_statuses_come_and_go_with_their_cause_where_they_may_be_held():
    bench = Bench(IMPLIES, TRAUMA_ONLY)
    bench.set_each("ash", "cedar", status="closed")
    assert bench.board == {
        "ash:closed",
        "ash:no-trauma",
        "ash:no-ct",
        "cedar:closed",
        "cedar:no-ct",
    }
    assert bench.clear("ash", "no-trauma").outcome == "refused"
    bench.clear("ash", "closed")
    assert bench.board == {"cedar:closed", "cedar:no-ct"}


def test_a_status_declared_in_its_own_right_outlasts_what_also_implied_it():
    bench = Bench(IMPLIES)
    bench.set("ash", "no-ct")
    bench.set("ash", "closed")
    bench.clear("ash", "closed")
    assert bench.board == {"ash:no-ct"}


def test_an_implied_status_passes_any_cap_but_cannot_be_kept_beyond_it():
    bench = Bench(IMPLIES, TRAUMA_CAP)
    bench.set("birch", "no-trauma")
    bench.set("ash", "closed")
    assert "ash:no-trauma" in bench.board
    assert bench.set("ash", "no-trauma").outcome == "refused"


def test_no_suspension_opens_what_a_closure_implies():
    bench = Bench(IMPLIES, "kind: suspend, condition: storm, statuses: [no-trauma]")
    bench.set("ash", "no-trauma")
    bench.start("storm")
    bench.set("ash", "closed")
    assert "ash:no-trauma" in bench.board
    bench.clear("ash", "closed")
    assert bench.board == set()


def test_three_units_waiting_half_an_hour_suggest_reroute_and_the_last_to_leave_its_end():
    bench = Bench(plan="prince-georges")
    wait(bench.at("09:20"), "laurel", "09:00", "09:20", "09:05")
    assert bench.at("09:49").notices == [
        "09:20 offload-delayed laurel",
        "09:30 offload-escalated laurel",
    ]
    assert (bench.at("10:00").notices[2:], bench.board) == (
        ["09:50 reroute-suggested laurel"],
        set(),
    )
    bench.set("laurel", "reroute", OFFICER)
    wait(bench.at("10:10"), "laurel", "09:20")
    wait(bench.at("10:20"), "laurel")
    assert bench.notices[3:] == ["10:20 reroute-suggested-over laurel"]
    bench.clear("laurel", "reroute", OFFICER)
    assert bench.state.notices == {}


def test_a_trigger_that_sets_a_status_does_so_once_for_each_queue():
    bench = Bench(
        "kind: offload-trigger, units: 2, waiting: 20m, status: divert, action: set, notice: q"
    )
    wait(bench, "ash", "09:00", "09:00")
    assert bench.at("09:20").board == {"ash:divert"}
    bench.at("09:30").clear("ash")
    assert bench.at("10:00").board == set()


def test_a_situation_report_is_due_at_the_next_roll_call_and_a_renewal_owes_no_other():
    bench = Bench(plan="rhode-island")
    bench.set("kent", "diverting")
    bench.at("12:00").set("kent", "diverting")
    assert duties(bench) == [("Situation report", "kent", bench.time("16:00"))]


def test_a_review_is_due_72_hours_after_the_end_and_an_optional_report_is_not_opened():
    bench = Bench(plan="alameda")
    bench.set("eden", "ed-saturation")
    assert duties(bench.at("12:00")) == [
        ("Internal review", "eden", bench.time("2026-01-08T11:00"))
    ]


def test_the_sector_reviews_a_rotation_and_a_code_purple_declared_during_a_turn():
    bench = Bench(plan="central-arizona")
    bench.set_each("mayo", "shea")
    bench.set("shea", "code-purple")
    assert duties(bench) == []
    bench.set("mayo", "code-purple")
    bench.clear("shea")
    assert [duty[:2] for duty in duties(bench)] == [
        ("Review of a Code Purple declared during a turn", "northeast"),
        ("Record of the episode", "shea"),
        ("Sector review", "northeast"),
    ]
