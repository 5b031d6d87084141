from random import Random
from urllib.parse import quote

from diversion.actions import ledger
from diversion.models import Checkpoint
from statusboard.demo.simulator import Simulator
from tests.support.forms import text_of
from tests.support.plans import SMALL

PARTS = ("facilities", "conditions", "notices")


def past(api, moment):
    return api.get(f"past-board/?at={quote(moment.isoformat())}")


def test_a_past_board_is_what_the_live_board_then_showed(cast, monkeypatch):
    monkeypatch.setattr(ledger, "BETWEEN_CHECKPOINTS", 10)
    stage, simulator, chance = cast.region(plan="rotating"), Simulator(seed=2), Random(2)
    api, seen = stage.api("viewer"), {}
    for minute in sorted(chance.sample(range(600, 1400), 40)):
        moment = cast.at(f"{minute // 60}:{minute % 60:02}")
        if chance.random() < 0.8:
            simulator.move(stage.region)
        seen[moment] = api.get("board/")
        # What a hospital had yet to acknowledge is for its own screens, and no part of its status.
        for row in seen[moment]["facilities"]:
            del row["news"]
    assert Checkpoint.objects.count() > 2
    for moment, board in seen.items():
        found = past(api, moment)
        assert [found[part] for part in PARTS] == [board[part] for part in PARTS]


def test_it_has_the_plan_of_its_time_and_says_what_no_screen_had_shown(cast, import_history):
    stage = cast.region("kind: time-limit, statuses: [divert], length: 1h")
    stage.set("ash")
    renamed = [entry | {"name": f"New {entry['name']}"} for entry in SMALL["facilities"]]
    stage = cast.region(start="12:00", facilities=renamed)
    import_history("facility,status,start,end\nelm,closed,2025-12-01 01:00,2025-12-01 02:00")
    api, browser = stage.api("viewer"), stage.signed_in("viewer")
    during, after = (api.get(f"past-board/?at=2026-01-05T{clock}") for clock in ("09:59", "10:00"))
    assert (during["facilities"][0]["name"], during["facilities"][0]["open"]) == ("Ash", False)
    assert after["facilities"][0]["open"]
    assert [event["message"] for event in after["recorded_later"]] == ["Divert at Ash expired."]
    assert during["recorded_later"] == api.get("past-board/")["recorded_later"] == []
    for at, words in (
        ("2026-01-05T09:30", "Ash Divert until Mon 10:00 ED full"),
        ("2025-12-01T01:30", "New Elm was on Closed"),
        ("2025-11-02T01:30", "occurred twice. Choose the first or the second"),
        ("2026-01-06T09:30", "has not come yet"),
        ("yesterday", "is not a time"),
    ):
        assert words in text_of(browser.get(f"/regions/test/reports/past-board/?at={at}"))
