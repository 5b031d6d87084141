import io

import openpyxl
import pytest

from diversion.actions.publishing import publish_plan
from diversion.policy.planfile.reading import plan_from_document, plan_to_document
from tests.support.forms import text_of
from tests.support.installation import FORM, honoured


@pytest.fixture
def ri(state):
    """Landmark has diverted since 07:00, and the 08:00 roll call is open."""
    state.dispatch.set("landmark", "diverting", **FORM)
    state.at("08:02")
    return state


def test_confirming_a_status_counts_as_its_update(ri):
    assert ri.dispatch.row("landmark")["statuses"][0]["update_due"][11:16] == "08:00"
    ri.post("answers/landmark", ri.staff("landmark"), statuses=["diverting"])
    [status] = ri.dispatch.row("landmark")["statuses"]
    assert (status["overdue"], status["update_due"][11:16], status["since"][11:16]) == (
        False,
        "12:02",
        "07:00",
    )
    assert (ri.entry("landmark")["answer"], ri.entry("landmark")["by"]) == ("Diverting", "console")


def test_an_answer_that_changes_a_status_is_judged_like_any_request(ri):
    lacking = ri.post("answers/memorial", statuses=["diverting"])
    assert (lacking.status_code, lacking.json()["missing"]) == (409, ["reason", "authorized_by"])
    assert ri.entry("memorial")["answered"] is None
    assert (
        ri.post("answers/memorial", statuses=["diverting"], **FORM).json()["outcome"] == "accepted"
    )
    third = ri.post("answers/fatima", statuses=["diverting"], **FORM).json()
    assert (third["outcome"], third["rule"], honoured(ri.board)) == (
        "overridden",
        "northern-cap",
        set(),
    )
    assert (
        "Request it again then"
        in ri.post("answers/miriam", statuses=["diverting"], **FORM).json()["message"]
    )
    for facility in ("fatima", "miriam"):
        assert ri.entry(facility)["answer"] == "Accepting, after requesting Diverting"
    assert "All-Accepting is in effect in Northern until 16:00" in ri.call["recap"]
    declared = next(
        e for e in ri.board["recent"] if (e["kind"], e["scope"]) == ("declared", "memorial")
    )
    assert (declared["actor"], declared["on_behalf_of"]) == ("newport (host)", "Memorial Hospital")


def test_answering_open_clears_and_a_refused_replacement_leaves_a_closure(ri):
    ri.post("answers/landmark", statuses=[])
    assert honoured(ri.board) == set()
    for facility in ("kent", "rih"):
        ri.dispatch.set(facility, "internal-disaster")
    ri.post("answers/kent", statuses=["diverting"], **FORM)
    assert honoured(ri.board) == {"kent:internal-disaster", "rih:internal-disaster"}


def test_an_answer_keeps_a_planned_end(state):
    planned = {
        "status": "internal-disaster",
        "start": "2026-01-05T07:30",
        "end": "2026-01-05T13:00",
    }
    state.dispatch.call("POST", "facilities/kent/planned-outages/", planned)
    state.at("08:02")
    state.post("answers/kent", statuses=["internal-disaster"])
    assert state.dispatch.row("kent")["statuses"][0]["expires"][11:16] == "13:00"


@pytest.mark.parametrize(
    ("route", "body", "code"),
    [
        ("answers/kent", {}, 409),
        ("answers/kent", {"statuses": ["nope"]}, 400),
        ("answers/kent", {"statuses": ["diverting", "internal-disaster"]}, 400),
        ("answers/kent", {"statuses": ["internal-disaster"], "beds": {"ed": 999}}, 409),
        ("answers/bradley", {"statuses": ["diverting"]}, 409),
        ("answers/ri-ema", {}, 409),
        ("answers/nowhere", {}, 404),
        ("attempts/kent", {"attempt": "phone"}, 400),
    ],
)
def test_a_bad_answer_changes_nothing(ri, route, body, code):
    before = ri.board
    assert ri.post(route, **body).status_code == code
    assert ri.board == before


def test_only_the_host_and_dispatch_speak_for_others_and_only_while_it_is_open(ri):
    kent = ri.staff("kent")
    for route, body in [
        ("answers/va", {"statuses": []}),
        ("attempts/kent", {"attempt": "first-call"}),
        ("recap", {}),
        ("close", {}),
    ]:
        assert ri.post(route, kent, **body).status_code == 403
    assert kent.call("POST", "confirmations/metro-control/", {"through": 1}).status_code == 403
    assert ri.host.set("kent", "internal-disaster").status_code == 403
    assert ri.post("answers/bradley", ri.staff("bradley")).status_code == 200
    ri.post("close")
    assert ri.post("answers/kent", statuses=["internal-disaster"]).status_code == 409


def test_a_preview_changes_nothing_and_a_repeat_acts_once(ri):
    before, path = ri.board, "roll-calls/1/answers/kent/"
    body = {"statuses": ["diverting"]}
    foreseen = ri.host.call("POST", f"{path}?preview=true&assume_complete=true", body).json()
    assert ("Kent goes on Diverting" in foreseen["message"], ri.board) == (True, before)
    answers = [
        ri.host.call("POST", path, body | FORM, **{"Idempotency-Key": "k"}).json() for _ in range(2)
    ]
    assert answers[0] == answers[1]
    assert ri.kinds().count("roll-call-answered") == 1


def test_the_host_is_led_through_the_procedure(ri):
    steps = []
    for entry in ri.call["entries"]:
        if entry["slug"] not in ("kent", "butler"):
            ri.post(
                f"answers/{entry['slug']}", statuses=["diverting"] * (entry["slug"] == "landmark")
            )
    while step := ri.call["next"]:
        steps.append(f"{step['step']} {step['facility'] or ''}".strip())
        if step["step"] == "confirm":
            ri.host.call(
                "POST", f"confirmations/{step['facility']}/", {"through": ri.board["revision"]}
            )
        elif step["facility"]:
            ri.post(
                f"attempts/{step['facility']}",
                attempt=step["step"],
                note="Line busy" * (step["step"] == "phone"),
            )
        else:
            ri.post(step["step"])
        words = step["words"]
    assert steps == [
        *("first-call kent", "second-call kent", "first-call butler", "second-call butler"),
        *("last-call kent", "last-call butler", "phone kent", "phone butler", "recap"),
        *("confirm southern-control", "confirm metro-control", "close"),
    ]
    assert words.endswith("The next is at 16:00. Updates are due from Landmark by 12:02.")
    assert ri.call["recap"].endswith(
        "Diverting: Landmark. No answer from Kent and Butler Hospital."
    )


def test_each_centre_confirms_only_the_changes_that_it_was_shown(state):
    state.dispatch.set("kent", "diverting", **FORM)
    shown = state.board["revision"]
    state.at("07:10")
    state.dispatch.call("DELETE", "facilities/kent/statuses/diverting/")
    state.dispatch.call("POST", "confirmations/metro-control/", {"through": shown})
    assert [[c["kind"] for c in centre["changes"]] for centre in state.board["unconfirmed"]] == [
        ["cleared", "declared"],
        ["cleared"],
    ]
    assert (
        state.dispatch.call("POST", "confirmations/metro-control/", {"through": 999}).status_code
        == 409
    )
    page = text_of(state.stage.signed_in("viewer").get("/regions/rhode-island/roll-call/log/"))
    assert "Kent went on Diverting.Not confirmedJan 5 07:10" in page


def test_the_logs_give_rates_and_keep_typed_text_as_text(ri):
    ri.post("answers/kent", statuses=[], beds={"ed": 0})
    ri.post("attempts/va", attempt="phone", note="=1+1")
    ri.at("16:01")
    ri.post("answers/va", statuses=[], by_phone=True)
    ri.post("answers/kent", statuses=[])
    ri.post("close")
    rates = ri.host.get("roll-calls/response-rates/?from=2026-01-01&to=2026-01-31")
    found = {r["slug"]: (r["called"], r["answered"], r["phoned"], r["percent"]) for r in rates}
    assert [found[slug] for slug in ("kent", "va", "ri-ema")] == [
        (2, 2, 0, 100),
        (2, 1, 2, 50),
        (1, 0, 0, 0),
    ]

    browser, address = ri.stage.signed_in("viewer"), "/regions/rhode-island/roll-call/log/"
    assert "Host: Newport" in text_of(browser.get(f"{address}?month"))
    assert "is not a date" in text_of(browser.get(f"{address}?date=9999-12-31"))
    assert '"\'=1+1"' in browser.get(f"{address}?download=answers").getvalue().decode()
    book = openpyxl.load_workbook(
        io.BytesIO(browser.get(f"{address}?month&download=xlsx").getvalue())
    )
    rows = {row[3].value: row for row in book["answers"].iter_rows(max_row=18)}
    note = rows["VA Medical Center"][9]
    assert (note.value, note.data_type) == ("=1+1", "s")
    assert [cell.value for cell in rows["Kent"][10:12]] == [0, None]


def test_the_log_keeps_the_recap_that_was_confirmed(ri):
    ri.post("recap")
    ri.dispatch.set("kent", "internal-disaster")
    assert "That has since changed" in ri.call["next"]["words"]
    ri.post("close")
    assert "Diverting: Landmark" in ri.call["recap"]


def test_a_new_plan_jams_no_roll_call_and_rewrites_no_log(ri):
    ri.post("answers/kent", statuses=[], beds={"surge": 7}, note="odd \uffff")
    document = plan_to_document(ri.stage.plan) | {"bed_categories": [], "roll_call_order": []}
    document["roll_calls"]["confirmed_by"] = []
    for field in document["fields"]:
        field.pop("bed_category", None)
    document["facilities"] = [f for f in document["facilities"] if f["slug"] != "landmark"]
    document["sectors"][0]["members"].remove("landmark")
    publish_plan(plan_from_document(document), "", "Someone")
    assert ri.call["next"]["facility"] == "memorial"
    download = ri.stage.signed_in("viewer").get(
        "/regions/rhode-island/roll-call/log/?download=xlsx"
    )
    book = openpyxl.load_workbook(io.BytesIO(download.getvalue()))
    assert [cell.value for cell in book["answers"]["P"] if cell.value] == ["Surge", 7]
    assert book["changes"]["D1"].value == "confirmed by Metro Control"
