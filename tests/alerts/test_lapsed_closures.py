"""What is delivered when a closure runs out, and when the hospital then speaks."""

from datetime import timedelta

import pytest

from diversion.policy.requests import ClearStatus, Confirm, PlanOutage, SetStatus
from regions.roles import Role
from tests.support.plans import SMALL

NURSE = Role.HOSPITAL
CLOSED = "Lower Bucks is closed as of {}. Do not transport there."
LAPSE = "Lower Bucks: closure expired, not confirmed."


@pytest.fixture
def closed(switchboard):
    """Lower Bucks closed at 09:00, and everyone has been told."""
    alerts = switchboard(plan="bucks")
    alerts.group("South")
    alerts.group("closures", topics=["closure"])
    alerts.group("statuses", topics=["status"])
    alerts.stage.set("lbh", "closed")
    assert len(alerts.at("09:00")) == 3
    return alerts


def test_nobody_hears_that_a_closure_is_over_when_it_only_lapses(closed):
    assert closed.at("13:00") == [
        ("closures", LAPSE),
        ("statuses", LAPSE),
        ("statuses", "The closure at Lower Bucks expired. It is still not accepting patients."),
    ]


@pytest.mark.parametrize(
    ("word", "standing"),
    [
        (Confirm(NURSE, "lbh"), "Open"),
        (ClearStatus(NURSE, "lbh", "closed"), "Open"),
        (SetStatus(NURSE, "lbh", "divert"), "Divert"),
    ],
)
def test_everyone_hears_how_a_hospital_stands_once_it_settles_a_lapse(closed, word, standing):
    closed.at("13:00")
    closed.cast.at("13:30")
    closed.stage.submit(word)
    told = closed.at("13:30")
    over = f"The expired closure of Lower Bucks is over. Its status is now {standing}."
    withdrawn = f"This no longer applies: “{CLOSED.format('09:00')}”\nLower Bucks now: {standing}."
    assert [item for item in told if "went on Divert" not in item[1]] == [
        ("South", withdrawn),
        ("closures", over),
        ("statuses", over),
    ]


def test_closing_again_after_a_lapse_is_told_only_as_a_closure(closed):
    closed.at("13:00")
    closed.group("log", topics=["everything"])
    closed.cast.at("13:30")
    closed.stage.set("lbh", "closed")
    declared = "Lower Bucks closed until 17:30."
    assert closed.at("13:30") == [
        ("South", CLOSED.format("13:30")),
        ("closures", declared),
        ("log", declared),
        ("log", CLOSED.format("13:30")),
        ("log", "Lower Bucks is still not accepting patients. Its status is now Closed."),
        ("statuses", declared),
    ]


def test_word_of_a_reopening_is_dropped_if_the_hospital_has_closed_again(closed):
    closed.cast.at("10:00")
    closed.stage.submit(ClearStatus(NURSE, "lbh", "closed"))
    closed.cast.at("10:01")
    closed.stage.set("lbh", "closed")
    assert [text for name, text in closed.at("10:01") if name == "South"] == [
        CLOSED.format("10:01")
    ]


def test_a_reworded_notice_alerts_only_those_who_follow_everything(switchboard):
    alerts = switchboard(plan="bucks")
    for facility in ("gvh", "lh", "slq"):
        alerts.stage.set(facility)
    alerts.at("09:00")
    alerts.group("North", topics=["notice", "closure"])
    alerts.group("log", topics=["everything"])
    alerts.stage.set("dth")
    told = alerts.at("09:00")
    assert [name for name, _ in told] == ["log", "log"]
    assert told[1][1].startswith("Still in effect: 4 hospitals in ")
    assert alerts.api.get("board/")["recent"][0]["kind"] == "declared"


def test_a_late_alert_names_an_outage_whose_diversion_has_expired(switchboard):
    alerts = switchboard("kind: time-limit, statuses: [no-ct], length: 1h")
    alerts.group("all", topics=["status"])
    alerts.stage.set("ash", "no-ct")
    assert alerts.at("10:30")[0][1].endswith("Ash now: Open, No CT.")


def test_going_straight_to_a_planned_closure_does_not_read_as_a_reopening(switchboard):
    works = {"slug": "works", "name": "Works", "line": "ed", "colour": "grey", "turns_away": "all"}
    alerts = switchboard(statuses=[*SMALL["statuses"], works])
    alerts.stage.set("ash", "closed")
    start = alerts.cast.at("09:00") + timedelta(hours=1)
    alerts.stage.submit(PlanOutage(NURSE, "ash", "works", start, None))
    alerts.at("11:00")
    alerts.group("closures", topics=["closure"])
    alerts.stage.submit(ClearStatus(NURSE, "ash", "closed"))
    assert alerts.at("11:00") == [
        ("closures", "Ash closed (Works)."),
        ("closures", "Ash ended its closure. It is still not accepting patients."),
    ]
