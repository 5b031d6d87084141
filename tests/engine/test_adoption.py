import pytest

from diversion.policy.adoption import PlanConflictError
from diversion.policy.events import Kind
from tests.support.bench import Bench
from tests.support.plans import CAP, ROTATION, SMALL


def without(section, slug):
    return {section: [entry for entry in SMALL[section] if entry["slug"] != slug]}


def test_a_shorter_limit_ends_an_older_episode_now_and_not_in_the_past():
    bench = Bench()
    bench.set("ash")
    bench.at("11:30").set("birch")
    bench.at("12:00").publish("kind: time-limit, statuses: [divert], length: 1h")
    assert bench.at("13:00").times_of(Kind.EXPIRED) == ["12:00", "12:30"]


def test_a_lower_cap_that_refuses_lets_running_episodes_finish():
    bench = Bench()
    bench.set_each("ash", "birch")
    bench.publish(f"{CAP}, limit: 1, when_exceeded: refuse")
    assert bench.set_each("ash", "cedar") == ["accepted", "refused"]
    assert bench.board == {"ash:divert", "birch:divert"}


def test_a_rotation_starts_and_stops_with_its_rule():
    bench = Bench()
    bench.set_each("ash", "birch")
    bench.publish(f"{ROTATION}, limit: 1")
    assert (bench.board, bench.conditions) == ({"birch:divert"}, {"north:rotation"})
    bench.publish()
    assert (bench.board, bench.conditions) == ({"ash:divert", "birch:divert"}, set())


def test_a_condition_runs_on_when_only_its_caps_limit_changes():
    opening = "when_exceeded: open-all, condition: all-open, lasts: 2h"
    bench = Bench(f"{CAP}, limit: 1, {opening}")
    bench.set_each("ash", "birch")
    bench.publish(f"{CAP}, limit: 3, {opening}")
    assert bench.conditions == {"north:all-open"}


def test_what_belongs_to_a_removed_status_or_hospital_ends():
    bench = Bench()
    bench.set("ash", "no-ct")
    bench.set("elm", "closed")
    sectors = [{**SMALL["sectors"][0], "listed": []}]
    bench.publish(**without("statuses", "no-ct"), **without("facilities", "elm"), sectors=sectors)
    assert (bench.board, bench.flags) == (set(), {"ash:opened"})


def test_a_hospital_that_a_new_rule_opens_is_alarmed():
    bench = Bench()
    bench.set("birch")
    bench.at("12:00").publish("kind: time-limit, statuses: [divert], length: 1h")
    assert bench.flags == {"birch:opened"}


def test_a_plan_cannot_take_away_a_running_closure():
    bench = Bench()
    bench.set("ash", "closed")
    with pytest.raises(PlanConflictError, match="Ash is on Closed"):
        bench.publish(**without("statuses", "closed"))


def test_of_two_statuses_put_on_one_line_the_graver_stays():
    bench = Bench()
    bench.set("ash", "closed")
    bench.set("ash", "no-ct")
    bench.publish(statuses=[{**status, "line": "one"} for status in SMALL["statuses"]])
    assert bench.board == {"ash:closed"}
