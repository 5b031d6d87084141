"""A facility that is not an ED, through the routes, the feeds, the reports and the pages."""

import csv
import io

import pytest
from django.test import Client

from regions.access import command_line
from regions.models import Membership, User
from regions.roles import Role
from regions.tokens import issue_token
from tests.support.cast import Api
from tests.support.measures import MEASURES, report
from tests.support.other_facilities import HARBOR, WILLOW, with_others

CLINIC = {"slug": "clinic", "name": "Clinic", "kind": "other"}
TODAY = "from=2026-01-05&to=2026-01-05"


@pytest.fixture
def stage(cast):
    return cast.region(public_board=True, measures=MEASURES, **with_others(HARBOR, WILLOW, CLINIC))


def staff_of(stage, slug):
    own = stage.region.facilities.filter(slug=slug)
    return Api("test", issue_token(command_line(stage.region), Role.HOSPITAL, own))


def text_of(response):
    assert response.status_code == 200
    return response.getvalue().decode()


def test_its_row_comes_last_and_is_never_an_open_ed(stage):
    rows = stage.api("viewer").get("board/")["facilities"]
    assert [(row["slug"], row["kind_name"], row["is_ed"], row["open"]) for row in rows[-3:]] == [
        ("elm", "Emergency department", True, True),
        ("harbor", "Sobering center", False, False),
        ("willow", "Hospital with no ED", False, False),
    ]
    assert rows[-1]["availability"]["state"] == "open"


def test_its_staff_use_the_routes_of_a_facility(stage):
    staff = staff_of(stage, "harbor")
    forms = staff.get("facilities/harbor/forms/")
    assert [form["slug"] for form in forms] == ["divert", "closed", "no-ct"]
    answers = [
        staff.set("harbor", "closed"),
        staff.call("DELETE", "facilities/harbor/statuses/closed/"),
        staff.call("POST", "facilities/harbor/statuses/closed/undo/", {}),
        staff.call("POST", "facilities/harbor/confirm/", {}),
        staff.call("PUT", "facilities/harbor/comment/", {"text": "Use the side door"}),
        report(staff, {"census": 4}, "harbor"),
        staff.set("harbor", "caution"),
        staff.set("ash", "closed"),
    ]
    assert [answer.status_code for answer in answers] == [200] * 6 + [409, 403]
    assert staff.get("facilities/harbor/")["episodes"][0]["status"] == "closed"


def test_a_facility_that_is_not_on_the_board_is_told_what_the_plan_lacks(stage):
    admin = stage.api("admin")
    run = {"reference": "1", "unit": "M1", "stage": "en-route", "facility": "clinic"}
    answers = [
        admin.set("clinic", "closed"),
        admin.call("PUT", "facilities/clinic/comment/", {"text": "Hello"}),
        report(admin, {"census": 4}, "clinic"),
        admin.call("POST", "offloads/", run),
    ]
    assert [answer.status_code for answer in answers] == [404, 404, 404, 400]
    for answer in answers:
        assert "give it statuses in the plan, or name it in a measure" in answer.text
    assert "is a dispatch center" in admin.set("control", "closed").text


@pytest.mark.parametrize(
    ("slugs", "page"),
    [
        (["harbor"], "facilities/harbor/console/"),
        (["harbor", "elm"], "facilities/elm/console/"),
        (["clinic"], "roll-call/"),
    ],
)
def test_its_staff_land_on_its_console(stage, slugs, page):
    user = User.objects.create(username="sam")
    membership = Membership.objects.create(user=user, region=stage.region, role=Role.HOSPITAL)
    membership.facilities.set(stage.region.facilities.filter(slug__in=slugs))
    client = Client()
    client.force_login(user)
    response = client.get("/", follow=True)
    assert response.status_code == 200
    assert response.redirect_chain[-1][0].endswith(page)


def test_a_crew_is_advised_to_go_there_and_does(stage):
    crew = stage.api("crew")
    question = {"patient": ["drunk"], "nearest": ["ash", "harbor"]}
    advice = crew.call("POST", "advice/", question).json()
    assert (advice["destination"], advice["alternatives"][0]) == ("harbor", "ash")
    assert [advice["hospitals"][slug]["is_ed"] for slug in ("harbor", "ash")] == [False, True]
    run = {"reference": "1", "unit": "M1", "facility": "harbor"}
    crew.call("POST", "offloads/", run | {"stage": "en-route"})
    assert crew.row("harbor")["ambulances"]["en_route"] == 1
    crew.call("POST", "offloads/", run | {"stage": "arrived"})
    assert list(stage.standing.state.queues) == ["harbor"]


def test_feeds_show_its_closure_and_never_an_open_ed(stage):
    stage.set("willow", "closed")
    viewer = stage.api("viewer")
    table = csv.DictReader(io.StringIO(text_of(viewer.call("GET", "board.csv"))))
    assert [(row["kind"], row["open"], row["status"]) for row in table][-3:] == [
        ("emergency-department", "yes", "Open"),
        ("other", "no", "Open (not an ED)"),
        ("hospital", "no", "Closed"),
    ]
    point = viewer.get("board.geojson")["features"][-2]["properties"]
    assert (point["kind"], point["open"]) == ("other", False)
    assert "facility-kind" in text_of(viewer.call("GET", "cap.atom"))
    assert "Harbor" not in text_of(viewer.call("GET", "have.xml"))
    assert "Harbor" not in text_of(Client().get("/api/v1/public/test/board/"))


def test_reports_list_its_hours_and_leave_it_out_of_sums(cast, stage):
    stage.set("ash", "closed")
    stage.set("willow", "closed")
    cast.at("11:00")
    admin = stage.api("admin")

    def rows(table, query=""):
        return admin.get(f"reports/{table}/?{TODAY}{query}")["rows"]

    assert [(row["facility"], row["hours"]) for row in rows("hours")] == [("willow", 2), ("ash", 2)]
    assert [row["hours"] for row in rows("statuses")] == [2]
    assert "willow" not in [row["facility"] for row in rows("hospitals")]
    assert [row["hours"] for row in rows("hospitals", "&facility=willow")] == [2]
    client = stage.signed_in("admin")
    assert "Willow" in text_of(client.get(f"/regions/test/reports/?{TODAY}"))
    past = text_of(client.get("/regions/test/reports/past-board/?at=2026-01-05T10:00"))
    assert "Open (not an ED)" in past
