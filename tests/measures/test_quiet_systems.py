"""A hospital's system reports every minute, and floods nothing."""

from collections import Counter
from datetime import timedelta

from diversion.models import MeasureReport
from statusboard.board import served_board
from statusboard.live import messages
from tests.alerts.conftest import only_loopback, receiver, switchboard  # noqa: F401
from tests.clock.test_correction import come_back
from tests.measures.test_reporting import SECRET, shown
from tests.support.measures import MEASURES, report


def each_minute(cast, start, minutes):
    first = cast.at(start)
    for minute in range(minutes):
        cast.time_machine.move_to((first + timedelta(minutes=minute)).timestamp(), tick=False)
        yield minute


def crossings(api):
    events = api.get("events/?kind=measure-crossed")["results"]
    return [(event["time"][11:16], event["record"]["band"]) for event in events]


def test_a_value_that_wavers_at_a_bands_edge_is_logged_hourly_and_crosses_once(stage, cast):
    system = stage.api("hospital")
    recent = system.get("board/")["recent"]
    for minute in each_minute(cast, "09:00", 70):
        report(system, {"census": 89 + minute % 2, "ed-beds": 100})
    kinds = Counter(event["kind"] for event in system.get("events/?after=1")["results"])
    assert kinds == {"measures-reported": 2, "measure-crossed": 1}
    assert system.get("board/")["recent"] == recent
    assert len(system.get("facilities/cedar/measures/census/")["points"]) == 70


def test_a_worse_band_is_logged_at_once_and_a_better_one_once_it_has_lasted(stage, cast):
    system = stage.api("hospital")
    for clock, census in [
        ("09:00", 50),
        ("09:01", 95),
        ("09:02", 120),
        ("09:02:20", 0),
        ("09:02:40", 120),
        ("09:03", 95),
        ("09:08", 50),
    ]:
        cast.at(clock)
        report(system, {"census": census, "ed-beds": 100})
    assert shown(system, key="band")["occupancy"] == "Normal"
    cast.at("09:12")
    assert crossings(system) == [("09:01", "Full"), ("09:02", "Over")]
    cast.at("09:13")
    assert crossings(system)[2:] == [("09:13", "Normal")]


def test_a_system_that_uses_the_bed_route_crosses_no_more_often(cast):
    bands = [{"name": "None", "color": "red"}, {"name": "Some", "color": "green", "at_least": 1}]
    icu = {"slug": "icu", "name": "ICU"}
    system = cast.region(bed_categories=[icu], measures=[icu | {"bands": bands}]).api("hospital")
    for minute in each_minute(cast, "09:00", 6):
        system.call("POST", "beds/cedar/", {"beds": {"icu": minute % 2}})
    assert crossings(system) == [("09:00", "None")]


def test_each_report_and_crossing_of_a_person_is_logged(stage):
    nurse = stage.signed_in("hospital")
    for choice in ("Down", "Ready", "Down"):
        address = "/api/v1/regions/test/facilities/cedar/measures/"
        nurse.post(address, {"values": {"decon": choice}}, "application/json")
    events = stage.api("viewer").get("events/?after=1")["results"]
    assert [event["message"] for event in events] == [
        "Cedar reported: Decon Down.",
        "Decon at Cedar is Down.",
        "Cedar reported: Decon Ready.",
        "Decon at Cedar is Ready: no longer Down.",
        "Cedar reported: Decon Down.",
        "Decon at Cedar is Down.",
    ]
    assert {event["actor"] for event in events} == {"Sam Hospital"}


def test_a_system_that_is_always_just_late_is_logged_as_stale_once_an_hour(cast):
    system = cast.region(measures=[MEASURES[0] | {"stale_after": "50s"}]).api("hospital")
    for minute in each_minute(cast, "09:00", 20):
        assert shown(system, key="stale") == ({"census": True} if minute else {})
        report(system, {"census": 5})
    kinds = Counter(event["kind"] for event in system.get("events/?after=1")["results"])
    assert kinds == {"measures-reported": 2, "measures-stale": 1}


def test_a_routine_report_changes_the_tag_and_is_pushed_as_a_change_of_one_row(stage, cast):
    system = stage.api("hospital")
    report(system, {"census": 5})
    tag, before = system.call("GET", "board/")["ETag"], served_board(stage.standing)
    assert system.call("GET", "board/", **{"If-None-Match": tag}).status_code == 304
    report(system, {"census": 6})
    assert system.call("GET", "board/", **{"If-None-Match": tag}).status_code == 200
    change = messages.difference(before, served_board(stage.standing))
    assert change["after"] == change["revision"] == before["revision"]
    assert [row["measures"]["census"]["value"] for row in change["facilities"]] == [6]
    assert change.keys() == {"after", "revision", "facilities", "recent", "measure_totals"}


def test_routine_reports_are_thinned_after_two_days(stage, cast):
    system = stage.api("hospital")
    for minute in each_minute(cast, "09:00", 3):
        report(system, {"ed-beds": minute})
    cast.at("2026-01-07T09:01:30")
    report(system, {"ed-beds": 9})
    assert [row.values["ed-beds"] for row in MeasureReport.objects.order_by("time")] == [0, 2, 9]


def test_the_thinned_history_is_stale_only_when_the_board_was(cast):
    stage = cast.region(measures=[MEASURES[0] | {"stale_after": "2m"}, *MEASURES[1:]])
    system = stage.api("hospital")
    for minute in each_minute(cast, "09:00", 6):
        report(system, {"census": minute, "ed-beds": 100})
    cast.at("09:30")
    report(system, {"ed-beds": 50})
    cast.at("2026-01-08T09:00")
    report(system, {"census": 9})

    def points(slug):
        found = system.get(f"facilities/cedar/measures/{slug}/?start=2026-01-05T08:00")["points"]
        return [(point["value"], (point["stale_since"] or "")[11:16]) for point in found]

    assert points("census") == [(0, ""), (5, "09:07"), (9, "")]
    assert points("occupancy") == [(0, ""), (5, "09:07"), (18, "")]
    for clock, is_stale in (("09:04", False), ("09:07", True)):
        row = system.get(f"past-board/?at=2026-01-05T{clock}")["facilities"][2]
        assert row["measures"]["census"]["stale"] == is_stale


def test_alerts_follow_crossings_and_stale_values_but_only_to_those_who_see_them(switchboard):  # noqa: F811
    alerts = switchboard(measures=[*MEASURES, SECRET], roll_calls={})
    alerts.person("hospital")
    for role in ("viewer", "duty-officer"):
        alerts.post(f"recipients/{alerts.person(role)}/subscriptions/", topics=["band"])
    system = alerts.stage.api("hospital")
    report(system, {"census": 120, "ed-beds": 100})
    words = "Occupancy at Cedar is 120%: Over."
    assert alerts.at("09:00") == [("duty-officer", words), ("viewer", words)]
    report(system, {"staff": 6})
    words = "Nurses short at Cedar crossed into another band. See the board."
    assert alerts.at("09:00") == [("duty-officer", words)]
    words = "Stale at Cedar, and due to be reported again: Nurses short."
    assert alerts.at("10:00") == [("hospital", words)]
    alerts.cast.at("13:00")
    report(system, {"census": 120})
    assert alerts.at("13:00") == []


def test_a_corrected_clock_brings_back_the_times_of_measures_and_comments(stage, cast):
    nurse = stage.api("hospital")
    cast.at("2026-01-06T09:10")
    report(nurse, {"census": 5})
    nurse.call("PUT", "facilities/cedar/comment/", {"text": "Bay 2", "until": "2026-01-06T10:10"})
    assert shown(nurse, key="time")["census"].startswith("2026-01-06")
    come_back(cast, "09:20")
    assert shown(nurse, key="time")["census"] == "2026-01-05T09:20:00-05:00"
    assert nurse.row("cedar")["comment"]["until"] == "2026-01-05T10:20:00-05:00"
    cast.at("13:20")
    assert (shown(nurse, key="stale")["census"], nurse.row("cedar")["comment"]) == (True, None)
