"""What a hospital must be told, and what takes it off its screens."""

import pytest

from diversion.policy.requests import ClearStatus
from regions.roles import Role
from statusboard.news.board import unacknowledged_news
from statusboard.timers import sweep
from tests.support.plans import CAP, ROTATION

NEEDS_APPROVAL = f"{CAP}, limit: 0, when_exceeded: await-approval"
PATIENTS = {"immediate": 1, "delayed": 0, "minor": 0}


class Region:
    """A region in which diverting needs approval, and a caution or a closure lasts an hour."""

    def __init__(self, cast):
        limit = "kind: time-limit, statuses: [caution, closed], length: 1h"
        self.cast = cast
        self.stage = cast.region(NEEDS_APPROVAL, limit, roll_calls={})
        self.nurse = self.stage.api("hospital")
        self.dispatch = self.stage.api("dispatcher")
        self.officer = self.stage.api("duty-officer")

    def at(self, clock):
        self.cast.at(clock)
        assert sweep() == []

    def do(self, api, method, path, **body):
        response = api.call(method, path, body)
        assert response.status_code < 300, response.content
        return response.json()

    def decide(self, decision, facility="cedar"):
        self.stage.set(facility)
        path = f"facilities/{facility}/statuses/divert/{decision}/"
        self.do(self.officer, "POST", path, reason="Ash is full too")

    def open_incident(self, **more):
        body = {"title": "Bus crash", "facilities": ["ash", "cedar"], **more}
        self.do(self.dispatch, "POST", "incidents/", **body)

    def acknowledge(self, api, item, facility="cedar"):
        return api.call("POST", f"facilities/{facility}/news/{item['revision']}/acknowledge/")

    @property
    def news(self):
        rows = self.nurse.get("board/")["facilities"]
        items = [item for row in rows for item in row["news"]]
        return sorted(items, key=lambda item: item["revision"])

    @property
    def kinds(self):
        return [f"{item['facility']} {item['kind']}" for item in self.news]

    @property
    def last_event(self):
        return self.nurse.get("events/?limit=1000")["results"][-1]


@pytest.fixture
def region(cast):
    return Region(cast)


def test_a_denial_is_news_with_its_reason(region):
    region.decide("deny")
    [item] = region.news
    assert (item["facility"], item["kind"], item["status"]) == ("cedar", "denied", "divert")
    assert item["time"] == "2026-01-05T09:00:00-05:00"
    assert "Ash is full too" in item["message"]


def test_an_approval_is_news_though_the_status_then_starts(region):
    region.decide("approve")
    assert region.kinds == ["cedar approved"]


def test_an_approval_that_replaces_another_status_is_news(region):
    region.stage.set("cedar", "caution")
    region.decide("approve")
    assert [entry["status"] for entry in region.nurse.row("cedar")["statuses"]] == ["divert"]
    assert region.kinds == ["cedar approved"]


def test_a_request_that_nobody_answers_and_a_status_that_runs_out_are_news(region):
    region.stage.set("cedar")
    region.stage.set("ash", "caution")
    assert region.news == []
    region.at("12:00")
    assert sorted(region.kinds) == ["ash expired", "cedar lapsed"]


def test_an_expired_closure_is_left_to_its_own_alarm(region):
    region.stage.set("cedar", "closed")
    region.at("12:00")
    assert [flag["kind"] for flag in region.nurse.row("cedar")["flags"]] == ["closure-lapsed"]
    assert region.news == []


def test_a_new_request_supersedes_a_denial_but_another_status_or_hospital_does_not(region):
    region.decide("deny")
    region.stage.set("cedar", "no-ct")
    region.stage.set("ash")
    assert region.kinds == ["cedar denied"]
    region.stage.set("cedar")
    assert region.news == []


@pytest.mark.parametrize("clock", ["09:00", "09:05"])
def test_an_approval_is_no_longer_news_once_its_status_is_ended_or_replaced(region, clock):
    region.decide("approve")
    region.decide("approve", "ash")
    region.at(clock)
    region.do(region.nurse, "DELETE", "facilities/cedar/statuses/divert/")
    region.stage.set("ash", "closed")
    assert region.news == []


def test_setting_a_status_again_supersedes_its_expiry(region):
    region.stage.set("cedar", "caution")
    region.at("10:30")
    assert region.kinds == ["cedar expired"]
    region.stage.set("cedar", "caution")
    assert region.news == []


def test_a_status_is_news_when_dispatch_sets_or_ends_it_but_not_when_the_hospital_does(region):
    region.stage.set("cedar", "no-ct")
    assert region.news == []
    region.do(region.dispatch, "DELETE", "facilities/cedar/statuses/no-ct/")
    region.dispatch.set("cedar", "closed")
    assert region.kinds == ["cedar cleared", "cedar declared"]
    region.do(region.nurse, "DELETE", "facilities/cedar/statuses/closed/")
    assert region.kinds == ["cedar cleared"]


def test_a_process_that_has_just_started_finds_the_news_that_a_running_one_kept_up_with(region):
    def read(revision):
        return unacknowledged_news(region.stage.region.pk, region.stage.plan, revision)

    steps = [
        lambda: region.decide("deny"),
        region.open_incident,
        lambda: region.do(region.dispatch, "POST", "incidents/1/sent/ash/", **PATIENTS),
        lambda: region.acknowledge(region.nurse, region.news[0]),
        lambda: region.decide("approve"),
        lambda: region.do(region.dispatch, "POST", "incidents/1/close/"),
        lambda: region.at("21:30"),
        lambda: region.dispatch.set("elm", "no-ct"),
    ]
    kept_up = []
    for step in steps:
        step()
        revision = region.stage.standing.revision
        kept_up.append((revision, read(revision)))
    assert [len(news) for _, news in kept_up[:6]] == [1, 1, 2, 1, 2, 4]
    # Going backward, no reading can build on the one before it.
    for revision, news in reversed(kept_up[:-1]):
        assert read(revision) == news


def test_each_transport_is_news_for_its_hospital_until_its_cancellation_is(region):
    region.open_incident()
    assert region.news == []
    for unit in ("M1", "M2"):
        region.do(region.dispatch, "POST", "incidents/1/sent/cedar/", unit=unit, **PATIENTS)
    region.do(region.dispatch, "DELETE", "incidents/1/transports/1/")
    assert region.kinds == ["cedar incident-sent", "cedar incident-unsent"]
    assert [item["transport"] for item in region.news] == [2, 1]
    assert {(item["incident"], item["drill"]) for item in region.news} == {(1, False)}
    assert "M2" in region.news[0]["message"]
    assert "M1 canceled" in region.news[1]["message"]


def test_the_last_word_on_an_incident_reaches_those_who_had_been_asked(region):
    region.open_incident()
    for description in ("Ten hurt", "Twenty hurt"):
        region.do(region.dispatch, "PATCH", "incidents/1/", description=description)
    region.at("09:05")
    region.do(region.dispatch, "POST", "incidents/1/ask/", facilities=["elm"])
    assert sorted(region.kinds) == ["ash incident-updated", "cedar incident-updated"]
    assert "Twenty hurt" in region.news[0]["message"]
    region.do(region.dispatch, "POST", "incidents/1/close/")
    assert sorted(region.kinds) == [f"{slug} incident-closed" for slug in ("ash", "cedar", "elm")]


def test_a_closed_incident_and_its_transports_stay_on_the_board_for_an_hour(region):
    region.open_incident()
    region.do(region.dispatch, "POST", "incidents/1/sent/cedar/", unit="M1", **PATIENTS)
    region.do(region.dispatch, "POST", "incidents/1/close/")
    for clock, units in (("09:59", ["M1"]), ("10:01", [])):
        region.at(clock)
        region.stage.set("elm", "caution")
        board = region.nurse.get("board/")
        assert board["incidents"] == []
        sent = [each for incident in board["closed_incidents"] for each in incident["transports"]]
        assert [each["unit"] for each in sent] == units


def test_a_status_that_comes_back_into_effect_is_news_until_it_is_suspended_again(cast):
    stage = cast.region(f"{ROTATION}, limit: 1, turn: 1h")

    def kinds(facility):
        return [item["kind"] for item in stage.api("viewer").row(facility)["news"]]

    stage.set("ash")
    stage.set("birch")
    assert (kinds("ash"), kinds("birch")) == ([], [])
    cast.at("10:00")
    assert (kinds("ash"), kinds("birch")) == (["resumed"], [])
    cast.at("11:00")
    assert (kinds("ash"), kinds("birch")) == ([], ["resumed"])
    stage.submit(ClearStatus(Role.HOSPITAL, "birch", "divert"))
    assert (kinds("ash"), kinds("birch")) == (["resumed"], [])


def test_news_of_a_drill_is_marked(region):
    region.open_incident(drill=True)
    region.do(region.dispatch, "POST", "incidents/1/sent/cedar/", **PATIENTS)
    region.do(region.dispatch, "POST", "incidents/1/close/")
    assert [item["drill"] for item in region.news] == [True, True, True]


def test_an_acknowledgment_is_logged_once_and_ends_only_that_hospitals_item(region):
    region.open_incident()
    region.do(region.dispatch, "POST", "incidents/1/close/")
    region.decide("deny")
    closing = region.news[0]
    assert region.acknowledge(region.nurse, closing).status_code == 200
    assert region.kinds == ["ash incident-closed", "cedar denied"]
    logged = region.last_event
    assert (logged["kind"], logged["scope"]) == ("news-acknowledged", "cedar")
    assert logged["on_behalf_of"] is None

    for item in (closing, {"revision": 1}, {"revision": 10**30}):
        assert region.acknowledge(region.nurse, item).status_code == 200
    assert region.last_event == logged


def test_dispatch_acknowledges_for_a_hospital_and_the_log_says_so(region):
    region.decide("deny")
    assert region.acknowledge(region.dispatch, region.news[0]).status_code == 200
    assert region.news == []
    assert region.last_event["on_behalf_of"] == "Cedar"


def test_nobody_else_acknowledges_a_hospitals_news(region):
    region.decide("deny", "ash")
    [item] = region.news
    for role in ("hospital", "crew", "viewer", "display"):
        assert region.acknowledge(region.stage.api(role), item, "ash").status_code == 403
    region.acknowledge(region.nurse, item, "cedar")
    assert region.acknowledge(region.dispatch, item, "nowhere").status_code == 404
    assert region.news == [item]


def test_news_leaves_the_board_after_twelve_hours(region):
    region.decide("deny")
    region.at("20:59")
    region.stage.set("ash", "no-ct")
    assert region.kinds == ["cedar denied"]
    region.at("21:01")
    region.stage.set("birch", "no-ct")
    assert region.news == []


def test_the_public_board_has_no_news(cast, client):
    stage = cast.region(NEEDS_APPROVAL, public_board=True)
    stage.set("cedar")
    denial = {"reason": "Ash is full too"}
    stage.api("duty-officer").call("POST", "facilities/cedar/statuses/divert/deny/", denial)
    assert stage.api("viewer").row("cedar")["news"]
    response = client.get("/api/v1/public/test/board/")
    assert response.status_code == 200
    assert b"Ash is full too" not in response.content
