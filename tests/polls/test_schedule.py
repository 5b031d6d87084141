import pytest

from diversion.actions.publishing import publish_plan
from regions.files.text import FileError
from rollcall.models import RollCall
from statusboard.timers import sweep
from tests.support.plans import named_plan, small_plan

EDS = list(named_plan("rhode-island").departments)


def schedule(api, day):
    return api.get(f"roll-calls/schedule/?date={day}")


@pytest.mark.parametrize(
    ("day", "afternoon"),
    [
        ("2026-01-05", ["indian-health", "ri-ema"]),
        ("2026-01-09", ["indian-health", "ri-ema"]),
        ("2026-01-10", []),
        ("2026-01-11", []),
    ],
)
def test_each_roll_call_has_its_own_participants_in_calling_order(state, day, afternoon):
    assert [
        (call["time"], call["host"], call["participants"]) for call in schedule(state.host, day)
    ] == [
        (f"{day}T00:00:00-05:00", "newport", EDS),
        (
            f"{day}T08:00:00-05:00",
            "newport",
            [*EDS, "bradley", "butler", "newport-naval", "ri-airport"],
        ),
        (f"{day}T16:00:00-05:00", "newport", [*EDS, "bradley", "butler", *afternoon]),
    ]


def test_the_host_changes_at_local_midnight_as_the_month_ends(state):
    hosts = {
        day: {c["host"] for c in schedule(state.host, day)}
        for day in ("2026-01-31", "2026-02-01", "2026-12-31", "2028-02-29")
    }
    assert list(hosts.values()) == [{"newport"}, {"memorial"}, {"rih"}, {"memorial"}]


@pytest.mark.parametrize(
    ("day", "times"),
    [
        ("2026-03-08", ["01:30:00-05:00", "03:00:00-04:00", "03:30:00-04:00", "08:00:00-04:00"]),
        ("2026-11-01", ["01:30:00-04:00", "02:30:00-05:00", "03:00:00-05:00", "08:00:00-05:00"]),
    ],
)
def test_on_both_clock_changes_each_roll_call_is_held_once(cast, day, times):
    stage = cast.region(
        roll_calls={"times": ["01:30", "02:30", "03:00", "08:00"]}, start=f"{day}T00:00"
    )
    for _ in range(24):
        cast.time_machine.shift(1800)
        sweep()
    api = stage.api("viewer")
    held = api.get(f"roll-calls/?from={day}&to={day}")
    assert [c["time"][11:] for c in schedule(api, day)] == [c["time"][11:] for c in held] == times
    assert {call["state"] for call in held} == {"closed"}


def test_the_sweep_opens_a_roll_call_once_and_closes_one_that_nobody_does(state):
    state.at("07:59:59")
    assert (state.call, state.board["next_roll_call"]["time"][11:16]) == (None, "08:00")
    state.at("08:00:01")
    state.at("08:00:03")
    assert (state.call["state"], state.call["time"][11:19]) == ("open", "08:00:00")
    state.at("09:20")
    assert (state.call["state"], state.call["closes"][11:16]) == ("closed", "09:00")
    assert {(e["answer"], e["statuses"]) for e in state.call["entries"]} == {("No answer", None)}
    assert state.kinds()[1:] == ["roll-call-opened", "roll-call-closed"]


@pytest.mark.parametrize(("back", "missed", "opened"), [("08:20", 9, 1), ("10:00", 10, 0)])
def test_after_downtime_missed_roll_calls_are_recorded_once_and_prompt_nobody(
    state, back, missed, opened
):
    state.at("07:30")
    state.at(f"2026-01-08T{back}")
    state.at(f"2026-01-08T{back}:05")
    assert [call.state for call in RollCall.objects.order_by("time")] == ["missed"] * missed + [
        "open"
    ] * opened
    assert state.kinds()[1:] == ["roll-call-missed"] + ["roll-call-opened"] * opened
    assert state.host.get("roll-calls/response-rates/?from=2026-01-05&to=2026-01-08") == []


def test_a_clock_set_back_does_not_repeat_a_roll_call(state):
    for clock in ("08:01", "09:30", "07:50"):
        state.at(clock)
    state.dispatch.call("POST", "beds/kent/", {"beds": {"ed": 1}})
    state.at("08:05")
    assert RollCall.objects.count() == 1


def test_new_times_apply_from_their_publication(cast):
    cast.region(start="07:00")
    sweep()
    cast.at("11:00")
    publish_plan(small_plan(roll_calls={"times": ["10:30", "11:30"]}), "", "Someone")
    cast.at("11:31")
    sweep()
    zone = cast.plan.zone
    found = [
        (f"{c.time.astimezone(zone):%H:%M}", c.state) for c in RollCall.objects.order_by("time")
    ]
    assert found == [("08:00", "missed"), ("11:30", "open")]


def test_an_idle_sweep_locks_no_region(state, django_assert_num_queries):
    state.at("07:10")
    with django_assert_num_queries(5):
        sweep()


def test_a_swap_reaches_the_schedule_and_a_running_roll_call_until_it_is_cancelled(state):
    state.at("08:05")
    swap = {"first_day": "2026-01-05", "last_day": "2026-01-06", "times": ["08:00"], "host": "kent"}
    assert state.host.call("POST", "roll-calls/arrangements/", swap).status_code == 403
    number = state.admin.call(
        "POST", "roll-calls/arrangements/", swap | {"augmented": True}
    ).json()["number"]
    assert [(c["host"], c["augmented"]) for c in schedule(state.host, "2026-01-06")] == [
        ("newport", False),
        ("kent", True),
        ("newport", False),
    ]
    assert (
        state.post("recap").status_code,
        state.post("recap", state.staff("kent")).status_code,
    ) == (403, 200)
    state.admin.call("DELETE", f"roll-calls/arrangements/{number}/")
    assert state.call["host"]["slug"] == "newport"


def test_an_extra_roll_call_calls_every_ed_and_gives_way_to_a_scheduled_one(state):
    state.at("07:40")
    assert state.dispatch.call("POST", "roll-calls/", {}).status_code == 403
    assert [state.admin.call("POST", "roll-calls/", {}).status_code for _ in range(2)] == [200, 409]
    assert [entry["slug"] for entry in state.call["entries"]] == EDS
    swap = {"first_day": "2026-01-05", "last_day": "2026-01-05", "host": "kent"}
    state.admin.call("POST", "roll-calls/arrangements/", swap)
    assert state.call["host"]["slug"] == "kent"
    state.at("08:00")
    assert [(c.scheduled, c.state) for c in RollCall.objects.order_by("time")] == [
        (False, "closed"),
        (True, "open"),
    ]


@pytest.mark.parametrize(
    ("order", "cause"),
    [
        ([{"slug": "ash", "times": ["09:00"]}], "no roll call at 09:00"),
        (
            [{"slug": "ash", "hosts_in": ["may"]}, {"slug": "elm", "hosts_in": ["may"]}],
            "already hosts",
        ),
        ([{"slug": "ash"}, {"slug": "ash"}], "already used"),
        ([{"slug": "oak"}], 'no facility "oak"'),
    ],
)
def test_a_muddled_calling_order_is_an_error(order, cause):
    with pytest.raises(FileError, match=cause):
        small_plan(roll_call_order=order)
