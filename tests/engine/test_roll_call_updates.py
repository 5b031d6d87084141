"""An update that is due at a roll call can be given for as long as the roll call is open."""

import pytest

from diversion.policy.events import Kind
from tests.support.bench import Bench

UPDATE = "kind: update-due, statuses: [divert], every: 4h, at_roll_calls: true"


@pytest.mark.parametrize("declared", ["12:00", "14:00", "15:59"])
@pytest.mark.parametrize("answered", ["16:00", "16:01", "16:59"])
def test_an_update_given_while_the_roll_call_is_open_is_not_late(declared, answered):
    bench = Bench(plan="rhode-island")
    bench.at(declared).set("kent", "diverting")
    bench.at(answered).set("kent", "diverting")
    assert bench.at("19:59").times_of(Kind.OVERDUE) == []


def test_an_update_that_never_comes_is_due_at_the_roll_call_and_late_at_its_end():
    bench = Bench(plan="rhode-island")
    bench.at("14:00").set("kent", "diverting")
    assert bench.at("23:00").times_of(Kind.OVERDUE) == ["17:00"]
    assert bench.times_of(Kind.WARNED) == ["15:45"]
    assert bench.clock(bench.state.episodes["kent", "diverting"].update.at) == "16:00"


def test_an_interval_that_runs_out_before_the_roll_call_gets_no_extra_time():
    bench = Bench(plan="rhode-island")
    bench.at("11:59").set("kent", "diverting")
    assert bench.at("18:00").times_of(Kind.OVERDUE) == ["15:59"]


@pytest.mark.parametrize(
    ("roll_calls", "late"),
    [({"times": ["10:00"], "open_for": "20m"}, "10:20"), ({"times": ["10:00", "10:30"]}, "10:30")],
)
def test_the_time_to_answer_ends_when_the_roll_call_does(roll_calls, late):
    bench = Bench(UPDATE, roll_calls=roll_calls)
    bench.set("ash")
    assert bench.at("12:00").times_of(Kind.OVERDUE) == [late]


def test_a_status_that_ends_for_lack_of_an_update_lasts_through_the_roll_call():
    bench = Bench(f"{UPDATE}, when_missed: end", roll_calls={"times": ["10:00"]})
    assert "until 11:00" in bench.set("ash").message
    bench.set("birch")
    bench.at("10:01").set("birch")
    assert bench.at("10:59").board == {"ash:divert", "birch:divert"}
    assert bench.at("11:00").board == {"birch:divert"}
