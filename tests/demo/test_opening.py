"""The day on which the demo opens, and the weeks before it."""

from datetime import datetime, timedelta

import msgspec
import pytest

from diversion.actions.performing import perform
from diversion.actions.requests import submit
from diversion.actions.timekeeping import current
from diversion.board.log import events_of
from diversion.board.past import ENGINE_EVENTS, past_board
from diversion.board.shift import shift_summary
from diversion.models import Duty, EpisodeHistory, Offload
from diversion.offload.runs import work_out
from diversion.policy.events import Event
from diversion.policy.requests import SetStatus, StartCondition
from diversion.policy.state import State
from regions.access import Actor
from regions.roles import Role
from rollcall.actions.incidents import open_incident
from rollcall.logs import RollCallLog
from rollcall.models import Incident, RollCall
from tests.support.plans import SHIPPED


def assert_believable(demo):
    def age(stamp):
        return demo.now - datetime.fromisoformat(stamp)

    rows = {row["slug"]: row for row in demo.board["facilities"]}
    assert len(demo.with_status) in demo.usual_counts
    assert any(row["availability"]["state"] == "diverting" for row in rows.values())
    if len(rows) == 36:
        episodes = demo.state.episodes.values()
        assert len({episode.status for episode in episodes}) > 1
        assert len({episode.since for episode in episodes}) > 2

    ages = [age(row["confirmed"]) for row in rows.values()]
    assert sum(each < timedelta(hours=4) for each in ages) > 0.7 * len(rows)
    assert 1 <= sum(each > timedelta(hours=8) for each in ages) <= 4

    runs = demo.board["offloads"]
    inbound = [run for run in runs if run["stage"] == "en-route"]
    waits = sorted(age(run["arrived"]) for run in runs if run["stage"] == "arrived")
    assert len(inbound) >= 2
    assert all(timedelta(minutes=-17) <= age(run["eta"]) < timedelta() for run in inbound)
    assert waits[0] < timedelta(minutes=15) < timedelta(minutes=35) < waits[-1]

    own = rows[demo.own]
    assert (own["open"], own["statuses"], own["flags"], own["pending"]) == (True, [], [], [])
    assert (own["ambulances"]["en_route"], own["ambulances"]["waiting"]) == (1, 0)
    assert demo.own not in demo.news
    assert all(notice.scope in rows.keys() - {demo.own} for notice in demo.state.notices.values())
    assert demo.polls["incidents"] == []
    assert not RollCall.objects.exclude(state="closed").exists()
    assert len(demo.state.pending) == (demo.plan.slug == "alameda")
    assert all(row["availability"]["state"] != "closed" for row in rows.values())
    if demo.plan.bed_categories:
        assert demo.without_ed_beds == demo.with_status
    for form in Duty.objects.exclude(state="open"):
        assert form.answers.get("ed-beds", 0) == 0
    assert_a_shift_was_worked(demo)


def assert_a_shift_was_worked(demo):
    shift = shift_summary(demo.region.pk, demo.plan, demo.own, demo.now)
    assert 5 <= shift.arrivals <= 25
    assert 5 <= shift.median_offload_minutes <= 45
    assert any(total.minutes >= 30 for total in shift.statuses)
    assert len(shift.events) >= 2

    hospitals = len(demo.plan.departments)
    finished = Offload.objects.filter(in_service__gt=shift.since)
    assert finished.count() > 2 * hospitals
    assert len({run.facility_id for run in finished}) > 0.7 * hospitals
    assert finished.filter(in_service__gt=demo.now - timedelta(hours=2)).count() > hospitals / 5

    for facility in demo.plan.departments:
        waiting = Offload.objects.filter(facility__slug=facility, stage="arrived")
        queue = demo.state.queues.get(facility)
        assert sorted(queue.arrivals if queue else ()) == sorted(run.arrived for run in waiting)


@pytest.mark.parametrize("clock", ["04:30", "08:02", "17:00"])
@pytest.mark.parametrize("name", SHIPPED)
def test_every_region_opens_on_a_believable_board(open_demo, name, clock):
    assert_believable(open_demo(name, clock))


def test_every_hospital_has_bed_counts_where_the_plan_asks_for_them(open_demo):
    hospitals = open_demo("rhode-island").polls["beds"]["facilities"]
    assert len(hospitals) > 10
    counts = {hospital["slug"]: len(hospital["figures"]) for hospital in hospitals}
    assert counts == dict.fromkeys(counts, 6) | {"bradley": 4, "butler": 4}


@pytest.mark.parametrize("name", ["rhode-island", "central-arizona"])
def test_the_past_weeks_are_filled_and_agree_with_each_other(open_demo, name):
    demo = open_demo(name, past=timedelta(days=23))
    for weeks_ago in range(3):
        week = [demo.now - timedelta(weeks=weeks_ago + 1), demo.now - timedelta(weeks=weeks_ago)]
        assert RollCall.objects.filter(time__range=week, state="closed").exists()
        assert Offload.objects.filter(transferred__range=week).count() > 15
        assert Duty.objects.filter(opened__range=week, state="accepted").exists()
    assert [each.drill for each in Incident.objects.exclude(closed=None)] == [True, False]
    assert not Duty.objects.filter(state="open", due__lt=demo.now).exists()

    closures = [status.slug for status in demo.plan.statuses if status.is_closure]
    assert EpisodeHistory.objects.filter(status__in=closures).count() <= 2

    today = demo.now.date()
    rates = RollCallLog(current(demo.region.pk), today - timedelta(weeks=3), today).rates
    assert 0.85 < sum(r.answered for r in rates) / sum(r.called for r in rates) < 1

    log = list(events_of(demo.region.pk))
    assert [row.revision for row in log] == list(range(1, len(log) + 1))
    assert [row.time for row in log] == sorted(row.time for row in log)
    events = [msgspec.convert(row.data, Event) for row in log if row.kind in ENGINE_EVENTS]
    assert State.rebuilt_from(events).episodes == demo.state.episodes

    for run in Offload.objects.filter(stage="in-service").order_by("number")[::10]:
        moment = run.arrived + timedelta(minutes=1)
        _, then = past_board(demo.region.pk, demo.plan, moment)
        waiting = {row.slug: row.ambulances.waiting for row in then.facilities}
        arrived = Offload.objects.filter(facility=run.facility, arrived__lte=moment)
        assert waiting[run.facility.slug] == arrived.exclude(transferred__lte=moment).count() > 0
        stored = Offload.objects.values().get(pk=run.pk)
        work_out(demo.plan, run)
        assert Offload.objects.values().get(pk=run.pk) == stored


@pytest.mark.parametrize("name", ["rhode-island", "prince-georges"])
def test_a_restart_days_later_opens_on_a_believable_board_too(open_demo, name):
    demo = open_demo(name)
    nurse = Actor(demo.region, "Visitor", Role.HOSPITAL, frozenset([demo.own]))
    officer = Actor(demo.region, "Visitor", Role.DUTY_OFFICER)
    submit(nurse, SetStatus(Role.HOSPITAL, demo.own, demo.plan.statuses[0].slug))
    submit(officer, StartCondition(Role.DUTY_OFFICER, "blue"))
    asked = {"facilities": [demo.own], "sectors": [], "within_km": None}
    perform(
        officer, open_incident, title="Fire", description="", drill=False, location=None, **asked
    )

    demo.wait(days=2, hours=5)
    demo.simulator.warm_up()

    assert_believable(demo)
    assert demo.state.conditions == {}
    assert not Offload.objects.exclude(flag="").exists()


def test_a_restart_within_a_shift_keeps_what_the_visitor_set(open_demo):
    demo = open_demo("prince-georges")
    nurse = Actor(demo.region, "Visitor", Role.HOSPITAL, frozenset([demo.own]))
    submit(nurse, SetStatus(Role.HOSPITAL, demo.own, "yellow"))
    demo.wait(hours=9)
    demo.simulator.warm_up()
    assert (demo.own, "yellow") in demo.state.episodes
    assert len(demo.with_status - {demo.own}) in demo.usual_counts
