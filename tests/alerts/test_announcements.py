"""Announcements notify those whom they are for, and chase those who do not answer."""

from tests.announcements.conftest import Poster

TOPIC = ["announcement"]


def test_a_drill_reaches_its_facilities_and_escalates_for_the_silent_only(switchboard, receiver):
    alerts = switchboard()
    poster = Poster(alerts.stage)
    alerts.person("hospital")
    alerts.group("elm", topics=TOPIC, facilities=["elm"])
    alerts.group("chief", topics=TOPIC, wait_minutes=10)
    terms = {"facilities": ["ash", "cedar"], "needs_acknowledgment": True, "drill": True}
    poster.post(text="Use the east ramp.", **terms)

    [(name, text)] = alerts.at("09:00")
    assert name == "hospital"
    assert text.startswith('DRILL: Announcement "Bridge closed" is posted for Ash and Cedar')
    assert "Use the east ramp." in text
    assert "DRILL" in receiver.calls[0].data["data"]["subject"]
    poster.do("1/acknowledgments/cedar/")
    [(name, text)] = alerts.at("09:10")
    assert (name, text.splitlines()[-1]) == ("chief", "Awaiting response from Ash.")
    assert text.startswith("DRILL: Still unanswered")
    subject = receiver.calls[-1].data["data"]["subject"]
    assert subject.startswith("DRILL: Unanswered: ")
    assert subject.count("DRILL") == 1


def test_one_that_asks_nothing_never_escalates_and_one_that_is_over_is_not_sent(switchboard):
    alerts = switchboard()
    poster = Poster(alerts.stage)
    alerts.group("desk", topics=TOPIC)
    alerts.group("chief", topics=TOPIC, wait_minutes=10)
    poster.post()
    poster.post("Missed", start="2026-01-05T09:02", end="2026-01-05T09:04")
    assert [name for name, _ in alerts.at("09:00")] == ["desk"]
    assert alerts.at("09:30") == []
