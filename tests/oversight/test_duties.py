import pytest

from diversion.policy.records import Form
from diversion.policy.requests import ClearStatus, SetStatus
from regions.roles import Role
from statusboard.timers import sweep
from tests.support.forms import PageForm, text_of
from tests.support.plans import small_plan

REVIEW = "kind: duty, title: Review, statuses: [divert], due: 72h, warning: 24h, fields: [census]"
BEDS = ["ed", "critical-care", "monitored", "medical-surgical", "holding", "surge"]


def episode(cast, stage, facility="cedar", status="divert", until="10:30"):
    stage.set(facility, status)
    cast.at(until)
    stage.submit(ClearStatus(Role.HOSPITAL, facility, status))


def facts(duty):
    return {fact["label"]: fact["value"] for fact in duty["facts"]}


def post(api, path, **body):
    return api.call("POST", f"duties/{path}", body)


def logged(stage, prefix="duty-"):
    events = stage.api("viewer").get("events/?limit=1000")["results"]
    return [event for event in events if event["kind"].startswith(prefix)]


def test_the_situation_report_is_due_at_the_roll_call_and_filled_in_from_the_beds(cast):
    stage = cast.region(plan="rhode-island")
    nurse = stage.api("hospital")
    nurse.call("POST", "beds/fatima/", {"beds": dict(zip(BEDS, range(6), strict=True))})
    cast.at("09:30")
    nurse.set("fatima", "diverting", reason="ED full", authorized_by="R. Quill")
    duty = nurse.get("duties/1/")
    assert (duty["title"], duty["due"]) == ("Situation report", "2026-01-05T16:00:00-05:00")
    assert [question["answer"] for question in duty["questions"]] == [0, 1, 2, 3, 4, 5, None]
    assert duty["questions"][0]["reported"] == "2026-01-05T09:00:00-05:00"
    assert facts(duty) == {
        "Hospital": "Our Lady of Fatima Hospital",
        "Status": "Diverting",
        "Start": "Mon, Jan 5, 2026 09:30",
        "End": "Ongoing",
        "Reason": "ED full",
        "Authorized by": "R. Quill",
    }
    assert post(nurse, "1/", submit=True).json()["missing"] == ["contact"]
    assert post(nurse, "1/", submit=True, answers={"contact": "555-0100"}).status_code == 200

    cast.at("2026-01-06T09:00")
    nurse.call("DELETE", "facilities/fatima/statuses/diverting/")
    nurse.set("fatima", "diverting", reason="ED full", authorized_by="R. Quill")
    assert facts(nurse.get("duties/1/"))["End"] == "Ongoing"
    assert {question["answer"] for question in nurse.get("duties/2/")["questions"]} == {None}


def test_a_form_is_chased_before_and_after_its_time_until_it_is_submitted(cast):
    stage = cast.region(REVIEW, roll_calls={})
    episode(cast, stage)
    nurse, seen = stage.api("hospital"), []
    for day in range(6, 14):
        for clock in ("10:29", "10:30", "10:31"):
            cast.at(f"2026-01-{day:02}T{clock}")
            sweep()
        seen.append(len(nurse.get("duties/?only=overdue")))
    assert seen == [0, 0, 1, 1, 1, 1, 1, 1]
    assert [(event["kind"], event["time"][8:16]) for event in logged(stage)] == [
        ("duty-opened", "05T10:30"),
        ("duty-due", "07T10:30"),
        *(("duty-overdue", f"{day:02}T10:30") for day in (8, 9, 10, 12)),
    ]
    post(nurse, "1/", submit=True)
    cast.at("2026-03-01T09:00")
    sweep()
    assert logged(stage)[-1]["kind"] == "duty-submitted"
    [row] = nurse.get("reports/paperwork/?from=2026-01-01")["rows"]
    assert (row["opened"], row["on_time"], row["late"], row["overdue"]) == (1, 0, 1, 0)


def test_after_an_outage_only_the_reminder_that_still_applies_is_given(cast):
    stage = cast.region(REVIEW, roll_calls={})
    episode(cast, stage)
    cast.at("2026-01-20T09:00")
    sweep()
    sweep()
    assert [event["kind"] for event in logged(stage)] == ["duty-opened", "duty-overdue"]


def test_the_agency_returns_a_form_and_accepts_the_amended_one(cast):
    stage = cast.region(REVIEW)
    episode(cast, stage)
    nurse, agency = stage.api("hospital"), stage.api("duty-officer")
    assert post(agency, "1/decision/", state="accepted").status_code == 409
    post(nurse, "1/", submit=True, answers={"census": 0}, remarks="Secret")
    assert post(nurse, "1/", answers={"census": 9}).status_code == 409
    assert post(nurse, "1/decision/", state="accepted").status_code == 403
    assert post(agency, "1/decision/", state="returned").json()["missing"] == ["note"]
    cast.at("2026-01-10T09:00")
    post(agency, "1/decision/", state="returned", note="Secret: zero?")
    [owed] = nurse.get("duties/?only=owed")
    assert (owed["state"], owed["due"][:16]) == ("returned", "2026-01-13T09:00")
    post(nurse, "1/", submit=True, answers={"census": 40})
    post(agency, "1/decision/", state="accepted")
    steps = nurse.get("duties/1/")["steps"]
    assert [(step["state"], step["answers"]) for step in steps] == [
        ("submitted", {"census": 0}),
        ("returned", None),
        ("submitted", {"census": 40}),
        ("accepted", None),
    ]
    assert "Secret" not in str(logged(stage))


@pytest.mark.parametrize(
    "answers", [{"census": -1}, {"census": "4"}, {"level": "low"}, {"x": None}]
)
def test_a_bad_answer_is_named(cast, answers):
    stage = cast.region(REVIEW)
    episode(cast, stage)
    answer = post(stage.api("hospital"), "1/", answers=answers)
    assert answer.status_code == 400
    assert next(iter(answers)) in answer.content.decode()


def test_a_hospital_sees_its_own_forms_and_its_sectors_but_no_others(cast):
    stage = cast.region(REVIEW, f"{REVIEW}, owed_by: sector")
    episode(cast, stage, "ash")
    nurse = stage.api("hospital")
    assert [(duty["number"], duty["scope"]) for duty in nurse.get("duties/")] == [(2, "north")]
    assert post(nurse, "1/", submit=True).status_code == 404
    assert stage.signed_in("hospital").get("/regions/test/paperwork/1/").status_code == 404
    for role in ("viewer", "crew", "dispatcher"):
        assert stage.api(role).get("duties/") == []
        packet = stage.signed_in(role).get("/regions/test/reports/packet/")
        assert "No. 2" not in text_of(packet)
    assert "No. 2: Review" in text_of(stage.signed_in("admin").get("/regions/test/reports/packet/"))


def test_an_unusual_occurrence_is_started_by_hand_and_the_log_does_not_say_by_whom(cast):
    stage = cast.region(plan="alameda")
    episode(cast, stage, "childrens", "ed-saturation")
    episode(cast, stage, "eden", "ed-saturation", "11:00")
    nurse = stage.api("hospital")
    [review] = nurse.get("duties/")
    assert (review["title"], review["due"][:16]) == ("Internal review", "2026-01-08T10:30")
    own, other = (row["number"] for row in nurse.get("reports/episodes/")["rows"])
    assert post(nurse, "", rule="unusual-occurrence", episode=other).status_code == 409
    assert post(stage.api("crew"), "", rule="unusual-occurrence", episode=own).status_code == 403
    number = post(nurse, "", rule="unusual-occurrence", episode=own).json()["number"]
    assert nurse.get(f"duties/{number}/")["due"][:16] == "2026-01-19T10:30"
    event = logged(stage)[-1]
    assert (event["message"], event["scope"], event["actor"]) == ("Form 3 was started.", None, None)
    assert post(nurse, "3/decision/", state="waived", note="A mistake").status_code == 200
    assert post(nurse, "1/decision/", state="waived", note="Too busy").status_code == 403


def test_a_crews_concern_opens_the_hospitals_inquiry_once(cast):
    stage = cast.region(plan="central-arizona")
    stage.set("del-webb")
    crew, nurse, agency = (stage.api(role) for role in ("crew", "hospital", "admin"))
    post(crew, "", rule="crew-concern", episode=1)
    assert nurse.get("duties/") == stage.api("crew").get("duties/") == []
    post(crew, "1/", submit=True, answers={"concern": "Beds stood empty.", "unit": "M4"})
    post(agency, "1/decision/", state="returned", note="Which agency?")
    post(crew, "1/", submit=True)
    [inquiry] = nurse.get("duties/")
    found = facts(nurse.get(f"duties/{inquiry['number']}/"))
    assert found["What you saw and why it concerns you"] == "Beds stood empty."
    assert (found["Status"], inquiry["due"][:10]) == ("Divert", "2026-02-04")


def test_the_sector_reviews_each_rotation_code_purple_disaster_and_transport(cast):
    stage = cast.region(plan="central-arizona")
    for facility in ("good-samaritan", "st-josephs", "maricopa"):
        stage.set(facility)
    stage.set("mayo", "code-purple")
    api, run = stage.api("admin"), {"reference": "7", "unit": "M4", "facility": "maricopa"}
    api.call("POST", "offloads/", run | {"stage": "en-route", "reason": "Critical"})
    assert api.get("duties/") == []
    for step in ("arrived", "arrived", "transferred", "in-service"):
        api.call("POST", "offloads/", run | {"stage": step})
    episode(cast, stage, "boswell", "closed")
    stage.submit(ClearStatus(Role.HOSPITAL, "maricopa", "divert"))
    reviews = [duty for duty in api.get("duties/")[::-1] if duty["owed_by"] == "sector"]
    assert [(duty["scope"], duty["about"]) for duty in reviews] == [
        ("central", "Maricopa, M4, Jan 5 09:00"),
        ("northeast", "Mayo, Code Purple, Jan 5 09:00"),
        ("northwest", "Boswell, Closed, Jan 5 09:00"),
        ("central", "Central, Rotation, Jan 5 09:00"),
    ]
    transport, *_, rotation = (facts(api.get(f"duties/{duty['number']}/")) for duty in reviews)
    assert (transport["Hospital status"], transport["The crew's reason"]) == ("Divert", "Critical")
    assert rotation["Length"] == "1h 30m"
    assert rotation["Good Samaritan, Divert"].startswith("09:00 to now, in effect for 30m.")


def test_what_a_closure_lacked_is_owed_and_keeps_its_questions_under_a_new_plan(cast):
    stage = cast.region("kind: prerequisite, statuses: [closed], reason: true, fields: [census]")
    stage.submit(SetStatus(Role.HOSPITAL, "cedar", "closed", Form()))
    nurse = cast.region(fields=[]).api("hospital")
    assert [q["label"] for q in nurse.get("duties/1/")["questions"]] == ["Reason", "Census"]
    assert (
        post(nurse, "1/", submit=True, answers={"reason": "Fire", "census": 9}).status_code == 200
    )


def test_two_people_on_one_form_lose_nothing(cast):
    stage = cast.region(REVIEW)
    episode(cast, stage)
    first, second = (
        PageForm(stage.signed_in("hospital"), "/regions/test/paperwork/1/") for _ in "12"
    )
    assert first.send(action="save", census="7", own_remarks="First words") is None
    again = second.send(action="submit", census="8", own_remarks="Second words")
    assert all(words in again.text for words in ("Someone else", "First words", "Second words"))
    incomplete = again.send(action="submit", census="")
    assert "Missing: Census" in incomplete.text
    assert incomplete.send(action="submit", census="8") is None
    assert stage.api("admin").get("duties/1/")["remarks"] == "Second words"


@pytest.mark.parametrize(
    ("rule", "fault"),
    [
        ("follows: duty", "in a circle"),
        ("follows: time-limit", "is not a duty"),
        ("statuses: [divert], owed_by: crew", "Make this one optional"),
        ("statuses: [divert], warning: 1h", "is never due"),
        ("statuses: [divert], after: transport, optional: true", "An optional duty needs"),
    ],
)
def test_a_duty_that_could_not_work_is_refused_in_a_plan(rule, fault):
    with pytest.raises(ValueError, match=fault):
        small_plan(
            f"kind: duty, title: T, {rule}", "kind: time-limit, statuses: [divert], length: 1h"
        )
