"""A facility that is no ED but can hold a status, such as Rhode Island's Bradley."""

from statusboard.alerts.gaps import gaps_in
from statusboard.alerts.models import Recipient, Subscription
from tests.support.cast import complete_form
from tests.support.plans import named_plan

DISASTER = "internal-disaster"


def test_it_can_answer_a_roll_call_with_its_status_and_the_recap_names_it(cast):
    stage = cast.region(plan="rhode-island", start="07:59")
    api = stage.api("dispatcher")
    cast.at("08:00")
    form = {"reason": "Flood", "authorized_by": "R. Quill"}
    form["answers"] = complete_form(stage.plan).answers

    def answer(**body):
        verdict = api.call("POST", "roll-calls/1/answers/bradley/", body)
        assert verdict.status_code == 200, verdict.content
        call = api.get("roll-calls/1/")
        return call["recap"], next(row for row in call["entries"] if row["slug"] == "bradley")

    recap, entry = answer(statuses=[DISASTER], **form)
    assert (entry["limited_to"], entry["statuses"]) == ([DISASTER], [DISASTER])
    assert f"{stage.plan.say_status(DISASTER)}: Bradley" in recap
    beds = api.get("beds/")["facilities"]
    assert [row["slug"] for row in beds if row["unavailable"]] == ["bradley"]

    answer()
    assert len(api.row("bradley")["statuses"]) == 1
    recap, _ = answer(statuses=[])
    assert api.row("bradley")["statuses"] == []
    assert "All hospitals are" in recap


def test_a_subscription_to_it_is_silent_only_for_topics_that_cannot_reach_it():
    plan = named_plan("rhode-island")

    def is_silent(facility, topic):
        subscription = Subscription(recipient=Recipient(), facilities=[facility], topics=[topic])
        return bool(list(gaps_in(plan, subscription)))

    assert not is_silent("bradley", "closure")
    assert not is_silent("bradley", "stale")
    assert not is_silent("ri-airport", "announcement")
    assert is_silent("bradley", "incident")
    assert is_silent("ri-airport", "closure")
