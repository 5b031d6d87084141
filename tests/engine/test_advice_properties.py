"""The ten rules of destinations, and that only a person reopens a closure, under random plans.

What is expected is worked out here from the bare state, with no help from the engine.
"""

from datetime import timedelta
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from diversion.policy import requests
from diversion.policy.events import Kind
from diversion.policy.records import Form
from regions.distances import kilometres
from regions.roles import Role
from tests.support.advice import ask, slug_of, words_of
from tests.support.bench import OFFICER, Bench
from tests.support.generated_plans import CLOSURES, generated_plans
from tests.support.plans import SHIPPED, named_plan
from tests.support.strategies import WAITS, any_request

KM_A_MINUTE = 35 * 1.609344 / 60
EFFORT = settings(max_examples=150)
SEEDS = st.integers(0, 2**32)


class Question:
    """One patient on one board, with the plain facts that the rules speak of."""

    def __init__(self, bench, flags, location, requested):
        self.bench, self.plan, self.flags = bench, bench.plan, flags
        self.location, self.requested = location, requested
        self.advice = self.ask(requested)
        self.there = slug_of(self.advice, None)
        self.words = words_of(self.advice)
        self.rules = [rule for rule in self.plan.advice if rule.applies(flags)]
        self.cannot_wait = any(self.plan.patient_flag[flag].cannot_wait for flag in flags)
        self.by_distance = sorted(self.plan.departments, key=self.minutes)
        self.not_closed = [slug for slug in self.by_distance if not self.is_closed(slug)]
        self.usual = [s for s in self.not_closed if self.is_own(s) and not self.is_excluded(s)]

    def ask(self, requested):
        return ask(self.bench, *self.flags, location=self.location, requested=requested)

    def rules_of(self, kind):
        return [rule for rule in self.rules if rule.kind == kind]

    def minutes(self, slug):
        position = self.plan.facility[slug].position
        return kilometres(self.location, position) / KM_A_MINUTE if position else float("inf")

    def honored(self, slug):
        episodes = self.bench.state.episodes.values()
        return [self.plan.status[e.status] for e in episodes if e.facility == slug and not e.hold]

    def flagged(self, slug, kind):
        return [key[2] for key in self.bench.state.flags if key[:2] == (slug, kind)]

    def statuses(self, slug):
        return self.honored(slug) + [self.plan.status[s] for s in self.flagged(slug, "outage")]

    def is_closed(self, slug):
        closures = [status for status in self.honored(slug) if status.turns_away == "all"]
        return bool(closures or self.flagged(slug, "closure-lapsed"))

    def is_open(self, slug):
        full = any(status.turns_away == "most" for status in self.honored(slug))
        return not full and not self.is_closed(slug)

    def is_own(self, slug):
        entry = self.plan.facility[slug]
        limited = entry.limited_purpose or entry.own_patients
        return not limited or bool(self.flags & set(entry.own_patients))

    def is_excluded(self, slug):
        return any(slug in rule.facilities for rule in self.rules_of("excludes"))

    def provides(self, slug, capability):
        closed = any(capability in status.closes for status in self.statuses(slug))
        return capability in self.plan.facility[slug].capabilities and not closed


def a_closed_hospital_is_never_advised(q):
    for place in filter(None, [q.advice.destination, *q.advice.alternatives]):
        assert place.neighbour or not q.is_closed(place.slug)


def a_limited_hospital_is_for_its_own_patients_requests_and_last_resorts(q):
    if q.there in q.plan.facility and not q.is_own(q.there):
        assert q.there == q.requested or not q.usual


def a_patient_who_cannot_wait_goes_to_the_nearest_suitable_ed(q):
    bound = any(rule.even_if for rule in q.rules_of("needs"))
    if q.cannot_wait and q.usual and not bound:
        assert q.there == q.usual[0]


def a_lesser_need_gives_way_and_is_named(q):
    needs = sorted(q.rules_of("needs"), key=lambda need: (need.rank, not need.is_firm))
    if not q.there or not needs:
        return
    for need in needs:
        name = q.plan.capability[need.capability].name
        if not q.provides(q.there, need.capability):
            assert f"The need for {name} gives way" in q.words or "Out of service" in q.words
    greatest = needs[0]
    can_be_met = any(q.provides(slug, greatest.capability) for slug in q.usual)
    if greatest.is_firm and can_be_met and not q.cannot_wait:
        assert q.provides(q.there, greatest.capability)


def nowhere_is_said_only_when_every_ed_is_closed(q):
    assert ("nowhere to go" in q.words) == (not q.not_closed and not q.plan.neighbours)
    if q.there is None and q.not_closed:
        assert "leaves this choice to a person" in q.words
        assert any(getattr(r, "ask", "") or getattr(r, "decides", False) for r in q.rules)
    if not q.flags and not any(map(q.is_open, q.usual)) and not q.requested:
        handed_over = q.there is None and q.not_closed
        assert handed_over or "Call medical control" in q.words


def a_far_destination_comes_with_medical_control_the_distance_and_the_nearer_ed(q):
    nearest_open = next(filter(q.is_open, q.usual), None)
    if q.there in q.plan.facility and nearest_open and q.plan.facility[q.there].position:
        added = q.minutes(q.there) - q.minutes(nearest_open)
        if added > 15:
            miles = round(added * KM_A_MINUTE / 1.609344)
            assert q.advice.instructions[0].startswith("Call medical control")
            assert f"adds {miles} miles" in q.words
            assert f"nearest open ED is {q.plan.say_scope(nearest_open)}" in q.words


def a_request_changes_nothing_but_the_destination(q):
    about_request = any(q.plan.patient_flag[flag].about_request for flag in q.flags)
    if q.there not in (q.requested, None) and not about_request:
        assert q.there == slug_of(q.ask(None))


def a_requested_hospital_is_not_one_of_the_nearest_two(q):
    if q.requested is None or "insists" in q.flags or q.rules_of("needs"):
        return
    unasked = slug_of(q.ask(None), None)
    assert q.there is not None or unasked is None
    if q.there == q.requested != unasked and q.usual and not q.is_open(q.there):
        assert q.there in q.usual[:2]


def a_plain_patient_passes_no_open_ed(q):
    nearest_open = next(filter(q.is_open, q.usual), None)
    if not q.flags and not q.requested and nearest_open:
        assert q.minutes(q.there) <= q.minutes(nearest_open)
        assert q.there == nearest_open or q.rules_of("detour")


def a_center_takes_its_specialty_whatever_else_it_diverts(q):
    needs = q.rules_of("needs")
    if len(needs) != 1 or needs[0].capability != "trauma" or q.cannot_wait or q.requested:
        return
    centers = [slug for slug in q.usual if q.provides(slug, "trauma")]
    limit = needs[0].within.total_seconds() / 60 if needs[0].within else float("inf")
    if centers and q.minutes(centers[0]) <= limit:
        assert q.there == centers[0]


def a_limit_in_minutes_always_applies_and_is_called_an_estimate(q):
    if not q.there or q.there == q.requested or q.cannot_wait or not q.usual:
        return
    needs = q.rules_of("needs")
    passed_an_open_ed = any(not q.statuses(s) for s in q.usual[: q.usual.index(q.there)])
    if len(needs) == 1 and needs[0].within and passed_an_open_ed:
        assert q.minutes(q.there) <= needs[0].within.total_seconds() / 60
        assert "an estimated" in q.words
    for rule in q.rules_of("detour") if not needs else ():
        assert q.minutes(q.there) - q.minutes(q.usual[0]) <= rule.longest.total_seconds() / 60
        assert q.there == q.usual[0] or "an estimated" in q.words


def every_status_of_the_destination_is_named(q):
    if q.there in q.plan.facility:
        declared = [key[1] for key in q.bench.state.episodes if key[0] == q.there]
        for status in [*declared, *q.flagged(q.there, "outage")]:
            assert q.plan.say_status(status) in q.words


UNDER_SHIPPED_PLANS_TOO = [
    a_closed_hospital_is_never_advised,
    a_limited_hospital_is_for_its_own_patients_requests_and_last_resorts,
    a_patient_who_cannot_wait_goes_to_the_nearest_suitable_ed,
    nowhere_is_said_only_when_every_ed_is_closed,
    a_far_destination_comes_with_medical_control_the_distance_and_the_nearer_ed,
    a_request_changes_nothing_but_the_destination,
    every_status_of_the_destination_is_named,
]
# The shipped plans set these aside in places, in so many words.
TEN_RULES = [
    *UNDER_SHIPPED_PLANS_TOO,
    a_lesser_need_gives_way_and_is_named,
    a_plain_patient_passes_no_open_ed,
    a_requested_hospital_is_not_one_of_the_nearest_two,
    a_center_takes_its_specialty_whatever_else_it_diverts,
    a_limit_in_minutes_always_applies_and_is_called_an_estimate,
]


def hold_to(rules, plan, chance):
    """Ask about many patients on boards that grow busier, around a few of the plan's hospitals.

    Plain random numbers crowd a board as Hypothesis, which favors small values, seldom does.
    """
    placed = [slug for slug in plan.departments if plan.facility[slug].position]
    hospitals = chance.sample(placed, min(len(placed), 7))
    weights = [4 if status.turns_away == "most" else 1 for status in plan.statuses]
    bench = Bench(plan=plan)
    for _ in range(5):
        bench.wait(timedelta(minutes=chance.choice([0, 10, 70, 250])))
        for status in chance.choices(list(plan.status), weights, k=chance.randint(1, 6)):
            bench.set(chance.choice(hospitals), status, OFFICER)
        for _ in range(30):
            count = min(chance.randint(0, 4), len(plan.patient_flag))
            flags = set(chance.sample(list(plan.patient_flag), count))
            latitude, longitude = plan.facility[chance.choice(hospitals)].position
            location = latitude + chance.gauss(0, 0.03), longitude + chance.gauss(0, 0.03)
            requested = chance.choice([None, chance.choice(hospitals)])
            question = Question(bench, flags, location, requested)
            for rule in rules:
                rule(question)


@EFFORT
@given(plan=generated_plans(), seed=SEEDS)
def test_the_ten_rules_hold_under_any_plan(plan, seed):
    hold_to(TEN_RULES, plan, Random(seed))


@pytest.mark.parametrize("name", SHIPPED)
@settings(max_examples=15)
@given(seed=SEEDS)
def test_they_hold_under_the_shipped_plans(name, seed):
    hold_to(UNDER_SHIPPED_PLANS_TOO, named_plan(name), Random(seed))


def is_closed(bench, facility):
    declared = any((facility, status) in bench.state.episodes for status in CLOSURES)
    lapsed = any(key[:2] == (facility, "closure-lapsed") for key in bench.state.flags)
    return declared or lapsed


@EFFORT
@given(plan=generated_plans(), data=st.data())
def test_only_a_person_reopens_replaces_or_rewrites_a_closure(plan, data):
    bench = Bench(plan=plan)
    plannable = [s.slug for s in plan.statuses if s.outage or s.is_closure]
    for status in data.draw(st.lists(st.sampled_from(plannable), max_size=4)):
        start = bench.now + data.draw(WAITS) + timedelta(minutes=1)
        end = start + data.draw(WAITS) + timedelta(minutes=1)
        bench.ask(requests.PlanOutage(Role.HOSPITAL, "ash", status, start, end, Form("Planned")))
    for status in data.draw(st.lists(st.sampled_from(list(plan.status)), max_size=3)):
        bench.set("ash", status)
    bench.ask(requests.UnitsWaiting(Role.CREW, "ash", (bench.now, bench.now)))
    closure = data.draw(st.sampled_from(CLOSURES))
    bench.set("ash", closure, form=Form("Fire"))
    number, since = bench.state.episodes["ash", closure].number, len(bench.events)

    others = [(slug, status) for slug in plan.departments[1:] for status in plan.status]
    for _ in range(6):
        request = data.draw(any_request(plan, bench.state, others, bench.now))
        if getattr(request, "facility", "") != "ash":
            bench.ask(request)
        bench.wait(data.draw(WAITS))
        assert is_closed(bench, "ash")
        if (episode := bench.state.episodes.get(("ash", closure))) and episode.number == number:
            assert (episode.form.reason, episode.planned_end) == ("Fire", None)
    own = [e for e in bench.events[since:] if getattr(e.record, "number", None) == number]
    assert not {Kind.REPLACED, Kind.ENDED, Kind.HELD} & {event.kind for event in own}
