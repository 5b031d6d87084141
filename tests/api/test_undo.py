"""An undo through the API, and what the log, forms, history and what-if make of it."""

from datetime import timedelta

import pytest

from diversion.models import Duty, EpisodeHistory
from diversion.planning.past_requests import past_requests
from diversion.policy.replay.trial import try_plan
from tests.support.plans import instant, small_plan

STATUS = "facilities/cedar/statuses/divert/"
RULES = (
    "kind: time-limit, statuses: [divert], length: 1h",
    "kind: duty, title: Notice, statuses: [divert], after: start",
    "kind: duty, title: Review, statuses: [divert], after: end, due: 1h",
)


@pytest.fixture
def stage(cast):
    """Cedar diverted at 09:00 and cleared that at 09:30, half a minute ago."""
    stage = cast.region(*RULES)
    stage.set("cedar")
    cast.at("09:30")
    stage.api("hospital").call("DELETE", STATUS)
    cast.at("09:30:30")
    return stage


def test_an_undo_can_be_previewed_and_repeated_and_the_log_keeps_both_steps(stage):
    api = stage.api("dispatcher")
    assert api.call("POST", f"{STATUS}undo/?preview=true", {}).json()["outcome"] == "accepted"
    assert api.row("cedar")["open"]
    first, second = (
        api.call("POST", f"{STATUS}undo/", {"requested_by": "Kim"}, **{"Idempotency-Key": "k"})
        for _ in range(2)
    )
    assert (first.status_code, first.json()) == (200, second.json())
    status = api.row("cedar")["statuses"][0]
    assert (status["since"][11:19], status["expires"][11:19]) == ("09:00:00", "10:00:00")
    _, cleared, undone = api.get("events/?kind=declared,cleared")["results"]
    assert (cleared["kind"], undone["on_behalf_of"]) == ("cleared", "Kim at Cedar")
    assert undone["message"].startswith("The end of Divert was undone. Cedar went on")


def test_history_has_one_episode_with_a_gap_and_each_form_is_owed_once(stage, cast):
    api = stage.api("hospital")
    api.call("POST", f"{STATUS}undo/", {})
    cast.at("10:30")
    assert api.row("cedar")["open"]
    episode = EpisodeHistory.objects.get()
    lengths = [(span.end - span.start).seconds for span in episode.honoured.order_by("start")]
    assert (episode.ended_as, lengths) == ("expired", [1800, 1770])
    forms = list(Duty.objects.order_by("number").values_list("title", "state"))
    assert forms == [("Notice", "open"), ("Review", "waived"), ("Review", "open")]
    past = api.get("past-board/?at=2026-01-05T09:30:15")["facilities"]
    assert all(row["open"] for row in past)


def test_a_looser_plan_tried_on_the_past_still_ends_a_restored_status(stage, cast):
    stage.api("hospital").call("POST", f"{STATUS}undo/", {})
    start, end = instant(stage.plan, "08:00"), cast.at("15:00")
    assert not stage.standing.state.episodes
    looser = small_plan()
    rows = past_requests(stage.region, [looser], start, end, timedelta(hours=2))
    stretches = try_plan(looser, rows, start, end, approve=False).diverting("cedar")
    clocks = [("09:00", "09:30"), ("09:30:30", "11:00")]
    assert stretches == [(instant(looser, a), instant(looser, b)) for a, b in clocks]


def test_a_restored_closure_is_a_new_alert_in_the_feed(cast):
    stage = cast.region()
    api = stage.api("hospital")
    closure = "facilities/cedar/statuses/closed/"
    stage.set("cedar", "closed")
    cast.at("09:30")
    api.call("DELETE", closure)
    cast.at("09:30:30")
    revision = api.call("POST", f"{closure}undo/", {}).json()["revision"]
    cast.at("2026-01-08T09:00")
    feed = api.call("GET", "cap.atom").content.decode()
    assert (feed.count("<entry>"), f"cap/{revision}.xml" in feed) == (1, True)
