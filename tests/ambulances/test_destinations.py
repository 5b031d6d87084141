"""Runs to a neighbor, to a removed hospital, and to one whose closure has lapsed."""

import pytest

from diversion.actions.publishing import publish_plan
from regions.models import Facility
from tests.ambulances.test_offloads import DAY, Units
from tests.support.forms import text_of
from tests.support.plans import SMALL, small_plan

OAK = {"slug": "oak", "name": "Oak General"}
NORTH, TRAUMA = SMALL["sectors"]
WITHOUT_CEDAR = {
    "facilities": [entry for entry in SMALL["facilities"] if entry["slug"] != "cedar"],
    "sectors": [NORTH | {"members": ["ash", "birch", "dogwood"]}, TRAUMA],
}
TRIGGER = (
    "kind: offload-trigger, units: 1, waiting: 10m, status: divert, action: set, notice: queue"
)
LAPSING = "kind: time-limit, statuses: [closed], length: 1h"
REVIEW = "kind: duty, title: Review, statuses: [divert, closed], after: transport"


@pytest.fixture
def units(cast):
    return Units(cast, neighbours=[OAK])


def publish(*rules, **parts):
    publish_plan(small_plan(*rules, **parts), "", "Someone")


def finish(units, facility):
    for stage, clock in (("arrived", "11:20"), ("transferred", "11:45"), ("in-service", "11:50")):
        response = units.post(stage, clock, facility)
        assert response.status_code == 200, response.content


def waits(units, query=""):
    rows = units.stage.api("admin").get(f"reports/offloads/{query}")["rows"]
    return [(row["facility"], row["count"]) for row in rows]


@pytest.mark.parametrize(("plan", "slug"), [("alameda", "john-muir"), ("prince-georges", "howard")])
def test_a_run_to_a_neighbor_goes_through_every_stage_under_its_name(cast, plan, slug):
    units = Units(cast, plan=plan)
    name = next(entry.name for entry in cast.plan.neighbours if entry.slug == slug)
    assert units.post("en-route", "11:00", slug).json()["message"] == (
        f"M1 was en route to {name} at 11:00."
    )
    [shown] = units.api.get("board/")["offloads"]
    assert (shown["facility"], shown["facility_name"]) == (slug, name)
    finish(units, slug)
    correction = {"stage": "arrived", "time": DAY + "11:25", "reason": "Tapped early"}
    assert name in units.api.call("POST", "offloads/1/corrections/", correction).json()["message"]
    [run] = units.api.get(f"offloads/?facility={slug}")
    assert (run["stage"], run["minutes"], run["flag"]) == ("in-service", 20, None)
    export = units.stage.api("admin").call("GET", "reports/offloads/?download=csv")
    assert name in export.getvalue().decode()


def test_a_run_is_redirected_to_a_neighbor_and_back(units):
    units.post("en-route", "11:00", "ash")
    units.post("en-route", "11:05", "oak")
    assert (units.run()["facility_name"], units.counts()) == ("Oak General", (0, 0, ""))
    units.post("en-route", "11:10", "ash")
    assert (units.run()["facility_name"], units.counts()) == ("Ash", (1, 0, ""))


def test_a_neighbor_never_becomes_one_of_the_regions_facilities(units):
    publish(TRIGGER, neighbours=[OAK])
    admin = units.stage.api("admin")
    units.post("arrived", "11:00", "oak")
    units.at("12:30")
    admin.call("POST", "roll-calls/", {})
    board = admin.get("board/")
    assert [run["facility"] for run in board.pop("offloads")] == ["oak"]
    pages = units.stage.signed_in("admin")
    seen = [
        board,
        admin.get("facilities/"),
        admin.get("reports/hospitals/"),
        *(
            text_of(pages.get(f"/regions/test/admin/{page}/", follow=True))
            for page in ("tokens", "alerts")
        ),
    ]
    assert ["'oak'" in str(part) or "Oak General" in str(part) for part in seen] == [False] * 5
    assert units.stage.standing.state.queues == {}
    assert units.stage.region.facilities.count() == len(SMALL["facilities"])
    assert admin.set("oak").status_code == 404


def test_a_report_lists_a_neighbor_unless_it_is_narrowed(units):
    finish(units, "oak")
    for stage, clock in (("arrived", "11:00"), ("transferred", "11:10")):
        units.post(stage, clock, "ash", unit="M2")
    assert waits(units) == [("ash", 1), ("oak", 1), (None, 2)]
    assert waits(units, "?sector=north") == waits(units, "?facility=ash") == [("ash", 1)]


def test_a_preview_of_the_first_run_to_a_neighbor_stores_nothing(units):
    body = {"reference": "1", "unit": "M1", "stage": "en-route", "facility": "oak"}
    assert units.api.call("POST", "offloads/?preview=true", body).json()["outcome"] == "accepted"
    assert not Facility.with_neighbors.filter(slug="oak").exists()


def test_a_neighbor_that_joins_the_region_brings_its_runs(units):
    units.post("en-route", "11:00", "oak")
    publish(facilities=[*SMALL["facilities"], OAK])
    assert units.counts("oak") == (1, 0, "")
    assert units.stage.region.facilities.get(slug="oak").retired is False
    finish(units, "oak")
    publish(neighbours=[OAK | {"name": "Oak Regional"}])
    assert units.post("en-route", None, "oak", unit="M2").status_code == 200
    assert [run["facility_name"] for run in units.api.get("offloads/")] == ["Oak Regional"] * 2
    assert "oak" not in [row["slug"] for row in units.api.get("board/")["facilities"]]
    assert waits(units) == [("oak", 1)]


@pytest.mark.parametrize(
    ("slug", "name", "parts"),
    [("cedar", "Cedar", WITHOUT_CEDAR), ("oak", "Oak General", {})],
    ids=["own", "neighbor"],
)
def test_only_a_run_that_named_a_removed_hospital_can_go_on_naming_it(
    cast, units, slug, name, parts
):
    units.post("en-route", "11:00", slug)
    units.post("en-route", "11:00", "ash", unit="M2")
    publish(**parts)
    assert units.api.get("board/")["offloads"][0]["facility_name"] == name
    for unit in ("M2", "M3"):
        refused = units.post("en-route", "11:10", slug, unit=unit)
        assert (refused.status_code, list(refused.json()["errors"])) == (400, ["facility"])
    finish(units, slug)
    assert units.run()["events"][-1]["message"] == f"M1 was back in service from {name} at 11:50."
    assert waits(units) == [(slug, 1)]
    cast.at("2026-01-06T11:00")
    assert units.post("en-route", None, slug).status_code == 409


@pytest.mark.parametrize("missing", ["reference", "unit"])
def test_an_unknown_hospital_gets_its_own_error_beside_another_fields(units, missing):
    body = {"reference": "26-1", "unit": "M1", "stage": "arrived", "facility": "nowhere"}
    del body[missing]
    errors = units.api.call("POST", "offloads/", body).json()["errors"]
    assert errors[missing] == ["This field is required."]
    assert errors["facility"][0].startswith('There is no emergency department "nowhere".')


def test_a_hospital_that_becomes_a_neighbor_takes_runs_but_owes_no_form(cast):
    units = Units(cast)
    units.stage.set("cedar")
    units.post("en-route", None, "cedar")
    cast.at("12:10")
    publish(REVIEW, **WITHOUT_CEDAR, neighbours=[{"slug": "cedar", "name": "Cedar"}])
    assert units.post("arrived", None, "cedar").status_code == 200
    assert units.post("arrived", None, "cedar", unit="M2").status_code == 200
    assert [run["diverting"] for run in units.api.get("offloads/")] == [[], ["Divert"]]
    assert units.stage.api("admin").get("duties/") == []


def test_a_run_that_set_out_while_a_closure_stood_lapsed_is_listed_for_review(cast):
    units = Units(cast)
    publish(LAPSING, REVIEW)
    units.stage.set("ash", "closed")
    units.at("13:30")
    admin = units.stage.api("admin")
    assert admin.call("POST", "facilities/ash/confirm/").status_code == 200
    cast.at("14:00")
    for unit, clock in (("M1", "12:59"), ("M2", "13:00"), ("M3", "13:29"), ("M4", "13:30")):
        units.post("en-route", clock, unit=unit)
        units.post("arrived", "13:50", unit=unit)
    units.post("en-route", "13:10", "birch", unit="M5")
    lapsed = "Closed (expired, not confirmed)"
    listed = {run["unit"]: run["diverting"] for run in units.api.get("offloads/?only=diverting")}
    assert listed == {"M1": ["Closed"], "M2": [lapsed], "M3": [lapsed]}
    rows = admin.get("reports/transports/?status=closed")["rows"]
    assert [row["statuses"] for row in rows] == ["Closed", lapsed, lapsed]
    assert len(admin.get("duties/")) == 3

    units.post("en-route", "11:55", unit="M2")
    assert units.run(2)["diverting"] == []
