"""The summary of a hospital's last twelve hours."""

import pytest

from tests.ambulances.test_offloads import Units


@pytest.fixture
def units(cast):
    return Units(cast, roll_calls={})


def shift_of(units):
    return units.api.get("facilities/ash/")["shift"]


def end(units, status):
    units.stage.api("dispatcher").call("DELETE", f"facilities/ash/statuses/{status}/")


def test_a_quiet_shift_has_nothing_of_other_hospitals(units):
    units.stage.set("birch")
    units.post("arrived", facility="birch")
    assert shift_of(units) == {
        "since": "2026-01-05T00:00:00-05:00",
        "statuses": [],
        "arrivals": 0,
        "median_offload_minutes": None,
        "events": [],
    }


def test_time_on_a_status_is_summed_from_the_start_of_the_shift_until_now(units):
    units.stage.set("ash", "no-ct")
    units.stage.set("ash")
    units.at("12:10")
    end(units, "no-ct")
    units.at("13:00")
    end(units, "divert")
    units.at("2026-01-06T00:15")
    units.stage.set("ash")
    units.at("2026-01-06T00:40")
    shift = shift_of(units)
    assert shift["statuses"] == [{"status": "divert", "minutes": 20 + 25}]
    assert [event["kind"] for event in shift["events"]] == ["declared", "cleared"]


def test_only_the_twelve_latest_changes_are_listed(units):
    for _ in range(7):
        units.stage.set("ash")
        end(units, "divert")
    latest = units.stage.standing.revision
    revisions = [event["revision"] for event in shift_of(units)["events"]]
    assert revisions == list(range(latest, latest - 12, -1))


def test_arrivals_are_counted_and_the_median_is_of_finished_offloads(units):
    for unit, transferred in (("M1", "11:05"), ("M2", "11:10"), ("M3", "11:50")):
        units.post("arrived", "11:00", unit=unit, reference=unit)
        units.post("transferred", transferred, unit=unit, reference=unit)
    units.post("arrived", "11:30", unit="M4", reference="still waiting")
    units.post("en-route", unit="M5", reference="not there yet")
    units.post("arrived", "11:30", unit="M6", reference="a mistake")
    units.post("cancelled", "11:31", unit="M6", reference="a mistake")
    shift = shift_of(units)
    assert (shift["arrivals"], shift["median_offload_minutes"]) == (4, 10)

    units.at("23:45")
    shift = shift_of(units)
    assert (shift["arrivals"], shift["median_offload_minutes"]) == (0, None)
