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
    assert advice["hospitals"]["prince-georges"]["miles"] == 4.7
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


@pytest.mark.parametrize(
    ("where", "travel", "minutes"),
    [
        ({"travel_minutes": {"payson": 3, "osborn": 80.5}}, "given", 80.5),
        ({"location": {"latitude": 34.231, "longitude": -111.325}}, "estimate", 106),
        ({"nearest": ["payson"]}, "estimate", 106),
    ],
)
def test_a_long_trip_says_where_its_minutes_came_from_and_to_call(cast, where, travel, minutes):
    stage = cast.region(plan="central-arizona")
    stage.set("osborn", "caution")
    advice = stage.api("crew").call("POST", "advice/", {"patient": ["trauma"], **where}).json()
    there = advice["hospitals"][advice["destination"]]
    assert (there["slug"], there["minutes"], there["statuses"]) == ("osborn", minutes, ["Caution"])
    assert (advice["travel"], advice["call_medical_control"]) == (travel, True)
    assert "The nearest open ED is Payson." in advice["instructions"][0]


def test_a_neighbor_is_judged_by_what_its_own_region_says_is_closed(cast):
    home = cast.region(slug="home", shares_with=["away"])
    away = cast.region(
        slug="away",
        facilities=[{"slug": "oak", "name": "Oak"}],
        sectors=[],
        neighbours=[{"slug": "ash", "name": "Ash", "region": "home", "capabilities": ["trauma"]}],
        patient_flags=[{"slug": "hurt", "name": "Hurt"}],
        advice=[{"slug": "n", "kind": "needs", "capability": "trauma", "if_possible": True}],
    )

    def advised():
        return away.api("crew").call("POST", "advice/", {"nearest": ["oak", "ash"]}).json()

    assert advised()["destination"] == "ash"
    home.set("ash", "caution")
    assert "Ash is on Caution." in advised()["reasons"]
    home.set("ash", "no-trauma")
    assert advised()["destination"] == "oak"
