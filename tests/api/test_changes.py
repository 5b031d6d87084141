import pytest

from diversion.actions.timekeeping import sweep
from tests.support.plans import CAP

FORM = {"reason": "ED full", "authorized_by": "R. Quill"}
STATUSES = "facilities/ash/statuses/"
KEY = {"Idempotency-Key": "one"}


def told(response):
    return response.status_code, response.json()["outcome"], response.json()["rule"]


def test_each_outcome_has_its_code_and_rule(cast):
    api = cast.region(plan="rhode-island").api("dispatcher")
    assert told(api.set("kent", "diverting", **FORM)) == (200, "accepted", None)
    assert told(api.set("newport", "diverting", **FORM)) == (200, "overridden", "southern-cap")
    assert told(api.set("kent", "diverting", **FORM)) == (409, "refused", "southern-cap")
    api = cast.region(f"{CAP}, limit: 0, when_exceeded: await-approval").api("dispatcher")
    assert told(api.set("ash")) == (202, "pending", "cap")


def test_clearing_works_once_and_is_harmless_twice(cast):
    api = cast.region().api("dispatcher")
    api.set("ash")
    for _ in range(2):
        assert told(api.call("DELETE", f"{STATUSES}divert/")) == (200, "accepted", None)
    assert api.row("ash")["statuses"] == []


def test_a_refusal_names_all_that_is_missing_and_blank_text_counts_as_missing(cast):
    response = (
        cast.region(plan="alameda").api("admin").set("eden", "ed-saturation", authorized_by=" ")
    )
    assert response.status_code == 409
    assert len(response.json()["missing"]) == 10


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({}, "status"),
        ({"status": None}, "status"),
        ({"status": "diverd"}, "status"),
        ({"status": ["divert"]}, "status"),
        ({"status": "divert", "reason": 5}, "reason"),
        ({"status": "divert", "reason": "x" * 501}, "reason"),
        ({"status": "divert", "reason": "a\0b"}, "reason"),
        ({"status": "divert", "authorized_by": "\ud800"}, "authorized_by"),
        ({"status": "divert", "authorised_by": "R. Quill"}, "authorised_by"),
        ({"status": "divert", "\ud800": 1}, "?"),
        ({"status": "divert", "answers": []}, "answers"),
        ({"status": "divert", "answers": {"wating": 1}}, "wating"),
        ({"status": "divert", "answers": {"waiting": -1}}, "waiting"),
        ({"status": "divert", "answers": {"waiting": 1.5}}, "waiting"),
        ({"status": "divert", "answers": {"waiting": True}}, "waiting"),
        ({"status": "divert", "answers": {"waiting": 10**30}}, "waiting"),
        ({"status": "divert", "answers": {"tried": "no"}}, "tried"),
        ({"status": "divert", "answers": {"level": {"a": 1}}}, "level"),
    ],
)
def test_bad_input_gets_a_400_that_names_the_field_and_changes_nothing(cast, body, field):
    stage = cast.region()
    response = stage.api("dispatcher").call("POST", STATUSES, body)
    faults = response.json()["errors"]
    assert response.status_code == 400
    assert field in faults or f"answers.{field}" in faults
    assert stage.standing.revision == 1


@pytest.mark.parametrize(
    ("body", "code"),
    [
        (b"{", 400),
        (b"[]", 400),
        (b"null", 400),
        (b"\xff", 400),
        (b"[" * 9000, 400),
        (b" " * 70_000, 413),
    ],
    ids=lambda value: str(value)[:8],
)
def test_a_body_that_is_no_json_object_is_refused(cast, body, code):
    response = cast.region().api("dispatcher").call("POST", STATUSES, body)
    assert (response.status_code, list(response.json())) == (code, ["code", "detail", "errors"])


@pytest.mark.parametrize(
    ("method", "path", "field"),
    [
        ("POST", "facilities/asj/statuses/", "facility"),
        ("POST", "facilities/control/statuses/", "facility"),
        ("DELETE", f"{STATUSES}diverd/", "status"),
        ("POST", "conditions/calm/end/", "condition"),
    ],
)
def test_an_unknown_name_in_the_address_gets_a_404_that_names_it(cast, method, path, field):
    response = cast.region().api("dispatcher").call(method, path, {"status": "divert"})
    assert (response.status_code, list(response.json()["errors"])) == (404, [field])


def test_a_repeat_with_the_same_key_gets_the_first_answer_and_does_nothing(cast):
    stage = cast.region()
    api, body = stage.api("dispatcher"), {"status": "divert"}
    first = api.call("POST", STATUSES, body, **KEY).json()
    api.call("DELETE", f"{STATUSES}divert/")
    assert api.call("POST", STATUSES, body, **KEY).json() == first
    assert api.row("ash")["statuses"] == []
    assert api.call("POST", STATUSES, {"status": "closed"}, **KEY).status_code == 422
    assert api.call("POST", "facilities/elm/statuses/", body, **KEY).status_code == 422


def test_a_key_belongs_to_its_caller_and_is_forgotten_after_a_day(cast):
    stage = cast.region()
    api = stage.api("dispatcher")
    api.call("POST", STATUSES, {"status": "divert"}, **KEY)
    assert stage.api("admin").call("POST", STATUSES, {"status": "no-ct"}, **KEY).status_code == 200
    cast.at("2026-01-06T09:01")
    sweep()
    assert api.call("POST", STATUSES, {"status": "closed"}, **KEY).status_code == 200


def test_a_preview_says_what_the_request_then_does_and_changes_nothing(cast):
    stage = cast.region(plan="rhode-island")
    stage.set("landmark", "diverting")
    stage.set("memorial", "diverting")
    api, revision = stage.api("hospital"), stage.standing.revision
    assert api.set("fatima", "diverting", "?preview=true").json()["missing"]
    seen = api.set("fatima", "diverting", "?preview=true&assume_complete=true").json()
    assert (
        "This makes Northern All-Accepting until 16:00 and reopens Landmark and Memorial."
        in seen["message"]
    )
    assert (seen["preview"], stage.standing.revision) == (True, revision)
    assert api.set("fatima", "diverting", **FORM).json()["message"] == seen["message"]


@pytest.mark.parametrize(
    "query", ["?preveiw=true", "?preview=perhaps", "?preview=", "?assume_complete=true"]
)
def test_a_mistyped_preview_is_never_taken_as_the_real_thing(cast, query):
    stage = cast.region()
    assert stage.api("dispatcher").set("ash", query=query).status_code == 400
    assert stage.standing.revision == 1


def test_the_desk_has_what_is_needed_to_decide_and_its_decisions_are_logged(cast):
    stage = cast.region(plan="alameda")
    for facility in ("highland", "summit", "alameda"):
        stage.set(facility, "ed-saturation")
    officer = stage.api("duty-officer")
    first = officer.get("desk/")["queue"][0]
    assert (first["facility"], first["rivals"]) == ("summit", ["highland"])
    assert first["allowances"][0]["minutes_left"] == 360
    assert {"field": "census", "label": "Patient census", "value": 4} in first["details"]

    officer.call(
        "POST", "facilities/summit/statuses/ed-saturation/approve/", {"reopen": ["highland"]}
    )
    officer.call("POST", "facilities/alameda/statuses/ed-saturation/deny/", {"reason": "Quiet"})
    assert list(stage.standing.state.episodes) == [("summit", "ed-saturation")]
    last = officer.get("events/")["results"][-1]
    assert last["message"].endswith("was denied. Reason: Quiet")
    assert (last["role"], last["on_behalf_of"]) == ("duty-officer", None)


def test_a_planned_outage_is_on_the_regions_clock_unless_it_says_otherwise(cast):
    api, path = cast.region().api("dispatcher"), "facilities/ash/planned-outages/"
    body = {"status": "no-ct", "start": "2026-01-05T12:00", "end": "2026-01-05T18:00Z"}
    assert "end" in api.call("POST", path, body | {"end": "2026-01-05T11:00"}).json()["errors"]
    assert "start" in api.call("POST", path, body | {"start": "noon"}).json()["errors"]
    api.call("POST", path, body)
    [outage] = api.row("ash")["planned"]
    assert (outage["start"], outage["end"]) == (
        "2026-01-05T12:00:00-05:00",
        "2026-01-05T13:00:00-05:00",
    )
    api.call("DELETE", f"{path}{outage['number']}/")
    assert api.row("ash")["planned"] == []


def test_a_forced_opening_is_logged_with_its_reason_and_can_be_ended(cast):
    stage = cast.region("kind: override, force_open: 2h")
    stage.set("ash")
    officer, path = stage.api("duty-officer"), "facilities/ash/forced-opening/"
    assert "reason" in officer.call("POST", path, {"minutes": 30}).json()["errors"]
    officer.call("POST", path, {"minutes": 30, "reason": "Bus crash"})
    recent = [event["message"] for event in officer.get("board/")["recent"]]
    assert "Ash was forced open until 09:30. Reason: Bus crash" in recent
    assert officer.row("ash")["open"]
    officer.call("DELETE", path)
    assert not officer.row("ash")["open"]
