"""One matrix over every route of a region."""

import pytest

from regions.roles import Role
from tests.support.cast import Api
from tests.support.routes import CHANGES, PAGES, ROUTES, filled

RULES = ["kind: rotation, sector: north, status: divert, limit: 1, condition: rotation"]


def codes(api, routes):
    return {api.call(method, filled(route), {}).status_code for method, route in routes}


def test_the_matrix_covers_the_fixed_routes():
    assert {("GET", "board/"), ("POST", "facilities/<slug:facility>/statuses/")} < set(ROUTES)


@pytest.mark.parametrize("token", [None, "sb_wrong", "é"])
def test_nothing_is_open_without_a_good_token(cast, token):
    cast.region(*RULES)
    assert codes(Api("test", token), ROUTES) == {401}


def test_one_regions_token_reaches_no_other(cast):
    cast.region(*RULES)
    token = cast.region(slug="other").token("admin")
    assert codes(Api("test", token), ROUTES) == {403}
    assert codes(Api("nowhere", token), ROUTES) == {404}


@pytest.mark.parametrize("role", Role)
def test_every_role_reads(cast, role):
    api, form = cast.region(*RULES).with_one_of_each().api(role), ("GET", "duties/<int:number>/")
    assert codes(api, [route for route in ROUTES if route[0] == "GET" and route != form]) == {200}
    assert codes(api, [form]) == {200 if role in ("hospital", "duty-officer", "admin") else 404}


@pytest.mark.parametrize("role", ["viewer", "crew", "display"])
def test_those_who_watch_change_nothing(cast, role):
    stage = cast.region(*RULES)
    own = ("offloads", "duties") if role == "crew" else ()
    barred = [route for route in CHANGES if not route[1].startswith(own)]
    assert codes(stage.api(role), barred) == {403}
    assert stage.standing.revision == 1


def test_a_nurse_changes_no_other_hospital(cast):
    stage = cast.region(*RULES)
    nurse = stage.api("hospital")
    assert codes(nurse, [route for route in CHANGES if "facility" in route[1]]) == {403}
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


@pytest.mark.parametrize("page", PAGES)
def test_a_page_needs_a_role_in_its_region(cast, client, page):
    stage = cast.region().with_one_of_each()
    address = filled(page, person=stage.member("viewer").pk)
    assert client.get(address).url.startswith("/accounts/login/")
    assert cast.region(slug="other").signed_in("dispatcher").get(address).status_code == 403
    assert stage.signed_in("admin").get(address).status_code == 200


@pytest.mark.parametrize("role", [role for role in Role if role != "admin"])
def test_admin_pages_are_for_admins_alone(cast, role):
    browser = cast.region().signed_in(role)
    addresses = [filled(page) for page in PAGES if "/admin/" in page]
    assert len(addresses) > 15
    answers = [send(address) for address in addresses for send in (browser.get, browser.post)]
    assert {answer.status_code for answer in answers} == {403}
    assert browser.post("/setup/region/", {"start": "bucks"}).status_code == 403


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
