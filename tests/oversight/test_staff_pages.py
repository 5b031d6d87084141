"""Measures and comments on the log, the page of rules and the downtime sheet."""

import pytest

from tests.support.measures import MEASURES, report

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
    for words in ("under 90 %", "90 to under 110 %", "110 % or more", "It is stale after 4"):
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
