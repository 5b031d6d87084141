import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.support.plans import SMALL


def test_the_board_shows_what_is_declared_and_whether_it_is_honoured(cast):
    stage = cast.region(plan="central-arizona")
    stage.set("mayo")
    cast.at("09:20")
    stage.set("shea")
    api = stage.api("viewer")
    board, [declared] = api.get("board/"), api.row("mayo")["statuses"]
    assert (declared["status"], declared["honoured"]) == ("divert", False)
    assert (declared["rule"], declared["held"]["name"]) == ("northeast-rotation", "Rotation")
    assert declared["since"] == "2026-01-05T09:00:00-07:00"
    assert declared["expires"] == "2026-01-05T12:00:00-07:00"
    [condition] = board["conditions"]
    assert (condition["scope"], condition["condition"], condition["until"]) == (
        "northeast",
        "rotation",
        None,
    )
    [rotation] = [row for row in board["rotations"] if row["running"]]
    assert [turn["facility"] for turn in rotation["forecast"]] == ["mayo", "shea", "mayo"]


def test_the_board_shows_the_advisement_with_the_wait_and_only_the_answers_meant_for_it(cast):
    stage = cast.region(plan="central-arizona")
    stage.set("desert", "divert-facility")
    [declared] = stage.api("crew").row("desert")["statuses"]
    assert "wait is 4 minutes" in declared["advisement"]
    assert [detail["field"] for detail in declared["details"]] == ["incident-commander", "ed-wait"]


def test_the_etag_holds_until_something_changes_even_by_the_clock_alone(cast):
    stage = cast.region(plan="bucks")
    stage.set("gvh")
    api = stage.api("viewer")
    tag = api.call("GET", "board/").headers["ETag"]
    cast.at("12:00")
    for held in (tag, f"W/{tag}", f'"other", {tag}'):
        response = api.call("GET", "board/", **{"If-None-Match": held})
        assert (response.status_code, response.content) == (304, b"")
    cast.at("13:00")
    assert api.call("GET", "board/", **{"If-None-Match": tag}).status_code == 200


def test_reading_the_board_takes_no_more_queries_for_a_large_region(cast):
    def queries(plan):
        api = cast.region(plan=plan).api("viewer")
        with CaptureQueriesContext(connection) as captured:
            api.get("board/")
        return len(captured)

    assert queries("central-arizona") == queries("prince-georges")


def test_the_pages_of_the_log_join_with_no_gaps(cast):
    stage = cast.region(plan="rhode-island")
    for facility in stage.plan.departments:
        stage.set(facility, "diverting")
    api, revisions = stage.api("viewer"), []
    page = api.get("events/?after=2&limit=4")
    while page["next"]:
        revisions += [event["revision"] for event in page["results"]]
        page = api.client.get(page["next"]).json()
    revisions += [event["revision"] for event in page["results"]]
    assert revisions == list(range(3, api.get("board/")["revision"] + 1))
    assert api.get(f"events/?after={page['revision'] + 5}")["results"] == []


@pytest.mark.parametrize(
    "query", ["after=-1", "after=x", "after=" + "9" * 30, "limit=0", "since=1", "sinse=1"]
)
def test_a_bad_query_of_the_log_is_named(cast, query):
    response = cast.region().api("viewer").call("GET", f"events/?{query}")
    assert (response.status_code, list(response.json()["errors"])) == (400, [query.split("=")[0]])


def test_a_hospital_is_offered_only_what_it_may_ask_for(cast):
    def offered(stage, role, facility):
        return {form["slug"] for form in stage.api(role).get(f"facilities/{facility}/forms/")}

    arizona, county = cast.region(plan="central-arizona"), cast.region(plan="prince-georges")
    assert offered(arizona, "dispatcher", "desert") == {"caution", "divert-facility", "closed"}
    assert offered(county, "duty-officer", "laurel") - offered(county, "hospital", "laurel") == {
        "reroute"
    }
    assert offered(county, "viewer", "laurel") == set()


def test_a_form_knows_which_reports_are_fresh_and_how_much_budget_is_left(cast):
    stage = cast.region(plan="alameda")
    api = stage.api("dispatcher")
    api.call("POST", "facilities/eden/reports/", {"answers": {"census": 80}})
    stage.set("highland", "ed-saturation")
    cast.at("10:30")
    required = {
        q["field"]: q["required"] for q in api.get("facilities/eden/forms/")[0]["questions"]
    }
    assert (required["census"], required["alert-status"]) == (False, True)
    assert api.get("facilities/highland/forms/")[0]["allowances"][0]["minutes_left"] == 270


@pytest.mark.parametrize(("shares_with", "expected"), [([], None), (["test"], False)])
def test_a_neighbour_is_live_only_where_its_region_shares_it(cast, shares_with, expected):
    home = cast.region(slug="home", shares_with=shares_with)
    home.set("elm", "closed")
    listed = [{"slug": "elm", "name": "Elm", "region": "home"}, {"slug": "far", "name": "Far"}]
    api = cast.region(neighbours=listed, facilities=SMALL["facilities"][:4], sectors=[]).api("crew")
    elm, far = api.get("neighbours/")
    assert (elm["open"], far["open"]) == (expected, None)
    assert [status["name"] for status in elm["statuses"]] == ["Closed"] * len(shares_with)


def test_a_page_shows_markup_as_text_under_a_strict_content_policy(cast):
    stage = cast.region()
    stage.api("dispatcher").set("ash", requested_by="<b>Dana</b>")
    response = stage.signed_in("viewer").get("/regions/test/log/?facility=ash")
    assert b"&lt;b&gt;Dana&lt;/b&gt; at Ash" in response.content
    assert "default-src 'self'" in response.headers["Content-Security-Policy"]
    assert response.headers["Cache-Control"] == "no-store"
