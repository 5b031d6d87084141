import pytest


def test_anyone_in_the_region_gets_advice_and_nothing_is_stored(cast):
    stage = cast.region(plan="prince-georges")
    stage.set("doctors", "yellow")
    question = {"patient": ["priority-2"], "location": {"latitude": 38.98, "longitude": -76.86}}
    advice = stage.api("viewer").call("POST", "advice/", question).json()
    assert (advice["destination"], advice["ranked_by"]) == ("prince-georges", "straight-line")
    assert advice["passed_over"] == [
        {"facility": "doctors", "reason": "It is on Yellow Alert. (Clause 2)"}
    ]
    assert advice["alternatives"] == ["laurel", "southern-maryland", "fort-washington"]
    assert advice["hospitals"]["prince-georges"]["kilometres"] == pytest.approx(7.6, abs=0.1)
    assert stage.standing.revision == 2


def test_hospitals_with_no_position_are_named_and_not_passed_in_silence(cast):
    question = {"location": {"latitude": 37.79, "longitude": -122.42}}
    advice = cast.region(plan="san-francisco").api("crew").call("POST", "advice/", question).json()
    assert advice["unranked"] == ["cpmc-van-ness", "ucsf-hyde"]


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"patient": []}, "location"),
        ({"patient": ["priority1"], "nearest": ["laurel"]}, "patient"),
        ({"patient": ["priority-1", "priority-2"], "nearest": ["laurel"]}, "patient"),
        ({"patient": "trauma", "nearest": ["laurel"]}, "patient"),
        ({"nearest": ["nowhere"]}, "nearest"),
        ({"location": {"latitude": 91, "longitude": 0}}, "location"),
        ({"travel_minutes": {"laurel": -1}}, "travel_minutes"),
    ],
)
def test_a_bad_question_names_its_field(cast, body, field):
    answer = cast.region(plan="prince-georges").api("crew").call("POST", "advice/", body)
    assert (answer.status_code, [name.split(".")[0] for name in answer.json()["errors"]]) == (
        400,
        [field],
    )
