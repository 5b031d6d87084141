import pytest

PROVIDENCE = {"latitude": 41.8119, "longitude": -71.4091}


def start(state, **body):
    answer = state.dispatch.call("POST", "incidents/", {"title": "Bus crash", **body})
    assert answer.status_code == 200, answer.content
    return f"incidents/{answer.json()['number']}/"


def patients(immediate, delayed, minor):
    return {"immediate": immediate, "delayed": delayed, "minor": minor}


def test_hospitals_are_picked_by_hand_by_sector_and_by_distance(state):
    path = start(state, facilities=["va"], location=PROVIDENCE, within_km=1)
    assert state.host.get(path)["silent"] == ["rih", "women-infants", "hasbro", "va"]
    state.dispatch.call("POST", f"{path}ask/", {"sectors": ["southern"]})
    rows = state.host.get(path)["facilities"]
    assert [row["slug"] for row in rows[4:]] == ["kent", "newport", "south-county", "westerly"]
    assert rows[4]["kilometres"] == pytest.approx(13.2, abs=0.1)
    assert rows[4]["miles"] == 8.2


def test_a_distance_can_be_given_in_miles(state):
    path = start(state, location=PROVIDENCE, within_miles=2)
    rows = state.host.get(path)["facilities"]
    assert {row["slug"] for row in rows if row["kilometres"] > 2} == {"va"}
    assert max(row["miles"] for row in rows) <= 2


@pytest.mark.parametrize(
    ("body", "code"),
    [
        ({}, 409),
        ({"within_km": 5}, 409),
        ({"within_miles": 5}, 409),
        ({"location": PROVIDENCE, "within_km": 5, "within_miles": 5}, 400),
        ({"facilities": ["bradley"]}, 400),
        ({"sectors": ["western"]}, 400),
        ({"facilities": ["va"], "location": {"latitude": "NaN", "longitude": 0}}, 400),
        ({"facilities": ["va"], "title": " "}, 400),
    ],
)
def test_a_poll_that_cannot_be_made_leaves_nothing(state, body, code):
    assert state.dispatch.call("POST", "incidents/", {"title": "Fire"} | body).status_code == code
    assert (state.board["revision"], state.host.get("incidents/")) == (1, [])


def test_what_is_left_follows_answers_revisions_and_patients_sent(state):
    path = start(state, facilities=["kent", "newport", "va"])
    state.host.call("POST", f"{path}answers/newport/", patients(2, 4, 10))
    state.dispatch.call("POST", f"{path}answers/kent/", patients(1, 0, 0))
    for _ in range(2):
        sent = state.dispatch.call(
            "POST", f"{path}sent/kent/", {"immediate": 2}, **{"Idempotency-Key": "k"}
        )
    assert "over capacity by 1 immediate" in sent.json()["message"]
    state.dispatch.call("POST", f"{path}sent/newport/", {"delayed": 3, "unit": "R4"})
    state.host.call("POST", f"{path}answers/newport/", patients(2, 5, 0))
    [incident] = state.board["incidents"]
    assert (incident["sent"], incident["left"]) == (patients(2, 3, 0), patients(2, 2, 0))
    assert (incident["silent"], incident["facilities"][2]["can_take"]) == (["va"], None)
    state.dispatch.call("DELETE", f"{path}transports/1/")
    assert state.board["incidents"][0]["left"] == patients(3, 2, 0)


def test_an_answer_needs_all_three_figures_from_a_hospital_that_was_asked(state):
    path = start(state, facilities=["kent"])
    for body in ({"immediate": 1}, patients(-1, 0, 0), patients(1, "", 0)):
        assert state.dispatch.call("POST", f"{path}answers/kent/", body).status_code == 400
    assert state.host.call("POST", f"{path}answers/newport/", patients(1, 1, 1)).status_code == 409
    assert state.host.call("POST", f"{path}answers/kent/", patients(1, 1, 1)).status_code == 403


def test_only_dispatch_runs_an_incident(state):
    path, choice = start(state, facilities=["newport"]), {"facilities": ["va"]}
    for method, route, body in [
        ("POST", "incidents/", {"title": "Fire"} | choice),
        ("POST", f"{path}ask/", choice),
        ("PATCH", path, {"description": "More"}),
        ("POST", f"{path}sent/newport/", {"minor": 1}),
        ("DELETE", f"{path}transports/1/", {}),
        ("POST", f"{path}close/", {}),
    ]:
        assert state.host.call(method, route, body).status_code == 403


def test_sending_patients_to_a_closed_hospital_is_recorded_with_a_warning(state):
    state.dispatch.set("kent", "internal-disaster")
    sent = state.dispatch.call(
        "POST", f"{start(state, facilities=['kent'])}sent/kent/", {"minor": 1}
    )
    assert "closed (Internal Disaster) and is not accepting patients" in sent.json()["message"]


def test_incidents_run_side_by_side_and_a_drill_is_marked_and_left_out(state):
    real, drill = (
        start(state, facilities=["newport"]),
        start(state, facilities=["newport"], drill=True),
    )
    state.host.call("POST", f"{drill}answers/newport/", patients(1, 1, 1))
    assert [incident["silent"] for incident in state.board["incidents"]] == [["newport"], []]
    state.dispatch.call("POST", f"{drill}close/")
    assert state.host.call("POST", f"{drill}answers/newport/", patients(0, 0, 0)).status_code == 409
    timeline = state.host.get(drill)["timeline"]
    assert [event["kind"] for event in timeline] == [
        "incident-opened",
        "incident-answered",
        "incident-closed",
    ]
    assert all(event["message"].startswith("DRILL: ") for event in timeline)
    assert len(state.host.get(real)["timeline"]) == 1
    assert [len(state.host.get(f"incidents/{query}")) for query in ("", "?drills=true")] == [1, 2]
