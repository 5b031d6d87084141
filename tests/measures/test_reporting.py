"""Reporting measures, and what the board, the history and the feeds then say."""

import csv
import json

import pytest

from regions.roles import Role
from statusboard.live.passes import Claim, issue_passes, lapsed
from tests.support.measures import MEASURES, NEDOCS_179, report

SECRET = {"slug": "staff", "name": "Nurses short", "roles": ["duty-officer"], "stale_after": "1h"}
SECRET["bands"] = [{"name": "Dire", "color": "red", "at_least": 5}]


def shown(api, facility="cedar", key="value"):
    return {slug: reading[key] for slug, reading in api.row(facility)["measures"].items()}


def test_each_type_is_reported_and_shown_with_its_band(stage):
    nurse = stage.api("hospital")
    values = {"census": 38, "ed-beds": 40.0, "nedocs": NEDOCS_179, "decon": "down"}
    values |= {"on-call": " Dr.\nVarga ", "drill": "2025-12-18"}
    assert report(nurse, values).json()["outcome"] == "accepted"
    measures = stage.api("viewer").row("cedar")["measures"]
    assert {slug: (m["value"], m["text"], m["band"]) for slug, m in measures.items()} == {
        "census": (38, "38", None),
        "ed-beds": (40, "40", None),
        "occupancy": (95, "95%", "Full"),
        "nedocs": (179, "179", "Severely overcrowded"),
        "decon": ("Down", "Down", "Down"),
        "on-call": ("Dr. Varga", "Dr. Varga", None),
        "drill": ("2025-12-18", "Dec 18, 2025", None),
    }
    assert {m["time"] for m in measures.values()} == {"2026-01-05T09:00:00-05:00"}
    assert measures["nedocs"]["inputs"] == NEDOCS_179
    assert nurse.get("facilities/cedar/measures/") == {"measures": measures}


def test_a_bad_value_is_named_and_nothing_of_its_report_is_saved(stage):
    nurse = stage.api("hospital")
    no_beds = {name: value for name, value in NEDOCS_179.items() if name != "ed_beds"}
    for slug, value, field in [
        *(("census", bad, "census") for bad in ("12", "", True, [1], {}, 10**400, -1, 301)),
        ("ed-beds", 2.5, "ed-beds"),
        ("occupancy", 5, "occupancy"),
        ("cenus", 5, "cenus"),
        ("\ud800", 5, "?"),
        ("decon", "Up", "decon"),
        ("decon", ["Down"], "decon"),
        *(("drill", bad, "drill") for bad in ("2026-02-30", "Jan 5", 20260105, "2026-01-06")),
        *(("on-call", bad, "on-call") for bad in (5, "x" * 201, "a\0b", "\ud800")),
        ("nedocs", 179, "nedocs"),
        ("nedocs", no_beds, "nedocs.ed_beds"),
        ("nedocs", NEDOCS_179 | {"ed_beds": 0}, "nedocs.ed_beds"),
        ("nedocs", NEDOCS_179 | {"inpatient_beds": 0}, "nedocs.inpatient_beds"),
        ("nedocs", NEDOCS_179 | {"patients": -1}, "nedocs.patients"),
        ("nedocs", NEDOCS_179 | {"admits": "14"}, "nedocs.admits"),
        ("nedocs", NEDOCS_179 | {"vents": 1}, "nedocs.vents"),
    ]:
        answer = report(nurse, {"ed-beds": 40, slug: value})
        assert answer.status_code == 400, (slug, value)
        assert answer.json()["errors"].keys() - {"checked"} == {f"values.{field}"}
    for body in ({}, {"values": {}}, {"values": [1]}, b'{"values": {"census": 1e999}}'):
        assert nurse.call("POST", "facilities/cedar/measures/", body).status_code == 400
    assert shown(nurse) == {"occupancy": None}
    assert stage.standing.revision == 1


def test_an_implausible_value_is_saved_once_it_is_confirmed(stage):
    nurse = stage.api("hospital")
    assert report(nurse, {"census": 350}).json()["errors"] == {
        "values.census": ["350 is higher than is plausible. The limit is 300."],
        "checked": ["Correct it, or confirm that it is right."],
    }
    assert report(nurse, {"census": 350}, checked=True).status_code == 200
    assert shown(nurse)["census"] == 350


def test_zero_is_a_value_and_a_formula_says_why_it_has_none(stage, cast):
    nurse = stage.api("hospital")
    report(nurse, {"census": 0})
    assert shown(nurse, key="text") == {"census": "0", "occupancy": "ED beds is not reported."}
    cast.at("09:30")
    report(nurse, {"ed-beds": 0})
    assert shown(nurse) == {"census": 0, "ed-beds": 0, "occupancy": None}
    assert shown(nurse, key="text")["occupancy"] == "It divides by zero (ED beds)."
    report(nurse, {"ed-beds": 20})
    assert shown(nurse)["occupancy"] == 0
    assert shown(nurse, key="time")["occupancy"] == "2026-01-05T09:00:00-05:00"
    report(nurse, {"census": None})
    assert shown(nurse) == {"ed-beds": 20, "occupancy": None}


def test_a_preview_gives_the_score_and_a_repeated_key_does_nothing(stage, cast):
    nurse, path = stage.api("hospital"), "facilities/cedar/measures/"
    body = {"values": {"nedocs": NEDOCS_179}}
    assert "NEDOCS 179" in nurse.call("POST", f"{path}?preview=true", body).json()["message"]
    assert ("nedocs" not in shown(nurse), stage.standing.revision) == (True, 1)
    for clock in ("09:00", "09:05"):
        cast.at(clock)
        assert nurse.call("POST", path, body, **{"Idempotency-Key": "a"}).status_code == 200
    assert len(nurse.get(f"{path}nedocs/")["points"]) == 1


def test_a_value_goes_stale_at_its_deadline_and_leaves_the_total_until_it_is_reported(stage, cast):
    api = stage.api("dispatcher")
    report(api, {"census": 30, "ed-beds": 40})
    cast.at("10:00")
    report(api, {"census": 12, "ed-beds": 10}, "ash")

    def total(slug):
        found = api.get("board/")["measure_totals"][slug]
        return [found[key] for key in ("value", "reporting", "stale", "expected")]

    cast.at("12:59")
    assert (total("census"), total("occupancy")) == ([42, 2, 0, 5], [97.5, 2, 0, 5])
    cast.at("13:20")
    assert shown(api, key="stale") == {"census": True, "ed-beds": False, "occupancy": True}
    assert (total("census"), total("nedocs")) == ([12, 1, 1, 5], [None, 0, 0, 5])
    [event] = api.get("events/?kind=measures-stale")["results"]
    assert (event["scope"], event["time"]) == ("cedar", "2026-01-05T13:00:00-05:00")
    report(api, {"census": 30})
    cast.at("14:00")
    assert total("census") == [30, 1, 1, 5]


def test_a_formulas_age_makes_its_inputs_stale(cast):
    free = {"slug": "free", "name": "Free", "type": "formula", "formula": "ed-beds - census"}
    stage = cast.region(measures=[*MEASURES, free | {"stale_after": "1h"}])
    nurse = stage.api("hospital")
    report(nurse, {"census": 43, "ed-beds": 40})
    cast.at("10:00")
    assert shown(nurse)["free"] == -3
    assert set(shown(nurse, key="stale").values()) == {True}


def test_a_new_plan_rejudges_what_is_stored(stage, cast):
    nurse = stage.api("hospital")
    report(nurse, {"census": 30, "decon": "Down", "on-call": "12"})
    decon = {"slug": "decon", "name": "Decon", "type": "choice", "choices": ["Yes", "No"]}
    others = [decon, {"slug": "on-call", "name": "On call"}]
    cast.region(measures=[MEASURES[0] | {"stale_after": "1h"}, *others], start="11:00")
    assert shown(nurse, key="stale") == {"census": True}
    assert nurse.get("events/?kind=measures-stale")["results"][0]["time"].endswith("11:00:00-05:00")
    assert nurse.get("facilities/cedar/measures/on-call/")["points"][0]["text"] == "12"
    cast.region(measures=MEASURES, start="11:30")
    assert shown(nurse) == {"census": 30, "decon": "Down", "on-call": "12", "occupancy": None}
    assert not shown(nurse, key="stale")["census"]


def test_only_the_facilities_that_a_measure_names_report_it(cast):
    api = cast.region(measures=[{"slug": "burn", "name": "Burn", "facilities": ["ash"]}]).api(
        "admin"
    )
    assert report(api, {"burn": 1}, "ash").status_code == 200
    assert "Cedar does not report Burn" in report(api, {"burn": 1}).json()["detail"]
    assert report(api, {"burn": 1}, "control").status_code == 404
    assert api.get("board/")["measure_totals"]["burn"]["expected"] == 1


def test_the_history_has_each_report_of_a_measure_or_of_its_inputs(stage, cast):
    nurse = stage.api("hospital")
    for clock, values in [
        ("09:00", {"census": 20, "ed-beds": 40}),
        ("10:00", {"census": 44}),
        ("10:30", {"decon": "Ready"}),
        ("11:00", {"ed-beds": None}),
    ]:
        cast.at(clock)
        report(nurse, values)
    history = nurse.get("facilities/cedar/measures/occupancy/?start=2026-01-05T09:30")
    assert history["before"]["value"] == 50
    assert [(p["time"][11:16], p["value"], p["band"]) for p in history["points"]] == [
        ("10:00", 110, "Over"),
        ("11:00", None, None),
    ]
    for query in ("start=soon", "start=2025-01-01T00:00", "start=2027-01-01T00:00"):
        answer = nurse.call("GET", f"facilities/cedar/measures/census/?{query}")
        assert list(answer.json()["errors"]) == ["start"]


def test_a_measure_with_digits_for_a_slug_has_a_history(cast):
    nurse = cast.region(measures=[{"slug": "911", "name": "911 arrivals"}]).api("hospital")
    report(nurse, {"911": 3})
    assert [p["value"] for p in nurse.get("facilities/cedar/measures/911/")["points"]] == [3]


def test_the_feeds_have_each_value_with_its_time_and_tell_zero_from_none(stage, cast):
    nurse = stage.api("hospital")
    report(nurse, {"census": 0, "nedocs": NEDOCS_179, "on-call": "=1+1"})
    cast.at("13:00")
    lines = nurse.call("GET", "board.csv").getvalue().decode("utf-8-sig").splitlines()
    rows = {row["facility"]: row for row in csv.DictReader(lines)}
    assert (rows["cedar"]["measure:census"], rows["ash"]["measure:census"]) == ("0", "")
    assert rows["cedar"]["measure:census:stale"] == "yes"
    assert not rows["cedar"]["measure:on-call"].startswith("=")
    cedar = json.loads(nurse.call("GET", "board.geojson").content)["features"][2]["properties"]
    assert (cedar["measure:nedocs"], cedar["measure:ed-beds"]) == (179, None)
    have = nurse.call("GET", "have.xml").content.decode()
    assert "ED census: 0, reported 2026-01-05T09:00:00-05:00, now stale" in have


@pytest.mark.parametrize("role", Role)
def test_a_measure_reaches_only_its_roles_and_the_hospital_that_reported_it(cast, role):
    stage = cast.region(measures=[SECRET], public_board=True)
    for facility, value in (("ash", 7171), ("cedar", 8282)):
        report(stage.api("duty-officer"), {"staff": value}, facility)
    api = stage.api(role)
    paths = ["board/", "events/", "board.csv", "board.geojson", "have.xml", "cap.atom"]
    paths += [f"facilities/{f}/measures/{m}" for f in ("ash", "cedar") for m in ("", "staff/")]
    seen = b"".join(api.call("GET", path).getvalue() for path in paths).decode()
    seen += stage.signed_in(role).get("/regions/test/downtime/").content.decode()
    sees_all = role in ("duty-officer", "admin")
    assert ("7,171" in seen or ": 7171" in seen or ":7171" in seen) == sees_all
    assert ("15,453" in seen) == sees_all
    assert ("8,282" in seen) == (sees_all or role == "hospital")
    assert "Dire" not in api.call("GET", "events/").content.decode()
    assert (report(api, {"staff": 1}).status_code == 200) == (sees_all or role == "hospital")
    assert "measures" not in api.client.get("/api/v1/public/test/board/").content.decode()


def test_a_persons_socket_is_closed_when_a_change_of_role_changes_what_it_may_see(cast):
    stage = cast.region(measures=[SECRET])
    session = stage.signed_in("hospital").session.session_key
    [held] = issue_passes([Claim("test", session_key=session)]).values()
    assert lapsed(stage.region.pk, [held]) == set()
    stage.member("hospital").memberships.get().facilities.set(
        stage.region.facilities.filter(slug="ash")
    )
    assert lapsed(stage.region.pk, [held]) == {held}
