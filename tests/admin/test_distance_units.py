"""The editor shows and takes distances in the region's unit."""

import pytest

DETOUR = "plan/advice/edit/detour/"
TRAVEL = "plan/travel/"


def region_with_detour(admin_of, unit):
    advice = [{"slug": "detour", "kind": "detour", "longest_km": 10.123}]
    return admin_of(advice=advice, distance_unit=unit)


@pytest.mark.parametrize(
    ("unit", "page", "key", "figure", "label"),
    [
        ("miles", DETOUR, "longest_miles", "6.29", "Most extra distance (miles)"),
        ("miles", TRAVEL, "speed_mph", "35", "Straight-line speed (mph)"),
        ("kilometers", DETOUR, "longest_km", "10.12", "Most extra distance (km)"),
        ("kilometers", TRAVEL, "speed_kph", "56.33", "Straight-line speed (km/h)"),
    ],
)
def test_a_figure_is_shown_rounded_and_saving_it_changes_nothing(
    admin_of, unit, page, key, figure, label
):
    admin = region_with_detour(admin_of, unit)
    form = admin.form(page)
    assert form.values[key] == [figure]
    assert label in form.text
    admin.save(page)
    admin.save(page, base="")
    assert admin.draft.changes == []


def test_miles_that_are_typed_are_stored_in_kilometers_and_reviewed_in_miles(admin_of):
    admin = region_with_detour(admin_of, "miles")
    admin.save(DETOUR, longest_miles="7.5")
    assert admin.draft.plan.advice[0].longest_km == 12.07008
    [change] = admin.draft.changes
    assert change.differences == [("Most extra distance", "6.29 miles", "7.5 miles")]


def test_a_bad_figure_comes_back_as_typed_with_its_cause(admin_of):
    admin = region_with_detour(admin_of, "miles")
    form = admin.form(DETOUR).send(longest_miles="1500")
    assert form.values["longest_miles"] == ["1500"]
    assert "less than or equal to 1242.74" in form.text
