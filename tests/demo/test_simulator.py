"""The demo while it runs."""

from datetime import timedelta
from importlib import import_module

import pytest

from diversion.actions.offloads import report
from diversion.actions.performing import perform
from diversion.actions.requests import submit
from diversion.board.log import events_of
from diversion.models import Duty, EpisodeHistory, Offload
from diversion.policy.requests import ClearStatus, ForceOpen, SetStatus
from regions.access import Actor
from regions.presence import connected
from regions.roles import Role
from rollcall.actions.incidents import close_incident, open_incident
from rollcall.models import Offer, RollCall

RELEASED_NAMES = {
    "cast": "PASSWORD FIRST_REGION PEOPLE visitors_hospital set_up",
    "history": "LENGTH QUIET_END BAD_DAYS RUNS FORMS_LEFT_OWED NURSE play",
    "inventions": "WEIGHTS NAMES PARAGRAPHS signature_of answer_to filled_in",
    "polls": "answer_polls",
    "simulator": "SECONDS_BETWEEN_ROUNDS TIME_FOR_THE_VISITOR Simulator simulator",
    "units": "PREFIX NEXT move_units",
    "views": "demo_context lobby enter set_pace",
}


def test_the_names_of_the_first_release_still_import():
    for module, names in RELEASED_NAMES.items():
        assert {*names.split()} <= {*dir(import_module(f"statusboard.demo.{module}"))}


@pytest.mark.parametrize("name", ["central-arizona", "alameda"])
def test_the_share_with_a_status_stays_in_bounds_for_an_hour_and_for_a_day(open_demo, name):
    demo = open_demo(name)
    opening = demo.now
    for _ in range(6):
        demo.simulator.note_visit()
        demo.play(1, minutes=10)
        assert len(demo.with_status) in demo.usual_counts
    for _ in range(23 * 4):
        demo.wait(minutes=15)
        demo.simulator.move(demo.region)
        assert len(demo.with_status) in demo.usual_counts

    ended = EpisodeHistory.objects.filter(start__gt=opening).exclude(end=None)
    lengths = sorted(episode.end - episode.start for episode in ended)
    assert len(lengths) > 5
    assert timedelta(hours=1) <= lengths[len(lengths) // 2] <= timedelta(hours=4)
    assert Duty.objects.filter(submitted__gt=opening).exists()
    since = events_of(demo.region.pk).filter(time__gt=opening)
    assert not since.filter(scope=demo.own, role=Role.HOSPITAL).exists()


def test_a_visitor_sees_a_change_every_half_minute_even_in_the_smallest_region(open_demo):
    demo = open_demo("prince-georges", "04:00")
    demo.simulator.note_visit()
    for _ in range(8):
        before = demo.board["revision"]
        demo.play(4, seconds=8)
        assert demo.board["revision"] > before


def test_a_hospital_closes_only_after_the_first_half_hour(open_demo, monkeypatch):
    demo = open_demo("rhode-island")
    monkeypatch.setattr("statusboard.demo.statuses.SHARE_OF_CLOSURES", 1)
    dispatcher = Actor(demo.region, "Visitor", Role.DISPATCHER)

    def start_afresh():
        for key in demo.state.episodes:
            submit(dispatcher, ClearStatus(Role.DISPATCHER, *key))
        demo.simulator.move(demo.region, busier=True)
        assert demo.without_ed_beds == demo.with_status
        return {status for _, status in demo.state.episodes}

    for _ in range(2):
        assert start_afresh() == {"diverting"}
        demo.wait(minutes=16)
    assert "internal-disaster" in start_afresh()


def test_units_go_on_arriving_and_a_visitors_run_is_left_to_the_visitor(open_demo):
    demo = open_demo("bucks")
    opening = demo.now
    crew = Actor(demo.region, "Visitor", Role.CREW)
    perform(crew, report, reference="1", unit="M4", stage="en-route", facility=demo.own)
    demo.play(12, minutes=5)
    assert Offload.objects.filter(in_service__gt=opening).count() > 2
    assert Offload.objects.filter(began__gt=opening).exclude(unit="M4").count() > 2
    assert Offload.objects.get(unit="M4").stage == "en-route"
    assert not Offload.objects.exclude(flag="").exists()


def test_a_roll_call_is_answered_by_all_but_the_visitor_and_then_closed(open_demo):
    demo = open_demo("rhode-island", "15:59")
    demo.play(20, minutes=1)
    call = RollCall.objects.latest("number")
    assert [entry.facility.slug for entry in call.entries.filter(answered=None)] == [demo.own]
    assert call.state == "closed"
    assert all(call.confirmations.values())


def test_an_mci_is_answered_and_its_news_acknowledged_by_all_but_the_visitor(open_demo):
    demo = open_demo("prince-georges")
    dispatcher = Actor(demo.region, "Visitor", Role.DISPATCHER)
    asked = {"facilities": [], "sectors": ["county"], "within_km": None}
    receipt = perform(
        dispatcher, open_incident, title="Fire", description="", drill=False, location=None, **asked
    )
    demo.play(2, seconds=8)
    assert [offer.facility.slug for offer in Offer.objects.filter(answered=None)] == [demo.own]

    perform(dispatcher, close_incident, number=receipt.number)
    assert set(demo.news) == set(demo.plan.departments)
    demo.play(1, minutes=1)
    assert demo.news == [demo.own]


def test_what_a_visitor_does_for_other_hospitals_is_not_undone_soon(open_demo):
    demo = open_demo("prince-georges")
    dispatcher = Actor(demo.region, "Visitor", Role.DISPATCHER)
    opened = demo.with_status
    for key in demo.state.episodes:
        submit(dispatcher, ClearStatus(Role.DISPATCHER, *key))
    diverted = min(set(demo.plan.departments) - opened - {demo.own})
    submit(dispatcher, SetStatus(Role.DISPATCHER, diverted, "yellow"))
    demo.simulator.note_visit()
    for _ in range(10):
        demo.play(1, minutes=3)
        assert diverted in demo.with_status
        assert demo.with_status.isdisjoint(opened)


def test_a_simulated_nurse_acknowledges_being_forced_open(open_demo):
    demo = open_demo("alameda")
    [hospital, *_] = sorted(demo.with_status)
    officer = Actor(demo.region, "Visitor", Role.DUTY_OFFICER)
    submit(officer, ForceOpen(Role.DUTY_OFFICER, hospital, timedelta(hours=1), "Surge"))

    def alarms():
        return [flag.facility for flag in demo.state.flags.values() if flag.kind == "opened"]

    assert alarms() == [hospital]
    demo.play(1, minutes=5)
    assert alarms() == []


def test_the_waiting_request_is_left_to_the_visitor_for_some_minutes(open_demo):
    demo = open_demo("alameda")
    [waiting] = demo.state.pending
    demo.play(2, minutes=5)
    assert waiting in demo.state.pending
    demo.play(2, minutes=5)
    decided = events_of(demo.region.pk).filter(kind__in=["approved", "denied"]).last()
    assert (decided.scope, decided.status) == waiting


def test_simulated_hospitals_show_as_connected_even_while_paused(open_demo):
    demo = open_demo("prince-georges")
    demo.simulator.paused = True
    before = demo.board["revision"]
    demo.play(1, seconds=8)
    assert demo.board["revision"] == before
    assert len(connected(demo.region.pk)) == 3
    assert demo.own not in connected(demo.region.pk)
