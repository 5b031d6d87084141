"""Reports and what-if count a lapsed closure and a bare outage as the board does."""

from datetime import date, timedelta

import pytest

from diversion.actions import ledger
from diversion.planning.drafts import Draft
from diversion.planning.what_if import compare_on_history
from diversion.policy.requests import ClearStatus, Confirm
from regions.roles import Role
from tests.support.plans import SMALL

LIMIT = "kind: time-limit, statuses: [closed, no-trauma], length: 1h"
PARTS = {
    "sectors": [
        {"slug": "north", "name": "North", "members": ["ash"]},
        {"slug": "trauma", "name": "Trauma", "specialty": "trauma", "members": ["birch"]},
    ],
    "statuses": [
        s | {"outage": True} if s["slug"] == "no-trauma" else s for s in SMALL["statuses"]
    ],
    "roll_calls": {},
}


@pytest.fixture(params=[1, 500], ids="checkpoint every {}".format)
def stage(cast, monkeypatch, request):
    """Both statuses run out at 10:00 on January 5. Both hospitals speak at 06:00 on January 7."""
    monkeypatch.setattr(ledger, "BETWEEN_CHECKPOINTS", request.param)
    stage = cast.region(LIMIT, **PARTS)
    stage.set("ash", "closed")
    stage.set("birch", "no-trauma")
    cast.at("11:00")
    stage.set("cedar", "caution")
    cast.at("2026-01-07T06:00")
    stage.submit(Confirm(Role.HOSPITAL, "ash"))
    stage.submit(ClearStatus(Role.HOSPITAL, "birch", "no-trauma"))
    cast.at("2026-01-09T12:00")
    return stage


@pytest.mark.parametrize(("day", "hours"), [(5, 15), (6, 24), (7, 6), (8, 0)])
def test_a_report_counts_them_until_the_hospital_speaks(stage, day, hours):
    api = stage.api("viewer")

    def reported(table, name, column, query=""):
        rows = api.get(f"reports/{table}/?from=2026-01-0{day}&to=2026-01-0{day}{query}")["rows"]
        return {row[name]: row[column] for row in rows}

    assert reported("sectors", "sector", "uncovered_hours") == {"north": hours, "trauma": hours}
    not_open = reported("hospitals", "facility", "hours")
    assert (not_open["ash"], not_open["birch"]) == (hours, 0)
    assert reported("hospitals", "facility", "hours", "&status=closed")["ash"] == (day == 5)


def test_the_timeline_draws_a_lapse(stage):
    page = stage.signed_in("viewer").get("/regions/test/reports/?from=2026-01-06&to=2026-01-06")
    assert page.content.decode().count('data-colour="unknown"') == 2


def test_what_if_counts_them_for_as_long_as_they_really_stood(stage):
    period = date(2026, 1, 5), date(2026, 1, 8)
    live = stage.standing.version
    draft = Draft(live.plan, live, live.id)
    result = compare_on_history(stage.region, draft, *period, timedelta(hours=2), approve=False)
    assert {line.slug: line.figures[0].live / 60 for line in result.sectors} == {
        "north": 45,
        "trauma": 45,
    }
