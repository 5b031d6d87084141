from itertools import permutations

import pytest

from regions.roles import Role
from statusboard.timers import sweep

DAY = "2026-01-05T"


class Units:
    def __init__(self, cast, **options):
        self.cast, self.stage = cast, cast.region(start="12:00", **options)
        self.api = self.stage.api("crew")

    def post(self, stage, clock=None, facility="ash", unit="M1", reference="r1", by=None, **more):
        body = {"reference": reference, "unit": unit, "stage": stage, "facility": facility, **more}
        return (by or self.api).call("POST", "offloads/", body | {"time": clock and DAY + clock})

    def at(self, clock):
        self.cast.at(clock)
        assert sweep() == []

    def run(self, number=1):
        return self.api.get(f"offloads/{number}/")

    def counts(self, facility="ash"):
        found = self.api.row(facility)["ambulances"]
        return found["en_route"], found["waiting"], (found["waiting_since"] or "")[11:16]

    def notices(self):
        return [(n["kind"], *n["roles"]) for n in self.api.get("board/")["notices"]]


@pytest.fixture
def units(cast):
    return Units(cast)


def test_the_board_counts_units_on_the_way_and_waiting(units):
    units.post("en-route", "11:20")
    units.post("arrived", "11:40", unit="M2")
    assert units.counts() == (1, 1, "11:40")
    units.post("arrived", "11:30", facility=None, unit=" m1")
    assert units.counts() == (0, 2, "11:30")
    units.post("transferred", "11:55")
    assert (units.counts(), units.run()["minutes"]) == ((0, 1, "11:40"), 25)


def test_repeated_late_and_out_of_order_messages_give_the_same_run(units):
    messages = [
        ("en-route", "11:00", "birch"),
        ("en-route", "11:05", "ash"),
        ("arrived", "11:15", "ash"),
        ("transferred", "11:45", "ash"),
    ]
    results = []
    for number, order in enumerate(permutations(messages), start=1):
        for message in (*order, order[0]):
            assert units.post(*message, unit=f"M{number}").status_code == 200
        run = units.run(number)
        assert len(run.pop("events")) == len(messages)
        results.append({key: run[key] for key in run.keys() - {"number", "unit"}})
    assert results == [results[0]] * 24
    assert (results[0]["facility"], results[0]["minutes"], results[0]["flag"]) == ("ash", 30, None)
    assert units.counts() == units.counts("birch") == (0, 0, "")


def test_a_repeat_with_no_time_keeps_the_first_time_and_logs_nothing(units):
    first = units.post("arrived").json()
    units.at("12:10")
    again = units.post("arrived").json()
    assert (again["revision"], units.run()["arrived"][11:16]) == (first["revision"], "12:00")


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_a_unit_that_starts_another_run_was_never_cleared_from_the_last(units, order):
    messages = [("arrived", "10:00", "ash", "M1", "r1"), ("en-route", "11:30", "birch", "M1", "r2")]
    for position in order:
        units.post(*messages[position])
    [run] = units.api.get("offloads/?only=flagged")
    assert (run["reference"], run["flag"], run["minutes"]) == ("r1", "never-cleared", None)
    assert (units.counts(), units.counts("birch")) == ((0, 0, ""), (1, 0, ""))


def test_a_silent_unit_leaves_the_board_and_the_figures_until_its_transfer_comes(units):
    units.post("arrived", "11:00")
    units.at("17:00")
    assert (units.counts(), units.run()["flag"], units.stage.standing.state.queues) == (
        (0, 0, ""),
        "never-cleared",
        {},
    )
    units.post("transferred", "11:20")
    units.post("in-service", "11:30")
    assert (units.run()["flag"], units.run()["minutes"]) == (None, 20)


@pytest.mark.parametrize(
    ("messages", "stage", "flag"),
    [
        ([("arrived", "11:00"), ("in-service", "11:50")], "in-service", "time-missing"),
        ([("arrived", "11:30"), ("transferred", "11:20")], "transferred", "out-of-order"),
        ([("en-route", "11:30"), ("cancelled", "11:40")], "cancelled", None),
        ([("en-route", "11:30"), ("in-service", "11:40")], "cancelled", None),
    ],
)
def test_a_wait_that_is_not_known_gives_no_figure(units, messages, stage, flag):
    for message in messages:
        units.post(*message)
    run = units.run()
    assert (run["stage"], run["flag"], run["minutes"], units.counts()) == (
        stage,
        flag,
        None,
        (0, 0, ""),
    )


def test_a_correction_outranks_any_report_and_is_kept_with_the_old_time(units):
    def correct(stage, clock):
        body = {"stage": stage, "time": clock and DAY + clock, "reason": "Tapped by mistake"}
        return units.api.call("POST", "offloads/1/corrections/", body)

    units.post("arrived", "11:00")
    units.post("transferred", "11:01")
    correct("transferred", None)
    correct("arrived", "11:10")
    units.post("arrived", "10:59")
    assert units.counts() == (0, 1, "11:10")
    assert "from 11:00 to 11:10. Reason: Tapped" in units.run()["events"][3]["message"]
    assert correct("arrived", "12:30").status_code == 409
    correct("arrived", None)
    assert units.run()["stage"] == "cancelled"


def test_a_nurse_confirms_only_the_transfer_and_only_at_her_hospital(units):
    nurse = units.stage.api("hospital")
    units.post("arrived", facility="cedar")
    units.post("arrived", unit="M2")
    attempts = [
        ("in-service", "M1"),
        ("transferred", "M2"),
        ("transferred", "M3"),
        ("transferred", "M1"),
    ]
    codes = [units.post(stage, None, None, unit, by=nurse).status_code for stage, unit in attempts]
    assert codes == [403, 403, 403, 200]


@pytest.mark.parametrize(
    ("body", "code"),
    [
        ({"facility": None}, 409),
        ({"facility": "control"}, 400),
        ({"clock": "13:00"}, 409),
        ({"unit": " "}, 400),
        ({"patient_name": "X"}, 400),
    ],
)
def test_a_bad_report_leaves_no_run(units, body, code):
    assert units.post("arrived", **body).status_code == code
    assert units.api.get("offloads/") == []


def test_a_transport_to_a_diverting_hospital_is_recorded_by_when_it_set_out(cast, units):
    units.stage.set("ash")
    cast.at("12:30")
    units.post("en-route", "11:50", unit="M1")
    units.post("en-route", "12:10", unit="M2", reason="Cardiac arrest")
    units.post("arrived", "12:20", unit="M1")
    [run] = units.api.get("offloads/?only=diverting")
    assert (run["unit"], run["diverting"], run["reason"]) == ("M2", ["Divert"], "Cardiac arrest")


def test_prince_georges_ladder_climbs_by_the_clock_and_prompts_when_the_last_unit_leaves(cast):
    units = Units(cast, plan="prince-georges")
    for unit, clock in (("M1", "11:50"), ("M2", "11:55"), ("M3", "12:00")):
        units.post("arrived", clock, "laurel", unit)
    ladder = [
        ("offload-delayed", "hospital"),
        ("offload-escalated", "duty-officer"),
        ("reroute-suggested", "duty-officer"),
    ]
    for steps, clock in enumerate(["12:09", "12:10", "12:20", "12:30"]):
        units.at(clock)
        assert units.notices() == ladder[:steps]
    units.stage.set("laurel", "reroute", role=Role.DUTY_OFFICER)
    answers = [
        units.post("transferred", None, "laurel", unit).json() for unit in ("M1", "M2", "M3")
    ]
    assert ["Consider ending Re-Route" in answer["message"] for answer in answers] == [
        False,
        False,
        True,
    ]
    assert units.notices() == [("reroute-suggested-over", "duty-officer")]


def test_a_unit_that_is_turned_away_at_the_door_starts_afresh(units):
    messages = [
        ("arrived", "11:10", "ash"),
        ("en-route", "11:15", "birch"),
        ("arrived", "11:35", "birch"),
        ("transferred", "11:40", "birch"),
    ]
    units.post(*messages[0])
    units.post(*messages[1])
    assert (units.counts(), units.counts("birch")) == ((0, 0, ""), (1, 0, ""))
    for number, order in enumerate([messages, messages[::-1]], start=1):
        for message in order:
            units.post(*message, unit=f"M{number}")
        run = units.run(number)
        assert (run["facility"], run["minutes"], run["flag"]) == ("birch", 5, None)


def test_a_run_can_be_called_off_at_the_door_and_sent_on_afterwards(units):
    units.post("arrived", "11:10")
    units.post("cancelled", "11:15")
    assert (units.counts(), units.run()["stage"]) == ((0, 0, ""), "cancelled")
    units.post("en-route", "11:20", "birch")
    assert units.counts("birch") == (1, 0, "")


@pytest.mark.parametrize("first", ["cad", "phone"])
def test_one_visit_under_two_references_counts_once(units, first):
    for reference in (first, *({"cad", "phone"} - {first})):
        units.post("arrived", {"cad": "11:30", "phone": "11:31"}[reference], reference=reference)
    assert units.counts()[1] == 1
    units.post("transferred", "11:50", reference="phone")
    assert units.counts()[1] == 0
    units.post("transferred", "11:50", reference="cad")
    runs = {run["reference"]: (run["flag"], run["minutes"]) for run in units.api.get("offloads/")}
    assert runs == {"cad": (None, 20), "phone": ("duplicate", None)}
    [row] = units.stage.api("viewer").get("reports/offloads/")["rows"]
    assert (row["count"], row["left_out"]) == (1, 0)


def test_a_wait_past_belief_counts_only_once_someone_vouches_for_it(units):
    units.post("arrived", "02:00")
    units.post("transferred", "11:00")
    assert (units.run()["flag"], units.run()["minutes"]) == ("too-long", None)
    body = {"stage": "transferred", "time": DAY + "11:00", "reason": "It really took that long"}
    units.api.call("POST", "offloads/1/corrections/", body)
    assert (units.run()["flag"], units.run()["minutes"]) == (None, 540)


def test_a_reference_can_be_used_again_the_next_day(cast, units):
    units.post("arrived", "11:00")
    units.post("transferred", "11:20")
    cast.at("2026-01-06T11:00")
    units.post("arrived", None, "birch")
    assert units.counts("birch") == (0, 1, "11:00")
    assert (units.run()["facility"], units.run()["minutes"]) == ("ash", 20)


@pytest.mark.parametrize(("one", "other"), [("M 6", "m6"), ("Medic4", "MEDIC  4")])
def test_a_call_sign_is_one_unit_however_it_is_spaced(units, one, other):
    units.post("arrived", "11:00", unit=one)
    units.post("transferred", "11:20", unit=other)
    assert [run["minutes"] for run in units.api.get(f"offloads/?unit={one}")] == [20]


def test_a_review_is_dropped_when_a_late_message_shows_that_the_unit_set_out_first(cast):
    units = Units(cast, plan="central-arizona")
    units.stage.set("shea")
    cast.at("12:30")
    units.post("arrived", "12:10", "shea")
    admin = units.stage.api("admin")
    assert admin.get("duties/1/")["state"] == "open"
    units.post("en-route", "11:55", "shea")
    assert admin.get("duties/1/")["state"] == "waived"
