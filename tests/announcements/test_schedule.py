"""Starts, ends and repeats, also when the server was down or its clock was wrong."""

from datetime import UTC, datetime
from io import StringIO
from itertools import islice
from zoneinfo import ZoneInfo

import pytest
from django.core.management import call_command

from rollcall.announcements.models import Announcement
from rollcall.announcements.schedule import periods

NEW_YORK = ZoneInfo("America/New_York")
MORNINGS = {"start": "2026-01-05T10:00", "end": "2026-01-05T11:00", "repeat": "daily"}


def correct_clock(cast, clock):
    cast.at(clock)
    call_command("correct_clock", "--confirm", stdout=StringIO())


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=NEW_YORK).astimezone(UTC)


def on_the_clock(moment):
    return f"{moment.astimezone(NEW_YORK):%m-%d %H:%M%z}"[:-2]


@pytest.mark.parametrize(
    ("repeat", "start", "end", "second", "third"),
    [
        ("daily", "03-07 08:00", "03-07 09:00", "03-08 08:00-04 to 09:00", "03-09 08:00-04"),
        ("daily", "03-07 02:30", "03-07 03:00", "03-08 03:30-04 to 04:00", "03-09 02:30-04"),
        ("daily", "10-31 01:30", "10-31 03:00", "11-01 01:30-04 to 03:00", "11-02 01:30-05"),
        ("weekly", "10-26 22:00", "10-27 06:00", "11-02 22:00-05 to 06:00", "11-09 22:00-05"),
        ("monthly", "01-31 08:00", "01-31 09:00", "02-28 08:00-05 to 09:00", "03-31 08:00-04"),
    ],
)
def test_a_repeat_keeps_its_times_of_day(repeat, start, end, second, third):
    announcement = Announcement(repeat=repeat, start=utc(f"2026-{start}"), end=utc(f"2026-{end}"))
    _, one, other = islice(periods(announcement, NEW_YORK), 3)
    assert f"{on_the_clock(one.start)} to {one.end.astimezone(NEW_YORK):%H:%M}" == second
    assert on_the_clock(other.start) == third


def test_each_occurrence_asks_afresh_and_keeps_its_own_answers(cast, poster):
    poster.post(facilities=["ash"], needs_acknowledgment=True, **MORNINGS)
    cast.at("10:05")
    poster.do("1/acknowledgments/ash/", occurrence=1)
    assert poster.awaited() == []
    cast.at("11:00")
    assert (poster.running(), poster.detail()["state"]) == ([], "scheduled")
    assert poster.send("1/acknowledgments/ash/").status_code == 409

    cast.at("2026-01-06T10:00")
    assert poster.send("1/acknowledgments/ash/", occurrence=1).status_code == 409
    assert poster.awaited() == ["ash"]
    assert [len(each["acknowledgments"]) for each in poster.detail()["occurrences"]] == [0, 1]


def test_a_server_that_was_down_begins_only_the_latest_occurrence(cast, poster):
    poster.post(**MORNINGS)
    cast.at("10:00")
    assert len(poster.running()) == 1
    cast.at("2026-01-20T10:30")
    assert poster.log()[1:] == [
        ("began", "01-05T10:00"),
        ("ended", "01-05T11:00"),
        ("began", "01-20T10:00"),
    ]


def test_a_repeat_with_no_end_runs_until_the_next_and_stops_at_its_limit(cast, poster):
    poster.post(repeat="daily", repeat_until="2026-01-06T12:00")
    cast.at("2026-01-06T09:00")
    assert [(row["occurrence"], row["next_start"]) for row in poster.running()] == [(2, None)]
    cast.at("2026-01-09T09:00")
    assert (poster.detail()["state"], poster.log()[-1]) == ("ended", ("ended", "01-07T09:00"))


def test_a_repeat_whose_first_period_has_passed_waits_for_the_next(poster):
    poster.post(start="2026-01-05T07:00", end="2026-01-05T08:00", repeat="daily")
    assert poster.detail()["next_start"].startswith("2026-01-06T07:00")


def test_one_occurrence_can_be_ended_or_extended_without_touching_the_rest(cast, poster):
    poster.post(**MORNINGS)
    cast.at("10:10")
    poster.do("1/", "PATCH", end="2026-01-05T15:00")
    cast.at("12:00")
    poster.do("1/end/", keep_repeating=True)
    assert poster.running() == []
    cast.at("2026-01-06T10:10")
    assert poster.running()[0]["until"].startswith("2026-01-06T11:00")
    poster.do("1/end/")
    cast.at("2026-01-07T10:10")
    assert poster.running() == []


def test_correcting_the_clock_undoes_early_starts_and_ends(cast, poster):
    poster.post("Ended early", end="2026-01-05T12:00")
    poster.post("Begun early", **MORNINGS)
    cast.at("2026-01-08T10:30")
    poster.post("Posted ahead", end="2026-01-08T12:30")
    correct_clock(cast, "09:20")
    assert [(row["title"], row["until"][5:16]) for row in poster.running()] == [
        ("Posted ahead", "01-05T11:20"),
        ("Ended early", "01-05T12:00"),
    ]
    cast.at("10:00")
    assert poster.running()[0]["title"] == "Begun early"
    cast.at("12:00")
    assert poster.running() == []


def test_a_running_occurrence_is_never_promised_past_the_next_start(cast, poster):
    poster.post(**MORNINGS)
    cast.at("10:10")
    answer = poster.send("1/", "PATCH", end="2026-01-06T10:01")
    assert (answer.status_code, list(answer.json()["errors"])) == (400, ["end"])
    assert "until it is ended" not in poster.do("1/", "PATCH", until_ended=True)["message"]
    assert poster.running()[0]["until"].startswith("2026-01-06T10:00")

    poster.do("1/", "PATCH", end="2026-01-09T10:00", repeat_until="2026-01-05T12:00")
    poster.do("1/", "PATCH", repeat_until_ended=True)
    assert poster.running()[0]["until"].startswith("2026-01-06T10:00")


def test_a_time_that_the_clocks_repeat_is_the_first_that_has_not_passed(cast, poster):
    poster.post(start="2026-11-01T01:30")
    assert poster.detail()["next_start"] == "2026-11-01T01:30:00-04:00"
    cast.at("2026-11-01T01:50-04:00")
    poster.do("1/", "PATCH", end="2026-11-01T01:40")
    assert poster.running()[0]["until"] == "2026-11-01T01:40:00-05:00"
