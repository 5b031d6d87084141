"""A hospital that is closed, unconfirmed or removed is never shown as having room."""

from random import Random

import pytest

from diversion.actions.publishing import publish_plan
from diversion.policy.planfile.reading import plan_from_document, plan_to_document
from statusboard.demo.polls import answer_polls
from tests.polls.test_beds import report, totals
from tests.polls.test_incidents import patients, start
from tests.support.forms import text_of
from tests.support.installation import FORM

LOG = "/regions/rhode-island/roll-call/log/"
LIMIT = {"slug": "limit", "kind": "time-limit", "statuses": ["internal-disaster"], "length": "10m"}


def close(state):
    state.dispatch.set("kent", "internal-disaster")


def lapse(state):
    document = plan_to_document(state.stage.plan)
    document["rules"].append(LIMIT)
    publish_plan(plan_from_document(document), "", "Someone")
    close(state)
    state.at("07:30")


def remove(state):
    document = plan_to_document(state.stage.plan)
    for part in ("facilities", "roll_call_order"):
        document[part] = [entry for entry in document[part] if entry["slug"] != "kent"]
    document["sectors"][1]["members"].remove("kent")
    publish_plan(plan_from_document(document), "", "Someone")


def reopen(state):
    state.dispatch.call("DELETE", "facilities/kent/statuses/internal-disaster/")


CAUSES = [
    (close, "closed", "is closed (Internal Disaster)"),
    (lapse, "unconfirmed", "closure expired, not confirmed"),
    (remove, "removed", "no longer in the plan"),
]


@pytest.fixture
def incident(state):
    """Kent and Newport have offered room, and Kent has been sent one patient."""
    path = start(state, facilities=["kent", "newport"])
    state.dispatch.call("POST", f"{path}answers/kent/", patients(3, 3, 3))
    state.dispatch.call("POST", f"{path}answers/newport/", patients(1, 2, 4))
    state.dispatch.call("POST", f"{path}sent/kent/", {"immediate": 1})
    return path


@pytest.mark.parametrize(("cause", "reason", "words"), CAUSES)
def test_an_incident_counts_the_patients_sent_but_not_the_room(
    state, incident, cause, reason, words
):
    cause(state)
    views = state.board["incidents"][0], state.host.get(incident), state.host.get("incidents/")[0]
    for shown in views:
        assert shown["can_take"] == shown["left"] == patients(1, 2, 4)
        kent, newport = shown["facilities"]
        assert shown["sent"] == kent["sent"] == patients(1, 0, 0)
        assert (kent["left"], kent["unavailable"]["reason"]) == (patients(0, 0, 0), reason)
        assert newport["unavailable"] is None
    page = state.stage.signed_in("viewer").get(f"/regions/rhode-island/{incident}")
    assert words in text_of(page)


@pytest.mark.parametrize(("cause", "reason", "words"), CAUSES)
def test_sending_patients_there_is_recorded_with_a_warning(state, incident, cause, reason, words):
    cause(state)
    message = state.dispatch.call("POST", f"{incident}sent/kent/", {"minor": 1}).json()["message"]
    assert "Sent to Kent" in message
    assert words in message
    assert state.host.get(incident)["sent"] == patients(1, 0, 1)


def test_patients_cannot_be_sent_to_a_place_that_was_never_in_the_plan(state, incident):
    assert state.dispatch.call("POST", f"{incident}sent/nowhere/", {"minor": 1}).status_code == 404


def test_asking_a_closed_hospital_and_its_answer_both_say_that_it_is_closed(state):
    close(state)
    path = start(state, sectors=["southern"])
    state.dispatch.call("POST", f"{path}answers/kent/", patients(3, 3, 3))
    timeline = state.host.get(path)["timeline"]
    assert ["Kent is closed (Internal Disaster)" in event["message"] for event in timeline] == [
        True
    ] * 2


def test_room_counts_again_after_a_closure_and_under_a_diversion(state, incident):
    lapse(state)
    reopen(state)
    state.dispatch.set("kent", "diverting", **FORM)
    assert state.board["incidents"][0]["left"] == patients(3, 5, 7)


@pytest.mark.parametrize(
    ("before", "after", "left"),
    [(close, reopen, patients(1, 2, 4)), (reopen, close, patients(3, 5, 7))],
)
def test_a_finished_incident_stays_as_it_stood_when_it_ended(state, incident, before, after, left):
    before(state)
    state.dispatch.call("POST", f"{incident}close/")
    ended = state.host.get(incident)
    after(state)
    assert (ended["left"], state.host.get(incident)) == (left, ended)


@pytest.mark.parametrize(("cause", "reason"), [(close, "closed"), (lapse, "unconfirmed")])
def test_bed_totals_leave_out_a_closed_hospital_but_keep_its_row(state, cause, reason):
    report(state, "kent", beds={"ed": 5})
    report(state, "va", beds={"ed": 2})
    cause(state)
    assert totals(state)["ed"] == (2, 1)
    beds = state.host.get("beds/")
    [kent] = [row for row in beds["facilities"] if row["slug"] == "kent"]
    assert (kent["figures"]["ed"]["count"], kent["unavailable"]["reason"]) == (5, reason)
    assert beds == state.board["beds"]
    reopen(state)
    assert totals(state)["ed"] == (7, 2)


def test_the_logs_bed_table_lists_every_hospital_and_totals_those_not_closed(state):
    state.admin.call("POST", "roll-calls/", {"augmented": True})
    browser, blanks = state.stage.signed_in("viewer"), "not reported" * 5
    assert f"Landmarknot reported{blanks}" in text_of(browser.get(LOG))
    state.post("answers/va", statuses=[], beds={"ed": 2})
    state.post("answers/kent", statuses=["internal-disaster"], beds={"ed": 5})
    state.post("answers/miriam", statuses=[])
    page = text_of(browser.get(LOG))
    for row in ("Landmarknot reported", "Miriamnot reported", "Closed, not counted5", "Total2"):
        assert row + blanks in page


def test_a_place_with_no_beds_is_in_no_bed_table(state):
    state.at("08:01")
    state.post("answers/va", statuses=[], beds={"ed": 2})
    table = text_of(state.stage.signed_in("viewer").get(LOG)).partition("Beds, ")[2]
    assert ("Bradley" in table, "Airport" in table) == (True, False)


def test_the_recap_names_a_lapsed_closure_and_no_step_but_an_answer_ends_it(state):
    lapse(state)
    state.at("08:01")
    assert "roll call. Closure expired, not confirmed: Kent. No answer" in state.call["recap"]
    state.post("attempts/kent", attempt="phone", note="Line busy")
    state.post("recap")
    state.host.call("POST", "confirmations/metro-control/", {"through": state.board["revision"]})
    state.at("16:01")
    assert not state.dispatch.row("kent")["open"]
    state.post("answers/kent", statuses=[])
    assert (state.dispatch.row("kent")["open"], state.entry("kent")["answer"]) == (
        True,
        "Accepting",
    )


def test_dispatch_centers_are_told_of_a_lapse_and_of_its_end(state):
    lapse(state)
    reopen(state)
    changes = state.board["unconfirmed"][0]["changes"]
    assert [change["kind"] for change in changes] == ["unflagged", "flagged", "expired", "declared"]


@pytest.mark.parametrize(
    ("cause", "ed_state", "answer"),
    [
        (close, "closed", "Internal Disaster"),
        (lapse, "unconfirmed", "Closure expired, not confirmed"),
    ],
)
def test_an_answer_whose_status_is_refused_reopens_nothing(state, cause, ed_state, answer):
    cause(state)
    state.at("08:01")
    state.dispatch.set("va", "internal-disaster")
    state.post("answers/kent", statuses=["diverting"], **FORM)
    entry = state.entry("kent")
    assert (entry["answer"], entry["ed_state"]) == (
        f"{answer}, after requesting Diverting",
        ed_state,
    )
    assert not state.dispatch.row("kent")["open"]


def test_the_demos_invented_answers_reopen_no_closure(state):
    lapse(state)
    state.at("08:01")
    chance = Random(1)
    for _ in state.call["entries"]:
        answer_polls(state.stage.region, chance)
    assert state.entry("westerly")["answered"]
    assert not state.dispatch.row("kent")["open"]
