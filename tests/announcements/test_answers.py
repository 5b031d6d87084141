"""Acknowledgments, replies and measures, and who may see them."""

import json

from diversion.actions.publishing import publish_plan
from diversion.policy.planfile.reading import parse_plan
from regions.roles import Role
from statusboard.board import served_board
from statusboard.board_scope import Audience
from statusboard.live.messages import difference
from tests.announcements.conftest import Poster
from tests.support.measures import MEASURES, report
from tests.support.plans import plan_text

STAFFING = {"slug": "staffing", "name": "Nurses short", "roles": ["dispatcher"]}


def totals_of(occurrence):
    return {slug: (t["value"], t["reporting"]) for slug, t in occurrence["totals"].items()}


def test_the_list_of_those_awaited_shrinks_as_they_or_dispatch_acknowledge(poster):
    poster.post(facilities=["ash", "cedar", "control"], needs_acknowledgment=True)
    nurse = poster.stage.api("hospital")
    assert poster.awaited() == ["ash", "cedar", "control"]
    for _ in range(2):
        assert nurse.call("POST", "announcements/1/acknowledgments/cedar/").status_code == 200
    poster.do("1/acknowledgments/ash/", requested_by="R. Quill")
    assert poster.awaited() == ["control"]
    assert poster.running()[0]["acknowledgments"][1]["on_behalf_of"].startswith("R. Quill at Ash")
    assert [kind for kind, _ in poster.log()] == ["began", "acknowledged", "acknowledged"]
    assert poster.send("1/acknowledgments/elm/").status_code == 409
    assert poster.send("1/replies/ash/", text="Not asked for").status_code == 409

    poster.do("1/", "PATCH", text="Both lanes.")
    assert poster.awaited() == ["control"]
    poster.do("1/", "PATCH", ask_again=True)
    assert poster.awaited() == ["ash", "cedar", "control"]


def test_a_reply_is_read_only_by_overseers_and_the_facility_that_wrote_it(poster):
    stage = poster.stage
    poster.post(takes_replies=True)
    stage.api("hospital").call("POST", "announcements/1/replies/cedar/", {"text": "Gate 4471"})
    poster.do("1/replies/ash/", text="Dock 9902")

    def seen(role, path):
        text = json.dumps(stage.api(role).get(path))
        return [word for word in ("Gate", "Dock") if word in text]

    assert seen("duty-officer", "board/") == seen("admin", "announcements/1/") == ["Gate", "Dock"]
    assert seen("hospital", "announcements/1/") == ["Gate"]
    assert seen("hospital", "board/") == seen("admin", "events/") == []
    for role in ("viewer", "crew", "display"):
        assert seen(role, "board/") == seen(role, "announcements/1/") == []


def test_a_board_only_token_gets_the_banner_without_names_or_replies(poster):
    poster.post(takes_replies=True, needs_acknowledgment=True)
    poster.do("1/replies/ash/", text="Dock 9902")
    poster.do("1/acknowledgments/ash/", requested_by="R. Quill")
    author = poster.running()[0]["author"]
    audience = Audience.of(poster.stage.plan, Role.ADMIN, (), board_only=True)
    text = json.dumps(audience.view(served_board(poster.stage.standing))["announcements"])
    assert [word for word in ("Bridge", "Dock", "Quill", author) if word in text] == ["Bridge"]


def test_totals_count_only_what_was_reported_since_it_began_and_are_kept_at_its_end(cast, poster):
    report(poster.api, {"census": 99, "ed-beds": 20}, "ash")
    cast.at("09:01")
    poster.post(facilities=["ash", "birch"], measures=["census", "occupancy"])
    assert totals_of(poster.running()[0]) == {"census": (None, 0), "occupancy": (None, 0)}
    report(poster.api, {"census": 10}, "ash")
    report(poster.api, {"census": 0, "ed-beds": 0}, "birch")
    report(poster.api, {"census": 50}, "elm")
    [running] = poster.running()
    assert totals_of(running) == {"census": (10, 2), "occupancy": (None, 0)}
    assert [(row["slug"], row["measures"]) for row in running["awaiting"]] == [("ash", ["ed-beds"])]

    poster.do("1/end/")
    report(poster.api, {"census": 30, "ed-beds": 20}, "ash")
    [past] = poster.detail()["occurrences"]
    assert (past["totals"], past["awaiting"]) == (running["totals"], running["awaiting"])
    assert past["readings"]["ash"]["census"]["value"] == 10

    publish_plan(parse_plan(plan_text()), "", "Someone")
    assert poster.detail()["occurrences"][0]["totals"] == {}


def test_a_systems_routine_report_pushes_new_totals_within_a_revision(poster):
    poster.post(measures=["census"])
    report(poster.api, {"census": 10})
    before = served_board(poster.stage.standing)
    report(poster.api, {"census": 12})
    change = difference(before, served_board(poster.stage.standing))
    assert change["after"] == change["revision"]
    assert change["announcements"][0]["totals"]["census"]["value"] == 12


def test_a_hidden_measure_stays_hidden(cast):
    poster = Poster(cast.region(measures=[*MEASURES, STAFFING]))
    stage = poster.stage
    poster.post(facilities=["ash", "birch", "cedar"], measures=["staffing"])
    report(poster.api, {"staffing": 7}, "ash")
    assert poster.awaited() == ["birch", "cedar"]

    viewer = stage.api("viewer")
    for path in ("board/", "announcements/", "announcements/1/"):
        assert "staffing" not in json.dumps(viewer.get(path))
    nurse = stage.api("hospital")
    [shown] = nurse.get("board/")["announcements"]
    assert ([row["slug"] for row in shown["awaiting"]], shown["totals"]) == (["cedar"], {})
    assert nurse.get("announcements/1/")["occurrences"][0]["readings"] == {}
    body = {"title": "Count", "measures": ["staffing"]}
    assert stage.api("duty-officer").call("POST", "announcements/", body).status_code == 400


def test_new_words_are_marked_and_so_are_the_acknowledgments_of_the_old(cast, poster):
    poster.post(needs_acknowledgment=True)
    poster.do("1/acknowledgments/ash/")
    verdict = poster.do("1/", "PATCH", title="Bridge closed", end="2026-01-05T12:00")
    assert "was changed: its end." in verdict["message"]
    assert poster.running()[0]["changed"] is None

    cast.at("09:05")
    verdict = poster.do("1/", "PATCH", title="Bridge open", text="One lane.")
    assert 'its title (it was "Bridge closed") and its message.' in verdict["message"]
    poster.do("1/acknowledgments/elm/")
    [running] = poster.running()
    assert running["changed"].startswith("2026-01-05T09:05")
    assert [row["before_change"] for row in running["acknowledgments"]] == [True, False]
    poster.do("1/", "PATCH", ask_again=True)
    assert poster.running()[0]["changed"] is None


def test_a_formula_with_no_value_gives_its_reason_once_its_inputs_are_in(cast, poster):
    report(poster.api, {"census": 5, "ed-beds": 0}, "ash")
    cast.at("09:01")
    poster.post(measures=["occupancy"])
    report(poster.api, {"census": 5, "ed-beds": 0}, "birch")
    poster.do("1/end/")
    readings = poster.detail()["occurrences"][0]["readings"]
    assert list(readings) == ["birch"]
    assert readings["birch"]["occupancy"]["text"] == "It divides by zero (ED beds)."


def test_a_choice_is_tallied(poster):
    poster.post(measures=["decon"])
    for facility, answer in (("ash", "Down"), ("birch", "Ready"), ("elm", "Ready")):
        report(poster.api, {"decon": answer}, facility)
    assert poster.running()[0]["totals"]["decon"]["text"] == "2 Ready, 1 Down"
