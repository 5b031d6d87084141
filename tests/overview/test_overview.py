"""The statewide overview's route and page."""

from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from diversion.actions.timekeeping import current
from diversion.models import RegionState
from regions.access import command_line
from regions.models import Membership, Region, User
from regions.roles import Role
from regions.scopes import Scope
from regions.tokens import issue_token
from tests.support.measures import MEASURES, NEDOCS_179, report
from tests.support.plans import SMALL

ROUTE = "/api/v1/overview/"
BEDS = [{"slug": "icu", "name": "ICU beds", "plausible": 40, "shown_on_board": True}]


@pytest.fixture
def regions(cast):
    """Two regions with the same measures, and a viewer of both."""
    east = cast.region(slug="east", name="East", measures=MEASURES, bed_categories=BEDS)
    west = cast.region(slug="west", name="West", measures=MEASURES)
    west.member("viewer")
    return east, west, east.signed_in("viewer")


def read(client):
    response = client.get(ROUTE)
    assert response.status_code == 200, response.content
    overview = response.json()
    return {region["slug"]: region for region in overview["regions"]}, overview["totals"]


def by_slug(measures):
    return {measure["slug"]: measure for measure in measures}


def arrive(stage, facility, unit):
    run = {"reference": unit, "unit": unit, "stage": "arrived", "facility": facility}
    assert stage.api("dispatcher").call("POST", "offloads/", run).status_code == 200


def test_each_region_has_a_line_and_the_totals_add_them_up(cast, regions):
    east, west, viewer = regions
    east.set("ash", "divert")
    east.set("birch", "closed")
    east.set("cedar", "caution")
    west.set("ash", "divert")
    arrive(west, "elm", "M1")
    cast.at("09:20")
    arrive(east, "elm", "M2")
    arrive(east, "cedar", "M3")
    officer = west.api("duty-officer")
    officer.call("POST", "conditions/", {"condition": "storm"})
    officer.call("POST", "incidents/", {"title": "Fire", "facilities": ["elm"]})
    officer.call("POST", "incidents/", {"title": "Test", "facilities": ["elm"], "drill": True})
    officer.call("POST", "announcements/", {"title": "Bridge closed"})

    lines, totals = read(viewer)

    assert [line["url"] for line in lines.values()] == ["/regions/east/", "/regions/west/"]
    eds = {"total": 5, "open": 3, "diverting": 1, "closed": 1, "unconfirmed": 0}
    assert (
        lines["east"]["summary"]["eds"] == eds == east.api("viewer").get("board/")["counts"]["eds"]
    )
    summary = lines["west"]["summary"]
    assert [condition["name"] for condition in summary["conditions"]] == ["Storm"]
    incidents = {incident["title"]: incident["drill"] for incident in summary["incidents"]}
    assert incidents == {"Fire": False, "Test": True}
    assert [each["title"] for each in summary["announcements"]] == ["Bridge closed"]
    assert totals["eds"] == {"total": 10, "open": 7, "diverting": 2, "closed": 1, "unconfirmed": 0}
    assert totals["ambulances"]["waiting"] == 3
    assert totals["ambulances"]["waiting_since"] == summary["ambulances"]["waiting_since"]
    assert (totals["incidents"], totals["left_out"]) == (1, [])


def test_a_facility_that_is_not_an_ed_is_never_counted_as_one(cast):
    haven = {"slug": "haven", "name": "Haven", "kind": "hospital", "statuses": ["closed"]}
    stage = cast.region(facilities=[*SMALL["facilities"], haven])
    viewer = stage.signed_in("viewer")
    all_open = {"total": 5, "open": 5, "diverting": 0, "closed": 0, "unconfirmed": 0}
    assert read(viewer)[1]["eds"] == all_open
    assert stage.set("haven", "closed").outcome == "accepted"
    assert read(viewer)[1]["eds"] == all_open


def test_sums_that_regions_share_are_added_without_stale_values(cast, regions):
    east, west, viewer = regions
    assert by_slug(read(viewer)[1]["measures"])["census"]["value"] is None
    report(east.api("dispatcher"), {"census": 99}, "ash")
    cast.at("14:00")
    report(east.api("dispatcher"), {"census": 30, "nedocs": NEDOCS_179, "icu": 2})
    report(west.api("dispatcher"), {"census": 12, "ed-beds": 0})

    lines, totals = read(viewer)

    own = by_slug(lines["east"]["summary"]["measures"])
    assert list(own) == ["census", "ed-beds", "occupancy", "nedocs", "icu"]
    assert (own["nedocs"]["value"], own["nedocs"]["total"]) == (179, "average")
    assert own["icu"]["value"] == 2
    combined = by_slug(totals["measures"])
    assert list(combined) == ["census", "ed-beds"]
    counts = [combined["census"][name] for name in ("value", "reporting", "stale", "expected")]
    assert counts == [42, 2, 1, 10]
    assert combined["ed-beds"]["value"] == 0


def test_measures_that_share_only_a_slug_are_not_added(cast):
    cast.region(slug="east", measures=[{"slug": "wait", "name": "Wait", "unit": "min"}]).member(
        "viewer"
    )
    west = cast.region(slug="west", measures=[{"slug": "wait", "name": "Wait", "unit": "h"}])
    assert read(west.signed_in("viewer"))[1]["measures"] == []


def test_each_line_has_only_the_columns_that_the_role_there_may_see(cast):
    measures = [
        {"slug": "blood", "name": "Blood", "roles": ["dispatcher"]},
        {"slug": "masks", "name": "Masks", "shown_on_board": False},
    ]
    east = cast.region(slug="east", measures=measures)
    west = cast.region(slug="west", measures=measures)
    nurse = east.signed_in("hospital")
    Membership.objects.create(user=east.member("hospital"), region=west.region, role="dispatcher")

    lines, totals = read(nurse)

    assert lines["east"]["summary"]["measures"] == totals["measures"] == []
    assert list(by_slug(lines["west"]["summary"]["measures"])) == ["blood"]


def need_two_factor(stage, monkeypatch):
    Region.objects.filter(pk=stage.region.pk).update(requires_two_factor=True)


def put_clock_in_doubt(stage, monkeypatch):
    ahead = timezone.now() + timedelta(days=1)
    RegionState.objects.filter(pk=stage.region.pk).update(latest_time=ahead)


def fail_reading(stage, monkeypatch):
    def current_or_error(region_id):
        if region_id == stage.region.pk:
            raise ValueError("Damaged")
        return current(region_id)

    monkeypatch.setattr("statusboard.overview.summaries.current", current_or_error)


@pytest.mark.parametrize(
    ("harm", "code"),
    [(need_two_factor, "two-factor"), (put_clock_in_doubt, "fault"), (fail_reading, "unreadable")],
)
def test_a_region_with_a_problem_says_so_and_is_left_out(regions, monkeypatch, harm, code):
    east, west, viewer = regions
    harm(east, monkeypatch)

    lines, totals = read(viewer)

    assert (lines["east"]["problem"]["code"], lines["west"]["problem"]) == (code, None)
    assert (lines["east"]["summary"] is not None) == (code == "fault")
    assert (totals["regions"], totals["left_out"]) == (["west"], ["east"])
    assert totals["eds"]["total"] == 5
    assert viewer.get("/overview/").status_code == 200
    Membership.objects.filter(region=west.region).delete()
    assert read(viewer)[1] is None


def test_a_token_gets_its_own_region_unless_it_reads_only_the_board(regions):
    east, _, _ = regions
    assert list(read(east.api("viewer").client)[0]) == ["east"]
    secret = issue_token(command_line(east.region), Role.VIEWER, scope=Scope.BOARD)
    assert Client(headers={"Authorization": f"Bearer {secret}"}).get(ROUTE).status_code == 403


def test_nothing_is_shown_without_signing_in(regions, client):
    assert client.get(ROUTE).status_code == 401
    assert client.get("/overview/").url.startswith("/accounts/login/")


def test_it_is_offered_to_those_with_several_regions_and_explains_itself_to_others(regions, client):
    east, _, viewer = regions
    link = 'href="/overview/"'
    assert viewer.get("/").text.count(link) == 2
    assert link in viewer.get("/regions/east/").text

    crew = east.signed_in("crew")
    assert link not in crew.get("/?all").text
    assert "You have a role in one region." in crew.get("/overview/").text

    client.force_login(User.objects.create(username="newcomer"))
    assert "You have no role in any region yet." in client.get("/overview/").text
    assert read(client) == ({}, None)
