"""Posting, changing and ending announcements."""

import pytest

from diversion.actions.drafting import replace_draft
from diversion.actions.publishing import publish_plan
from diversion.policy.planfile.reading import parse_plan
from tests.announcements.conftest import EDS, Poster
from tests.support.measures import MEASURES
from tests.support.plans import SMALL, plan_text

BAD_BODIES = [
    ({"title": " "}, "title"),
    ({"title": "\u200b \u2060\u3164"}, "title"),
    ({"start": "2026-03-08T02:30"}, "start"),
    ({"title": 5}, "title"),
    ({"title": "x" * 201}, "title"),
    ({"text": "a\x00b"}, "text"),
    ({"titel": "x"}, "titel"),
    ({"sectors": ["nort"]}, "sectors"),
    ({"facilities": ["nowhere"]}, "facilities"),
    ({"measures": ["censsu"]}, "measures"),
    ({"measures": ["census"], "facilities": ["control"]}, "measures"),
    ({"start": "soon"}, "start"),
    ({"start": "2025-01-05T09:00"}, "start"),
    ({"end": "2026-01-05T08:00"}, "end"),
    ({"start": "2026-01-05T07:00", "end": "2026-01-05T08:00"}, "end"),
    ({"start": "2026-01-05T12:00", "end": "2026-01-05T11:00"}, "end"),
    ({"repeat": "often"}, "repeat"),
    ({"repeat_until": "2026-02-01T00:00"}, "repeat"),
    ({"repeat": "daily", "end": "2026-01-07T09:00"}, "end"),
    ({"repeat": "daily", "repeat_until": "2026-01-01T00:00"}, "repeat_until"),
    ({"attachment": "aGk="}, "attachment"),
]


def test_a_title_alone_is_for_the_whole_region_until_it_is_ended(cast, poster):
    verdict = poster.post()
    assert (verdict["outcome"], verdict["number"]) == ("accepted", 1)
    cast.at("2026-02-01T09:00")
    [shown] = poster.stage.api("viewer").get("board/")["announcements"]
    assert (shown["title"], shown["until"], shown["awaiting"]) == ("Bridge closed", None, [])
    assert shown["recipients"] == EDS

    poster.do("1/end/")
    assert poster.running() == []
    assert poster.detail()["state"] == "ended"
    assert poster.send("1/end/").status_code == 409
    assert poster.send("2/end/").status_code == 404
    assert poster.log() == [("began", "01-05T09:00"), ("ended", "02-01T09:00")]


def test_bad_input_names_its_field_and_stores_nothing(poster):
    for body, field in BAD_BODIES:
        answer = poster.send(**{"title": "Storm"} | body)
        assert (answer.status_code, list(answer.json()["errors"])) == (400, [field]), body
    assert poster.api.get("announcements/") == poster.log() == []


def test_a_past_end_is_said_to_have_passed(poster):
    for end in ("2026-01-05T08:00", "2026-01-01T08:00"):
        assert "has passed" in poster.send(title="Storm", end=end).json()["errors"]["end"][0]


def test_the_verdict_gives_a_repeats_limit_and_warns_of_a_drills_measures(poster):
    terms = {"measures": ["census"], "repeat": "daily", "repeat_until": "2026-01-20T12:00"}
    message = poster.post(drill=True, **terms)["message"]
    assert "It repeats daily until" in message
    assert "real board" in message
    assert "real board" not in poster.post(**terms)["message"]


def test_a_preview_posts_nothing_and_a_repeated_key_posts_once(poster):
    preview = poster.do("?preview=true", title="Storm", sectors=["north"], drill=True)
    words = 'DRILL: Announcement "Storm" is posted for North until it is ended.'
    assert (preview["message"], poster.running()) == (words, [])
    for title, status in (("Storm", 200), ("Storm", 200), ("Flood", 422)):
        key = {"Idempotency-Key": "1"}
        assert (
            poster.api.call("POST", "announcements/", {"title": title}, **key).status_code == status
        )
    assert len(poster.running()) == 1


def test_the_list_has_scheduled_and_canceled_ones_that_the_board_lacks(cast, poster):
    poster.post("Later", start="2026-01-05T12:00")
    poster.post("Never", start="2026-01-05T12:00", drill=True)
    poster.do("2/end/")
    assert poster.running() == []
    listed = poster.api.get("announcements/")
    assert [(row["title"], row["state"]) for row in listed] == [
        ("Never", "canceled"),
        ("Later", "scheduled"),
    ]
    for query in ("state=scheduled", "drills=false"):
        assert poster.api.get(f"announcements/?{query}") == listed[1:]
    cast.at("12:00")
    assert [row["title"] for row in poster.running()] == ["Later"]


def test_an_end_can_be_moved_and_removed_but_not_into_the_past(cast, poster):
    poster.post(end="2026-01-05T10:00")
    poster.do("1/", "PATCH", end="2026-01-05T11:00", text="Until the tow comes.")
    cast.at("10:30")
    assert poster.running()[0]["text"] == "Until the tow comes."
    for body in ({"end": "2026-01-05T10:15"}, {"start": "2026-01-05T12:00"}, {}):
        assert poster.send("1/", "PATCH", **body).status_code == 400
    poster.do("1/", "PATCH", until_ended=True)
    cast.at("12:00")
    poster.do("1/", "PATCH", end="2026-01-05T12:30")
    cast.at("13:00")
    assert poster.log()[-1] == ("ended", "01-05T12:30")


def test_a_scheduled_one_that_is_moved_keeps_its_length(cast, poster):
    poster.post(start="2026-01-05T12:00", end="2026-01-05T13:00")
    poster.do("1/", "PATCH", start="2026-01-05T10:00")
    cast.at("14:00")
    assert poster.log()[-2:] == [("began", "01-05T10:00"), ("ended", "01-05T11:00")]


def test_a_plan_warns_of_what_an_announcement_loses_and_ends_one_that_reaches_nobody(poster):
    poster.post("Trauma only", sectors=["trauma"])
    poster.post("Count", sectors=["trauma"], facilities=["ash"], measures=["nedocs", "census"])
    poster.post("Untouched", facilities=["ash"])
    text = plan_text(sectors=SMALL["sectors"][:1], measures=MEASURES[:1])
    replace_draft(poster.stage.actor("admin"), "plan.yaml", text, None)
    impacts = poster.stage.api("admin").get("admin/draft/")["impacts"]
    first, second = (line for line in impacts if line.startswith("Announcement"))
    assert first == 'Announcement 1, "Trauma only", ends, since it would reach no facility.'
    assert "loses the sector Trauma" in second
    assert second.endswith("the measure NEDOCS.")

    publish_plan(parse_plan(text), "", "Someone")
    _, count = poster.running()
    assert (count["recipients"], count["measures"], count["audience"]) == (
        ["ash"],
        ["census"],
        "Ash",
    )
    assert poster.detail(1)["state"] == "ended"


@pytest.mark.parametrize("path", ["/api/v1/public/test/board/", "have.xml", "cap.atom"])
def test_no_announcement_reaches_the_public_board_or_a_feed(cast, path):
    poster = Poster(cast.region(public_board=True))
    poster.post()
    answer = poster.api.client.get(path if path.startswith("/") else poster.api.root + path)
    assert answer.status_code == 200
    assert b"Bridge" not in answer.content
