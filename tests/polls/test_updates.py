"""Updates at and between roll calls: who is late, and what the host's log says of them."""

import io

import openpyxl
import pytest

from tests.support.forms import text_of
from tests.support.installation import FORM

LOG = "/regions/rhode-island/roll-call/log/"


@pytest.fixture
def ri(state):
    """Landmark and Kent have diverted since 07:00, and the 08:00 roll call is open."""
    for facility in ("landmark", "kent"):
        state.dispatch.set(facility, "diverting", **FORM)
    state.at("2026-01-05T08:00:10")
    return state


def update_of(state, facility):
    [status] = state.dispatch.row(facility)["statuses"]
    return status["update_due"][11:16], status["overdue"]


def late_in_report(state):
    rows = state.admin.get("reports/late-updates/?from=2026-01-05&to=2026-01-05")["rows"]
    return {row["facility"]: row["late"] for row in rows}


def test_a_hospital_that_answers_is_not_late_and_a_silent_one_is(ri):
    assert update_of(ri, "landmark") == ("08:00", False)
    ri.post("answers/landmark", statuses=["diverting"])
    ri.at("09:00")
    assert [update_of(ri, slug) for slug in ("landmark", "kent")] == [
        ("12:00", False),
        ("08:00", True),
    ]
    assert late_in_report(ri) == {"kent": 1}


def test_a_silent_hospital_is_late_once_from_when_the_host_closes_the_roll_call(ri):
    ri.post("answers/landmark", statuses=["diverting"])
    ri.post("recap")
    for center in ("southern-control", "metro-control"):
        ri.host.call("POST", f"confirmations/{center}/", {"through": ri.board["revision"]})
    assert ri.call["next"]["words"].endswith("from Landmark by 12:00 and Kent now.")
    ri.at("08:10")
    ri.post("close")
    assert update_of(ri, "kent") == ("08:00", True)
    ri.at("10:00")
    assert late_in_report(ri) == {"kent": 1}


def test_closing_an_extra_roll_call_makes_nobody_late(state):
    state.dispatch.set("kent", "diverting", **FORM)
    state.admin.call("POST", "roll-calls/", {})
    state.post("close")
    assert update_of(state, "kent") == ("08:00", False)


def test_the_log_has_updates_and_missed_ones_which_no_center_has_to_confirm(ri):
    for facility in ("landmark", "kent"):
        ri.post(f"answers/{facility}", statuses=["diverting"])
    ri.at("11:55")
    ri.dispatch.set("landmark", "diverting")
    ri.at("12:30")
    browser = ri.stage.signed_in("viewer")
    given, missed = "Landmark renewed Diverting.", "Kent is overdue for its update on Diverting."
    for query in ("", "?month"):
        page = text_of(browser.get(LOG + query))
        assert f"11:55{given}Not neededNot needed" in page
        assert f"12:00{missed}Not neededNot needed" in page
    assert missed in browser.get(f"{LOG}?download=changes").getvalue().decode()
    book = openpyxl.load_workbook(io.BytesIO(browser.get(f"{LOG}?download=xlsx").getvalue()))
    assert [row[1:3] for row in book["changes"].values][-2:] == [
        (given, "not needed"),
        (missed, "not needed"),
    ]
    waiting = {c["kind"] for center in ri.board["unconfirmed"] for c in center["changes"]}
    assert waiting == {"declared"}


def test_nothing_says_that_an_overridden_request_took_effect(ri):
    ri.post("answers/westerly", statuses=["diverting"], **FORM)
    ri.post("recap")
    assert "Westerly" not in ri.call["recap"].partition("No answer")[0]
    page = text_of(ri.stage.signed_in("viewer").get(LOG))
    to_confirm = " ".join(change["message"] for change in ri.board["unconfirmed"][0]["changes"])
    for text in (page, to_confirm):
        assert "Kent went on Diverting" in text
        assert "Westerly went on" not in text
