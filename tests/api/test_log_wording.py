"""The log never says that a status took effect, or ended, when it did not."""

import pytest

from diversion.policy.requests import ClearStatus, PlanOutage, StartCondition
from regions.roles import Role
from tests.support.plans import ROTATION, SMALL

NURSE = Role.HOSPITAL
SUSPEND = "kind: suspend, condition: storm, statuses: [divert]"
EPISODE_KINDS = ("declared", "held", "resumed", "cleared", "replaced", "expired", "ended")


def lines(stage, facility, kinds=EPISODE_KINDS):
    stage.api("viewer").get("board/")
    events = stage.region.events.filter(scope=facility, kind__in=kinds).order_by("revision")
    return list(events.values_list("kind", "message"))


@pytest.mark.parametrize(
    ("plan", "status", "facilities"),
    [
        ("rhode-island", "diverting", ["landmark", "memorial", "fatima"]),
        ("san-francisco", "ed-diversion", ["zsfg", "kaiser", "chinese", "cpmc-davies"]),
    ],
)
def test_one_request_too_many_is_logged_as_overridden(cast, plan, status, facilities):
    stage = cast.region(plan=plan)
    for minute, facility in enumerate(facilities):
        cast.at(f"09:0{minute}")
        stage.set(facility, status)
    first, last = facilities[0], facilities[-1]
    place, name = stage.plan.say_scope(last), stage.plan.say_status(status)
    expected = [
        ("declared", f"{place} requested {name}, but it was overridden and did not take effect."),
        ("ended", f"{place} stays off {name}: the plan overrode the request."),
    ]
    assert lines(stage, last) == expected
    [running] = stage.standing.state.conditions.values()
    condition = stage.plan.say_condition(running.condition)
    why = f"{condition} is in effect in {stage.plan.say_scope(running.scope)}."
    assert lines(stage, first)[1][1].endswith(f"was ended by the plan. {why}")

    api = stage.api("viewer")
    recent = [(e["kind"], e["message"]) for e in api.get("board/")["recent"] if e["scope"] == last]
    assert recent[::-1] == expected
    files = [api.get(f"facilities/{facility}/") for facility in (first, last)]
    assert [file["episodes"][0]["took_effect"] for file in files] == [True, False]
    assert files[1]["causes"][0]["event"]["message"] == expected[1][1]


def test_a_request_that_a_rotation_holds_at_once_is_not_logged_as_a_diversion(cast):
    stage = cast.region(f"{ROTATION}, limit: 1, also_counts: [closed]")
    stage.set("ash", "closed")
    cast.at("09:10")
    stage.set("birch")
    cast.at("10:10")
    turn = "it is open for its turn in the rotation until"
    assert [message for _, message in lines(stage, "birch")] == [
        "Birch requested Divert, but it was overridden and did not take effect.",
        f"Birch stays off Divert: {turn} 10:10.",
        "Divert at Birch was due to start, but it was overridden and did not take effect.",
        f"Birch stays off Divert: {turn} 11:10.",
    ]
    stage.submit(ClearStatus(NURSE, "ash", "closed"))
    assert lines(stage, "birch")[-1] == ("resumed", "Divert at Birch is now in effect.")


def test_a_status_that_was_suspended_throughout_is_not_logged_as_having_run(cast):
    stage = cast.region(SUSPEND, "kind: time-limit, statuses: [divert], length: 1h")
    stage.submit(StartCondition(Role.DUTY_OFFICER, "storm"))
    for facility in ("ash", "birch", "cedar"):
        stage.set(facility)
    cast.at("09:30")
    stage.submit(ClearStatus(NURSE, "ash", "divert"))
    stage.set("birch", "caution")
    cast.at("10:00")
    assert lines(stage, "ash") == [
        ("declared", "Ash has requested Divert, which is not in effect: Storm is in effect."),
        ("cleared", "Ash withdrew its request for Divert, which was not in effect."),
    ]
    assert [lines(stage, facility)[1][1] for facility in ("birch", "cedar")] == [
        "Birch replaced its request for Divert, which was not in effect.",
        "The request from Cedar for Divert expired while it was not in effect.",
    ]


def test_a_planned_outage_that_waits_for_a_closure_says_so(cast):
    works = {"slug": "works", "name": "Works", "line": "ed", "colour": "grey", "turns_away": "all"}
    stage = cast.region(statuses=[*SMALL["statuses"], works])
    start, end = cast.at("10:00"), cast.at("12:00")
    cast.at("09:00")
    for facility in ("ash", "birch"):
        stage.set(facility, "closed")
        stage.submit(PlanOutage(NURSE, facility, "works", start, end))
    api = stage.api("viewer")
    assert api.row("ash")["planned"][0]["deferred"] is False
    cast.at("11:00")
    assert api.row("ash")["planned"][0]["deferred"] is True
    stage.submit(ClearStatus(NURSE, "ash", "closed"))
    cast.at("12:00")
    kinds = ("planned", "planned-began", "planned-cancelled")
    assert [message for _, message in lines(stage, "ash", kinds)[1:]] == [
        "The planned Works at Ash is due, but waits until the closure there ends.",
        "The planned Works at Ash no longer waits for a closure to end.",
    ]
    assert lines(stage, "birch", kinds)[-1][1] == (
        "The planned Works at Birch never began, because a closure outlasted it."
    )
