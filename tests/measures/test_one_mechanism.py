"""Bed counts and prerequisites' reports are measures, and keep their own keys and routes."""

from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps

from diversion.models import Duty, MeasureReport, MeasureValue
from rollcall.models import BedCount
from tests.clock.test_correction import rebuilt
from tests.measures.test_reporting import shown
from tests.support.measures import report
from tests.support.plans import SMALL

BEDS = [{"slug": "icu", "name": "ICU", "plausible": 20}, {"slug": "burn", "name": "Burn"}]
NEEDS = (
    "kind: prerequisite, statuses: [divert],"
    " reports: [{field: census, fresh_for: 1h}, {field: tried, fresh_for: 1h}]"
)


def bed_figures(api):
    [row] = [row for row in api.get("board/")["beds"]["facilities"] if row["slug"] == "cedar"]
    assert row in api.get("beds/")["facilities"]
    return {slug: figure["count"] for slug, figure in row["figures"].items()}


def test_a_bed_count_is_one_value_by_either_route(cast):
    free = {"slug": "free", "name": "Free", "type": "formula", "formula": "icu + burn"}
    nurse = cast.region(bed_categories=BEDS, measures=[free]).api("hospital")
    nurse.call("POST", "beds/cedar/", {"beds": {"icu": 2, "burn": 0}})
    assert shown(nurse) == {"icu": 2, "burn": 0, "free": 2}
    assert bed_figures(nurse) == {"icu": 2, "burn": 0}
    report(nurse, {"icu": 5, "burn": None})
    assert bed_figures(nurse) == {"icu": 5}
    assert [p["value"] for p in nurse.get("facilities/cedar/measures/icu/")["points"]] == [2, 5]
    assert [report(nurse, {"icu": bad}).status_code for bad in (1.5, -1, 21)] == [400] * 3
    assert report(nurse, {"icu": -1}, checked=True).status_code == 400


def test_the_released_model_still_reads_and_writes_bed_counts_alone(cast):
    stage = cast.region(bed_categories=BEDS, measures=[{"slug": "census", "name": "Census"}])
    report(stage.api("hospital"), {"icu": 5, "census": 5})
    [figure] = BedCount.objects.filter(count=5)
    assert (figure.facility.slug, figure.category, figure.count) == ("cedar", "icu", 5)
    BedCount.objects.create(facility=figure.facility, category="burn", count=1, time=figure.time)
    assert dict(BedCount.objects.values_list("category", "count")) == {"icu": 5, "burn": 1}


def test_a_measure_gives_a_bed_category_bands_and_an_age_and_the_totals_agree(cast):
    bands = [{"name": "None", "color": "red"}, {"name": "Some", "color": "green", "at_least": 1}]
    icu = {"slug": "icu", "name": "ICU", "stale_after": "1h", "bands": bands}
    stage = cast.region(bed_categories=BEDS, measures=[icu])
    api = stage.api("dispatcher")
    api.call("POST", "beds/cedar/", {"beds": {"icu": 9}})
    cast.at("10:00")
    for facility, count in (("ash", 0), ("birch", 3), ("elm", 4)):
        report(api, {"icu": count}, facility)
    stage.set("elm", "closed")
    board = api.get("board/")
    assert board["beds"]["categories"][0]["total"] == board["measure_totals"]["icu"]["value"] == 3
    assert board["beds"]["facilities"][2]["figures"]["icu"]["stale"]
    assert shown(api, "ash", "band") == {"icu": "None"}


def test_a_measure_meets_a_prerequisite_for_as_long_as_a_report_would(cast):
    stage = cast.region(NEEDS)
    system = stage.api("hospital")
    for clock in ("09:00", "09:20", "09:40"):
        cast.at(clock)
        report(system, {"census": int(clock[-2:]), "tried": "Yes"})
    assert stage.standing.revision == 2

    cast.at("10:39")
    [form] = [f for f in system.get("facilities/cedar/forms/") if f["slug"] == "divert"]
    assert [question["on_file"]["value"] for question in form["questions"]] == [40, True]
    assert system.set("cedar", query="?preview=true").json()["outcome"] == "accepted"
    assert system.set("cedar").status_code == 200
    assert shown(system, key="time")["census"] == "2026-01-05T09:40:00-05:00"
    system.call("DELETE", "facilities/cedar/statuses/divert/")
    cast.at("10:40")
    assert system.set("cedar").json()["missing"] == ["census", "tried"]
    assert rebuilt(stage) == stage.standing.state


def test_a_report_by_its_own_route_or_in_a_request_is_a_measure_that_can_be_withdrawn(cast):
    stage = cast.region(NEEDS)
    nurse = stage.api("hospital")
    nurse.call("POST", "facilities/cedar/reports/", {"answers": {"census": 0}})
    assert shown(nurse) == {"census": 0}
    assert nurse.set("cedar", answers={"tried": True, "census": 31}).status_code == 200
    assert shown(nurse) == {"census": 31, "tried": "Yes"}
    assert shown(stage.api("display")) == {}
    nurse.call("DELETE", "facilities/cedar/statuses/divert/")
    report(nurse, {"census": None})
    assert nurse.set("cedar").json()["missing"] == ["census"]
    history = nurse.get("facilities/cedar/measures/census/")["points"]
    assert [point["value"] for point in history] == [0, 31, None]


@pytest.fixture
def namesakes(cast):
    """A released plan may give a bed category and a report one slug."""
    stage = cast.region(NEEDS, bed_categories=[{"slug": "census", "name": "Beds in use"}])
    nurse = stage.api("hospital")
    nurse.call("POST", "beds/cedar/", {"beds": {"census": 7}})
    cast.at("09:10")
    nurse.call("POST", "facilities/cedar/reports/", {"answers": {"census": 80, "tried": True}})
    return nurse


def test_a_bed_category_and_a_report_of_one_slug_stay_two_values(namesakes):
    assert shown(namesakes) == {"census": 7, "census_report": 80, "tried": "Yes"}


def test_the_upgrade_makes_the_values_and_history_that_reporting_would_have(namesakes):
    def stored():
        columns = ("facility", "slug", "type", "number", "text", "time")
        reports = MeasureReport.objects.values_list("facility", "time", "actor", "values")
        history = {(*row[:3], *entry) for row in reports for entry in row[3].items()}
        return set(MeasureValue.objects.values_list(*columns)), history

    before = stored()
    counts = list(BedCount.objects.all())
    MeasureValue.objects.all().delete()
    MeasureReport.objects.all().delete()
    old_table = SimpleNamespace(objects=SimpleNamespace(filter=lambda **_: counts))
    old_apps = SimpleNamespace(
        get_model=lambda app, name: old_table if name == "BedCount" else apps.get_model(app, name)
    )
    import_module("rollcall.migrations.0003_copy_to_measures").copy_to_measures(old_apps, None)
    assert stored() == before
    assert (len(before[0]), len(before[1])) == (3, 3)


def test_a_hospital_with_no_ed_is_neither_asked_for_nor_counted_in_what_only_eds_report(cast):
    psych = {"slug": "psych", "name": "Psych", "kind": "hospital", "statuses": ["closed"]}
    api = cast.region(
        facilities=[*SMALL["facilities"], psych],
        bed_categories=[*BEDS, {"slug": "ed", "name": "ED beds", "eds_only": True}],
        measures=[
            {"slug": "census", "name": "Census", "eds_only": True},
            {"slug": "twice", "name": "Twice", "type": "formula", "formula": "2 * census"},
        ],
    ).api("dispatcher")
    assert [report(api, {slug: 9}, "psych").status_code for slug in ("ed", "census")] == [400] * 2
    assert api.call("POST", "beds/psych/", {"beds": {"ed": 9, "icu": 1}}).status_code == 409
    assert api.call("POST", "beds/psych/", {"beds": {"ed": 0, "icu": 1}}).status_code == 200
    assert shown(api, "psych") == {"icu": 1}
    totals = api.get("board/")["measure_totals"]
    assert [totals[slug]["expected"] for slug in ("icu", "ed", "census")] == [6, 5, 5]


def test_its_forms_leave_out_what_only_eds_count(cast):
    stage = cast.region(plan="rhode-island")
    for facility in ("bradley", "kent"):
        stage.set(facility, "internal-disaster")
    asked = {duty.scope: set(duty.fields) for duty in Duty.objects.all()}
    left_out = {stage.plan.field[slug].bed_category for slug in asked["kent"] - asked["bradley"]}
    assert left_out == {"ed", "holding"}
