"""What holds for every route: errors, paging, filters, limits and CORS."""

from collections import Counter

import pytest
from pydantic import BaseModel

from diversion.board.shapes import Shape


def test_every_kind_of_error_has_one_shape(cast, client):
    stage = cast.region()
    api, statuses = stage.api("dispatcher"), "facilities/ash/statuses/"
    api.call("POST", statuses, {"status": "divert"}, **{"Idempotency-Key": "k"})
    answers = {
        "invalid": api.call("POST", statuses, {"status": "divert", "answers": {"census": -1}}),
        "unauthenticated": client.get(f"{api.root}board/"),
        "forbidden": api.call("GET", "admin/people/"),
        "not-found": api.call("GET", "no-such-route/"),
        "wrong-method": api.call("PUT", "board/"),
        "too-large": api.call("POST", statuses, b" " * 70_000),
        "wrong-media-type": api.client.post(api.root + statuses, {"status": "divert"}),
        "key-reused": api.call("POST", statuses, {"status": "closed"}, **{"Idempotency-Key": "k"}),
    }
    for code, answer in answers.items():
        assert (list(answer.json()), answer.json()["code"]) == (["code", "detail", "errors"], code)
    assert list(answers["invalid"].json()["errors"]) == ["answers.census"]
    assert api.call("GET", "board/", Host="elsewhere.example").json()["code"] == "invalid"


def test_a_page_does_not_shift_when_rows_are_added(cast):
    api = cast.region().api("crew")

    def report(unit):
        api.call(
            "POST",
            "offloads/",
            {"reference": "1", "unit": unit, "facility": "ash", "stage": "arrived"},
        )

    for unit in "ABCDE":
        report(unit)
    address, seen = f"{api.root}offloads/?limit=2&facility=ash", []
    while address:
        page = api.client.get(address)
        seen += [run["unit"] for run in page.json()]
        report(f"New {len(seen)}")
        address = page.get("Link", "").partition(">")[0][1:]
    assert seen == list("EDCBA")
    assert [run["unit"] for run in api.get("offloads/?unit=b")] == ["B"]


def test_the_log_can_be_filtered_and_its_pages_keep_the_filter(cast):
    stage = cast.region()
    for clock, facility in (("09:00", "ash"), ("10:00", "elm"), ("11:00", "ash"), ("12:00", "ash")):
        cast.at(clock)
        stage.set(facility)
    api = stage.api("viewer")
    page = api.get("events/?scope=ash&kind=declared,renewed&until=2026-01-05T12:00&limit=1")
    last = api.client.get(page["next"]).json()
    assert [event["time"][11:16] for event in page["results"] + last["results"]] == [
        "09:00",
        "11:00",
    ]
    assert last["next"] is None


def test_a_token_that_polls_too_fast_waits_but_can_still_make_a_change(cast, settings):
    stage, settings.RATE_LIMIT = cast.region(), 1
    api, wall = stage.api("dispatcher"), stage.api("display")
    assert api.call("GET", "board/").status_code == 200
    refused = api.call("GET", "board/")
    assert (refused.status_code, refused.json()["code"]) == (429, "rate-limited")
    assert 0 < int(refused["Retry-After"]) <= 60
    assert api.set("ash").status_code == 200
    assert {wall.call("GET", "board/").status_code for _ in range(3)} == {200}
    assert stage.api("dispatcher").call("GET", "board/").status_code == 200


@pytest.mark.parametrize("allowed", [[], ["https://cad.example.org"]])
def test_other_sites_may_call_the_api_only_where_the_operator_allows_them(
    cast, client, settings, allowed
):
    api, settings.CORS_ALLOWED_ORIGINS = cast.region().api("viewer"), allowed
    origin = {"Origin": "https://cad.example.org"}
    asked = client.options(
        f"{api.root}board/", headers=origin | {"Access-Control-Request-Method": "GET"}
    )
    for answer in (asked, api.call("GET", "board/", **origin)):
        assert answer.get("Access-Control-Allow-Origin", "") == "".join(allowed)
        assert "Access-Control-Allow-Credentials" not in answer
    assert "Access-Control-Allow-Origin" not in client.get("/accounts/login/", headers=origin)


def test_no_two_shapes_share_a_name_since_the_schema_would_keep_only_one(client):
    def family(model):
        return [model, *(kin for child in model.__subclasses__() for kin in family(child))]

    client.get("/api/v1/nothing/")
    own = (
        "regions.api",
        "diversion.api",
        "diversion.board",
        "diversion.reports",
        "diversion.duties",
        "rollcall",
        "statusboard",
    )
    models = {model for model in family(BaseModel) if model.__module__.startswith(own)}
    assert Shape in models
    assert [name for name, count in Counter(m.__name__ for m in models).items() if count > 1] == []
