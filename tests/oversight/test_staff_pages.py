"""Measures and comments on the log, the page of rules, the downtime sheet and the past board."""

import pytest

from tests.support.measures import MEASURES, NEDOCS_179, report

STAFFING = {"slug": "staffing", "name": "Nurses on shift", "roles": ["duty-officer"]}


@pytest.fixture
def stage(cast):
    stage = cast.region(measures=[*MEASURES, STAFFING])
    admin = stage.api("admin")
    stage.set("ash")
    report(admin, {"census": 38, "ed-beds": 40, "staffing": 71})
    report(admin, {"staffing": 82}, "ash")
    admin.call("PUT", "facilities/cedar/comment/", {"text": "Use <b>door 4</b>"})
    return stage


def page(stage, path, role="viewer"):
    response = stage.signed_in(role).get(f"/regions/test/{path}")
    assert response.status_code == 200
    return response.text


@pytest.mark.parametrize(
    ("view", "expected"),
    [
        ("", ["status", "report", "crossing", "comment"]),
        ("no-reports", ["status", "crossing", "comment"]),
        ("measures", ["report", "crossing"]),
        ("comments", ["comment"]),
    ],
)
def test_the_log_can_leave_out_reports(stage, view, expected):
    marks = {
        "status": "Ash went on Divert",
        "report": "Cedar reported:",
        "crossing": "Occupancy at Cedar is",
        "comment": "<strong>Comment</strong>",
    }
    text = page(stage, f"log/?view={view}")
    assert [name for name, mark in marks.items() if mark in text] == expected


def test_an_unknown_view_of_the_log_is_named(stage):
    response = stage.signed_in("viewer").get("/regions/test/log/?view=nope")
    assert (response.status_code, "There is no view" in response.text) == (400, True)


def test_the_rules_list_the_measures_that_the_reader_sees_with_their_bands(stage):
    text = page(stage, "policy/")
    for words in ("under 90%", "90 to under 110%", "110% or more", "It is stale after 4"):
        assert words in text
    assert "Nurses on shift" not in text
    assert "Nurses on shift" in page(stage, "policy/", "duty-officer")


def test_the_downtime_sheet_has_comments_and_the_values_that_the_reader_sees(cast, stage):
    cast.at("14:00")
    text = page(stage, "downtime/")
    assert "Use &lt;b&gt;door 4&lt;/b&gt;" in text
    assert "ED census <strong>38</strong> (<strong>stale</strong>, Jan 5 09:00)" in text
    assert "Nurses on shift" not in text
    own, other = "Nurses on shift <strong>71", "Nurses on shift <strong>82"
    for role, expected in (("hospital", [True, False]), ("duty-officer", [True, True])):
        text = page(stage, "downtime/", role)
        assert [own in text, other in text] == expected


def test_a_past_board_has_the_comments_and_measures_that_the_reader_then_saw(cast, stage):
    admin, comment = stage.api("admin"), "facilities/cedar/comment/"
    readers = [stage.api(role) for role in ("viewer", "hospital", "duty-officer")]
    changes = {
        "09:30": lambda: None,
        "10:00": lambda: report(admin, {"nedocs": NEDOCS_179, "decon": "Down", "ed-beds": 0}),
        "10:30": lambda: admin.call("PUT", comment, {"text": "Bay 2", "until": "2026-01-05T11:15"}),
        "11:00": lambda: report(admin, {"decon": None, "drill": "2026-01-02", "ed-beds": 30}),
        "13:00": lambda: None,
        "14:00": lambda: admin.call("PUT", comment, {"text": "Bay 3"}),
        "15:00": lambda: admin.call("DELETE", comment),
    }
    seen = []
    for clock, change in changes.items():
        cast.at(clock)
        answer = change()
        assert answer is None or answer.status_code == 200
        seen += [(clock, api, notes_of(api.get("board/"))) for api in readers]
    for clock, api, expected in seen:
        assert notes_of(api.get(f"past-board/?at=2026-01-05T{clock}")) == expected, clock
    text = page(stage, "reports/past-board/?at=2026-01-05T10:45")
    assert ("Bay 2" in text, "Decon <strong>Down" in text) == (True, True)
    assert "Nurses on shift" not in text


def notes_of(board):
    return [(row["comment"], row["measures"]) for row in board["facilities"]]
