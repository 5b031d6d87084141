"""Which regions a page takes alarms from, and as whom."""

import json
import re

import pytest
from allauth.mfa.models import Authenticator

from regions.models import Region


@pytest.fixture
def other(cast):
    return cast.region(slug="other", name="Othershire")


@pytest.fixture
def stage(cast, other):
    return cast.region(public_board=True)


def config_of(browser, address):
    page = browser.get(address, follow=True).text
    return json.loads(re.search(r'id="page-config"[^>]*>(.*?)</script>', page)[1])


def watched(browser, address="/regions/test/policy/"):
    return [entry["region"] for entry in config_of(browser, address)["watched"]]


def test_a_nurses_page_watches_its_own_region_first_and_then_her_others(stage, other):
    other.member("hospital")
    config = config_of(stage.signed_in("hospital"), "/regions/test/reports/")
    assert config["watched"] == [
        {"region": "test", "name": "Testshire", "role": "hospital", "facilities": ["cedar"]},
        {"region": "other", "name": "Othershire", "role": "hospital", "facilities": ["cedar"]},
    ]


def test_only_nurses_and_duty_officers_hear_from_regions_that_the_page_does_not_show(stage, other):
    roles = ("viewer", "crew", "hospital", "dispatcher", "duty-officer", "admin")
    for role in roles:
        other.member(role)
    paged = [role for role in roles if "other" in watched(stage.signed_in(role))]
    assert paged == ["hospital", "duty-officer"]
    assert watched(stage.signed_in("dispatcher"), "/regions/test/?with=other") == ["test", "other"]


@pytest.mark.parametrize("address", ["/?all", "/accounts/", "/nowhere/", "/regions/test/admin/"])
def test_a_page_of_no_region_watches_all_of_a_persons_regions(stage, other, address):
    other.member("dispatcher")
    assert watched(stage.signed_in("dispatcher"), address) == ["other", "test"]


def test_a_region_that_needs_two_factors_is_watched_only_by_those_who_have_them(stage, other):
    user = other.member("hospital")
    Region.objects.filter(slug="other").update(requires_two_factor=True)
    nurse = stage.signed_in("hospital")
    assert watched(nurse) == watched(nurse, "/accounts/") == ["test"]
    Authenticator.objects.create(user=user, type="totp", data={})
    assert watched(nurse) == ["test", "other"]


def test_a_display_link_watches_its_region_as_nobody_whoever_is_signed_in(stage, other):
    other.member("hospital")
    token = stage.token("display")
    config = config_of(stage.signed_in("hospital"), f"/display/{token}/")
    assert (config["user"], config["token"]) == (None, token)
    assert config["watched"] == [
        {"region": "test", "name": "Testshire", "role": "display", "facilities": []}
    ]


def test_the_public_board_and_the_sign_in_page_watch_nothing(stage, client):
    config = config_of(stage.signed_in("hospital"), "/public/test/")
    assert (config["user"], config["watched"]) == (None, [])
    assert watched(client, "/accounts/login/") == []


def fail(*arguments):
    raise RuntimeError


def test_a_server_error_page_takes_alarms_and_still_shows_if_it_cannot(stage, monkeypatch):
    nurse = stage.signed_in("hospital", raise_request_exception=False)
    monkeypatch.setattr("statusboard.views.start_page", fail)
    assert nurse.get("/").status_code == 500
    assert watched(nurse, "/") == ["test"]

    monkeypatch.setattr("statusboard.shell.config._watch", fail)
    assert "Use phone and radio" in nurse.get("/").text
    assert watched(nurse, "/") == []
