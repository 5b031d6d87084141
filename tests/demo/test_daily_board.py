"""The demo's measures, comments, announcements and facilities that are not EDs."""

from datetime import timedelta
from typing import get_args

import pytest

from diversion.actions.performing import perform
from diversion.actions.publishing import publish_plan
from diversion.actions.requests import submit
from diversion.board.log import events_of
from diversion.comments.actions import set_comment
from diversion.measures.definitions import MeasureType
from diversion.measures.history import measure_history
from diversion.models import EpisodeHistory
from diversion.policy.planfile.reading import plan_from_document, plan_to_document
from diversion.policy.requests import ClearStatus
from regions.access import Actor, command_line
from regions.roles import Role
from regions.tokens import issue_token
from rollcall.announcements.actions import post_announcement
from rollcall.announcements.models import announcements_of
from statusboard.demo import cast
from statusboard.demo.plans import demo_plan
from statusboard.demo.scene import quiet_hospitals
from tests.support.cast import Api
from tests.support.plans import SHIPPED, named_plan


@pytest.fixture
def open_full_demo(open_demo):
    return lambda name, **options: open_demo(name, plan=demo_plan(name), **options)


def rows_of(demo):
    return {row["slug"]: row for row in demo.served["facilities"]}


def chart_of(demo, facility, slug):
    start = demo.now - timedelta(days=2)
    plan = demo_plan(demo.plan.slug)
    history = measure_history(demo.region.pk, plan, facility, plan.measure[slug], start, demo.now)
    return history.points


@pytest.mark.parametrize("name", SHIPPED)
def test_only_the_demos_copy_of_a_plan_has_measures_and_it_has_every_type(name):
    assert named_plan(name).measures == ()
    assert {measure.type for measure in demo_plan(name).measures} == set(get_args(MeasureType))


def test_the_first_region_opens_with_all_of_the_daily_board(open_full_demo):
    demo = open_full_demo("rhode-island", past=timedelta(hours=30))
    demo.simulator.fill_charts()
    rows = rows_of(demo)
    eds = [row for row in rows.values() if row["is_ed"]]

    assert {measure.slug for measure in demo.plan.measures} <= {
        slug for row in rows.values() for slug in row["measures"]
    }
    stale = [row["slug"] for row in eds if row["measures"]["nedocs"]["stale"]]
    assert len(stale) == 1
    assert demo.own not in stale
    scores = {row["open"]: [] for row in eds}
    for row in eds:
        scores[row["open"]].append(row["measures"]["nedocs"]["value"])
    assert min(scores[False]) > max(100, sorted(scores[True])[len(scores[True]) // 2])
    for slug in ("nedocs", "occupancy"):
        points = chart_of(demo, demo.own, slug)
        assert points[-1].time - points[0].time > timedelta(hours=24)
        assert len({point.value for point in points}) > 8
    assert sum(bool(row["comment"]) for row in eds if row["open"]) >= 3

    poll, detour = demo.served["announcements"]
    assert detour["attachment"]["name"] == "Detour.txt"
    assert {facility["slug"] for facility in poll["awaiting"]} == {demo.own, *stale}
    assert poll["totals"]["o-negative"]["reporting"] == len(eds) - 2
    posted = announcements_of(demo.region.pk)
    assert posted.get(repeat="weekly").state == "scheduled"
    assert posted.get(drill=True).state == "ended"

    others = rows.keys() - set(demo.plan.departments)
    assert others == {"bradley", "butler", "harborlight"}
    assert EpisodeHistory.objects.get(facility__slug__in=others).end is not None
    crew = Api(demo.plan.slug, issue_token(command_line(demo.region), Role.CREW))
    question = {"patient": ["sobering"], "location": {"latitude": 41.82, "longitude": -71.41}}
    assert crew.call("POST", "advice/", question).json()["destination"] == "harborlight"
    in_labor = question | {"patient": ["sobering", "active-labour"]}
    assert crew.call("POST", "advice/", in_labor).json()["destination"] not in {*others, None}
    times = list(events_of(demo.region.pk).values_list("time", flat=True))
    assert times == sorted(times)


def test_systems_keep_posting_and_follow_the_status_but_leave_the_visitor_alone(open_full_demo):
    demo = open_full_demo("prince-georges")
    before = rows_of(demo)
    dispatcher = Actor(demo.region, "Visitor", Role.DISPATCHER)
    [(reopened, status), *_] = demo.state.episodes
    submit(dispatcher, ClearStatus(Role.DISPATCHER, reopened, status))
    perform(dispatcher, set_comment, facility=reopened, text="Mine")
    demo.play(8, minutes=15)

    after = rows_of(demo)
    assert after[demo.own]["measures"] == before[demo.own]["measures"]
    assert after[reopened]["comment"]["text"] == "Mine"
    census = [chart_of(demo, reopened, "ed-census")[index] for index in (-8, -1)]
    assert census[1].time == demo.now
    assert census[1].value != census[0].value


def test_a_visitors_announcement_is_answered_even_about_the_visitors_own_measures(open_full_demo):
    demo = open_full_demo("prince-georges")
    own_measures = [
        {"slug": "cots", "name": "Cots", "plausible_max": 3},
        {"slug": "nedocs", "name": "Level", "type": "choice", "choices": ["Low", "High"]},
        {"slug": "tested", "name": "Tested", "type": "date"},
    ]
    plan = plan_from_document(plan_to_document(demo.plan) | {"measures": own_measures})
    publish_plan(plan, "", by="Visitor")
    dispatcher = Actor(demo.region, "Visitor", Role.DISPATCHER)
    asked = ["cots", "nedocs", "tested"]
    demo.wait(seconds=1)
    perform(dispatcher, post_announcement, title="Storm", needs_acknowledgment=True, measures=asked)
    demo.play(3, seconds=8)

    storm = demo.served["announcements"][0]
    silent = {demo.own, *quiet_hospitals(plan, demo.now.date())}
    assert {facility["slug"] for facility in storm["awaiting"]} == silent
    assert storm["totals"]["cots"]["reporting"] == len(plan.departments) - len(silent)


def test_a_facility_that_is_not_an_ed_closes_now_and_then_and_reopens(open_full_demo, monkeypatch):
    demo = open_full_demo("rhode-island")

    def closed():
        return demo.with_status - set(demo.plan.departments)

    with monkeypatch.context() as patch:
        patch.setattr("statusboard.demo.disasters.DISASTERS_PER_HOUR", 100)
        demo.play(2, minutes=16)
        assert closed() == set()
        demo.play(1, minutes=16)
        assert len(closed()) == 1
    monkeypatch.setattr("statusboard.demo.disasters.DISASTERS_PER_HOUR", 0)
    demo.play(1, hours=9)
    assert closed() == set()


@pytest.mark.parametrize("was_edited", [False, True])
def test_an_older_demo_gains_the_measures_unless_a_visitor_changed_its_plan(
    open_demo, monkeypatch, was_edited
):
    monkeypatch.setattr(cast, "shipped_plans", lambda: ["prince-georges"])
    demo = open_demo("prince-georges")
    if was_edited:
        publish_plan(demo.plan.model_copy(update={"board_note": "Mine"}), "", by="Visitor")
    demo.wait(hours=20)
    for _ in range(2):
        cast.set_up()
        demo.simulator.warm_up()
        demo.simulator.fill_charts()
    demo.play(1, seconds=8)

    assert demo.region.plan_versions.count() == 2
    assert len(demo.with_status) in demo.usual_counts
    assert ("nedocs" in rows_of(demo)[demo.own]["measures"]) != was_edited
    assert (len(chart_of(demo, demo.own, "nedocs")) > 24) != was_edited
