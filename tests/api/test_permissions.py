"""One matrix over every route of a region."""

import re
from fnmatch import fnmatchcase
from pathlib import Path

import pytest
import yaml
from django.db import transaction

from regions.roles import Role
from tests.support.cast import Api
from tests.support.routes import ALL, PAGES, ROOT, ROUTES, filled

RULES = ["kind: rotation, sector: north, status: divert, limit: 1, condition: rotation"]
MATRIX = {
    pattern: (roles.split(), body)
    for roles, routes in yaml.safe_load(
        Path(__file__).with_name("permissions.yaml").read_text()
    ).items()
    for pattern, body in routes.items()
}
EVERY_ROUTE = [*ROUTES, *(("PAGE", page) for page in PAGES)]
FOR_SIGNED_IN_ADMINS = ("password-reset/", "two-factor/")
# Each of these has its own tests. The rest of accounts/ is allauth's.
OUTSIDE_REGIONS = {
    *("", "setup/", "setup/region/", "display/<str:secret>/", "public/<slug:region>/", "healthz"),
    *(f"api/v1/{path}" for path in ("schema/", "docs/", "regions/", "plan-schema/")),
    "api/v1/public/<slug:region>/board/",
    "metrics",
    *("overview/", "api/v1/overview/"),
    *("manifest.webmanifest", "service-worker.js", "push/renew/"),
    *(f"push/<slug:region>/{switch}/" for switch in ("on", "off")),
}


def codes(api, routes):
    return {api.call(method, filled(route), {}).status_code for method, route in routes}


def entries_for(method, route):
    path = route.removeprefix("/regions/<slug:region>") if method == "PAGE" else f"api/{route}"
    name = f"{method} {re.sub(r'<[a-z]+:', '<', path)}"
    return [pattern for pattern in MATRIX if fnmatchcase(name, pattern)]


def test_every_route_is_in_the_matrix_once_and_nothing_else_is():
    found = {route: entries_for(*route) for route in EVERY_ROUTE}
    assert [route for route, entries in found.items() if len(entries) != 1] == []
    assert {entries[0] for entries in found.values()} == set(MATRIX)
    others = {route for route, _ in ALL if not route.startswith((ROOT, "regions/", "accounts/"))}
    assert others == OUTSIDE_REGIONS


@pytest.mark.parametrize("role", Role)
def test_each_role_gets_past_the_routes_that_the_matrix_gives_it_and_no_other(cast, role):
    stage = cast.region(*RULES, roll_calls={"confirmed_by": ["control"]}).with_one_of_each()
    api, browser, wrong = stage.api(role), stage.signed_in(role), []
    values = {"facility": "cedar", "person": stage.member("viewer").pk}
    for method, route in EVERY_ROUTE:
        roles, body = MATRIX[entries_for(method, route)[0]]
        address = filled(route, place="control" if "confirmations" in route else "cedar", **values)
        with transaction.atomic():
            answers = (
                [browser.get(address)]
                if method == "PAGE"
                else [api.call(method, address, body or {})]
            )
            answers += [browser.post(address)] if method == "PAGE" and role not in roles else []
            transaction.set_rollback(True)
        allowed = role in roles and not route.endswith(FOR_SIGNED_IN_ADMINS)
        wrong += [(method, route) for answer in answers if (answer.status_code != 403) != allowed]
    assert wrong == []
    assert browser.post("/setup/region/", {"start": "bucks"}).status_code == 403


@pytest.mark.parametrize("token", [None, "sb_wrong", "é"])
def test_nothing_is_open_without_a_good_token(cast, token):
    cast.region(*RULES)
    assert codes(Api("test", token), ROUTES) == {401}


def test_one_regions_token_reaches_no_other(cast):
    cast.region(*RULES)
    token = cast.region(slug="other").token("admin")
    assert codes(Api("test", token), ROUTES) == {403}
    assert codes(Api("nowhere", token), ROUTES) == {404}


def test_a_nurse_changes_no_other_hospital(cast):
    stage = cast.region(*RULES)
    nurse = stage.api("hospital")
    assert codes(nurse, [r for r in ROUTES if r[0] != "GET" and "facility" in r[1]]) == {403}
    assert stage.standing.revision == 1
    assert nurse.set("cedar").status_code == 200


@pytest.mark.parametrize("role", ["hospital", "dispatcher", "admin"])
def test_only_the_duty_officer_approves_or_declares_a_condition(cast, role):
    stage = cast.region(
        "kind: cap, sector: north, statuses: [divert], limit: 0, when_exceeded: await-approval"
    )
    stage.set("cedar")
    api = stage.api(role)
    assert api.call("POST", "facilities/cedar/statuses/divert/approve/").status_code == 409
    assert api.call("POST", "conditions/", {"condition": "storm"}).status_code == 409
    assert (stage.standing.state.episodes, stage.standing.state.conditions) == ({}, {})


def test_a_browser_session_changes_nothing_without_its_csrf_token(cast):
    browser = cast.region().signed_in("dispatcher", enforce_csrf_checks=True)
    address = "/api/v1/regions/test/facilities/ash/statuses/"
    assert browser.post(address, {"status": "divert"}, "application/json").status_code == 403


def test_a_page_needs_a_role_in_its_region(cast, client):
    stage = cast.region().with_one_of_each()
    stranger, admin = cast.region(slug="other").signed_in("dispatcher"), stage.signed_in("admin")
    for page in PAGES:
        address = filled(page, person=stage.member("viewer").pk, recipient=stage.group.pk)
        assert client.get(address).url.startswith("/accounts/login/")
        assert (stranger.get(address).status_code, admin.get(address).status_code) == (403, 200), (
            page
        )


def test_a_nurse_gets_her_own_console_only_and_starts_there(cast):
    nurse = cast.region().signed_in("hospital")
    assert nurse.get("/").url == "/regions/test/facilities/cedar/console/"
    assert nurse.get("/regions/test/facilities/ash/console/").status_code == 403
    assert nurse.get("/regions/test/desk/").status_code == 403


@pytest.mark.parametrize("address", ["/demo/", "/demo/enter/test/admin/", "/demo/pace/"])
def test_nothing_of_the_demo_exists_outside_it(cast, client, address):
    cast.region().member("admin")
    assert client.post(address).status_code == client.get(address).status_code == 404
    assert b"demo" not in client.get("/accounts/login/").content.lower()
