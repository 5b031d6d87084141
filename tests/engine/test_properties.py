"""What must hold under every plan, whatever is asked and whenever."""

import json
from collections import defaultdict
from datetime import timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)

from diversion.policy.adoption import adopt
from diversion.policy.engine import advance, decide
from diversion.policy.events import Kind
from diversion.policy.records import Episode
from diversion.policy.replay.timeline import Timeline
from diversion.policy.requests import SetStatus
from diversion.policy.rules.budget import Budget
from diversion.policy.rules.cap import Cap
from diversion.policy.rules.rotation import Rotation
from diversion.policy.state import State
from diversion.policy.wording.narrate import narrate
from regions.roles import Role
from tests.support.plans import CROSSED, SHIPPED, instant, named_plan, small_plan
from tests.support.strategies import WAITS, any_request, focuses

PLANS = [*SHIPPED, *CROSSED]
# An ordinary day, and the eves of both changes of the clocks.
STARTS = ["2026-01-05T09:00", "2026-03-07T21:00", "2026-10-31T21:00"]


class Region(RuleBasedStateMachine):
    def __init__(self, plan):
        super().__init__()
        self.plan, self.state, self.log, self.timeline = plan, State(), [], Timeline()
        self.approved = defaultdict(set)
        self.approved_at = {}
        self.approved_when_cleared = {}

    @initialize(data=st.data(), start=st.sampled_from(STARTS))
    def begin(self, data, start):
        self.focus, self.now = data.draw(focuses(self.plan)), instant(self.plan, start)

    @rule(data=st.data(), count=st.integers(1, 4))
    def ask(self, data, count):
        for _ in range(count):
            request = data.draw(any_request(self.plan, self.state, self.focus, self.now))
            before = self.state.copy()
            decision, state, events = decide(self.plan, self.state, request, self.now)
            assert self.state == before, "the engine changed its input"
            if isinstance(request, SetStatus) and self.plan.status[request.status].is_closure:
                assert decision.outcome == "accepted"
            if decision.outcome == "refused":
                assert [event.kind for event in events] == [Kind.REFUSED]
            elif isinstance(request, SetStatus) and decision.outcome != "pending":
                episode = state.episodes.get((request.facility, request.status))
                assert (decision.outcome == "accepted") == bool(episode and not episode.hold)
            self.follow(state, events)

    @rule(wait=WAITS, cuts=st.lists(st.floats(0, 1), max_size=3))
    def wait(self, wait, cuts):
        at_once = advance(self.plan, self.state, self.now + wait)
        start, end, logged = self.now, self.now + wait, len(self.log)
        stops = sorted(start + wait * cut for cut in cuts)
        while self.now < end:
            deadline = self.state.next_deadline or end
            self.now = min(deadline, end, *(stop for stop in stops if stop > self.now), end)
            self.follow(*advance(self.plan, self.state, self.now))
        assert at_once == (self.state, self.log[logged:]), "one step differs from many"

    def follow(self, state, events):
        self.state = state
        self.log += events
        self.timeline.follow(events)
        for event in events:
            assert narrate(self.plan, event)
            if event.kind is Kind.APPROVED:
                self.approved_at[event.record.key] = event.time
                for cap in self.plan.rules_of(Cap):
                    self.approved[cap.slug].add(event.record.facility)
            record = event.record
            if event.kind is Kind.CLEARED:
                caps = [cap for cap, who in self.approved.items() if record.facility in who]
                self.approved_when_cleared[record.number] = caps
            if event.kind is Kind.DECLARED and record.restored:
                for cap in self.approved_when_cleared[record.number]:
                    self.approved[cap].add(record.facility)
            if isinstance(record, Episode) and self.plan.status[record.status].is_closure:
                assert record.hold is None
                assert event.kind is not Kind.ENDED, "a rule ended a closure"
        assert state.next_deadline is None or state.next_deadline > self.now
        self.check_caps()
        self.check_rotations()
        self.check_budgets()
        for facility, status in state.episodes:
            assert not any((facility, m) in state.episodes for m in self.plan.line_mates[status])

    def holding(self, rule, statuses):
        return {
            episode.facility
            for episode in self.state.episodes.values()
            if episode.facility in rule.members(self.plan)
            and episode.status in statuses
            and not episode.implied_by
            and not episode.hold
        }

    def check_caps(self):
        for cap in self.plan.rules_of(Cap):
            # An approval lasts as long as its declaration, through a hold or a closure too.
            declared = [e for e in self.state.episodes.values() if e.declared]
            self.approved[cap.slug] &= {e.facility for e in declared if e.status in cap.statuses}
            excused = self.approved[cap.slug] if cap.when_exceeded == "await-approval" else set()
            diverting = self.holding(cap, cap.statuses)
            assert len(diverting - excused) <= cap.limit, cap.slug
            if (cap.sector, cap.condition) in self.state.conditions:
                assert not diverting

    def check_rotations(self):
        for rotation in self.plan.rules_of(Rotation):
            fixed = self.holding(rotation, rotation.also_counts) | {
                facility
                for facility, kind, status in self.state.flags
                if kind == "closure-lapsed"
                and status in rotation.also_counts
                and facility in rotation.members(self.plan)
            }
            diverting = self.holding(rotation, [rotation.status]) - fixed
            running = (rotation.sector, rotation.condition) in self.state.conditions
            room = rotation.slots if running else rotation.start_count - 1
            assert len(diverting) <= max(room - len(fixed), 0), rotation.slug
            episodes = self.state.episodes.values()
            if any(episode.hold and episode.hold.rule == rotation.slug for episode in episodes):
                assert running
                assert len(diverting | fixed) >= room, "someone is kept open though there is room"

    def check_budgets(self):
        spans = self.timeline.intervals.finished()
        for budget in self.plan.rules_of(Budget):
            daily = budget.per == "calendar-day"
            just_before = self.now - timedelta(microseconds=1)
            edge = self.plan.day_around(just_before)[0] if daily else self.now - budget.per
            for key in {(span.scope, span.name) for span in spans if span.name in budget.statuses}:
                used = timedelta()
                for span in spans:
                    if (span.scope, span.name) == key:
                        used += max((span.end or self.now) - max(span.start, edge), timedelta())
                if used > budget.allowance:
                    assert budget.grant, key
                    assert self.approved_at[key] + budget.grant > edge, key

    @invariant()
    def the_log_and_the_stored_form_both_give_back_the_state(self):
        assert State.from_json(json.loads(json.dumps(self.state.to_json()))) == self.state
        rebuilt = State.rebuilt_from(self.log)
        rebuilt.next_deadline = self.state.next_deadline
        assert rebuilt == self.state


@pytest.mark.parametrize("name", PLANS)
def test_no_sequence_of_requests_breaks_the_policy(name):
    effort = settings(max_examples=100 if name in CROSSED else 40, stateful_step_count=40)
    run_state_machine_as_test(lambda: Region(named_plan(name)), settings=effort)


ROTATIONS = [(name, r) for name in SHIPPED for r in named_plan(name).rules_of(Rotation)]


@pytest.mark.parametrize(("name", "rotation"), ROTATIONS, ids=lambda x: getattr(x, "slug", x))
@settings(max_examples=15)
@given(data=st.data())
def test_a_rotation_gives_everyone_both_turns_and_diversion(name, rotation, data):
    plan = named_plan(name)
    members = data.draw(st.permutations(rotation.members(plan)))
    wanting = members[: data.draw(st.integers(rotation.start_count, len(members)))]
    state, timeline, now = State(), Timeline(), instant(plan, "09:00")

    def declare(facilities):
        nonlocal state
        for facility in facilities:
            request = SetStatus(Role.HOSPITAL, facility, rotation.status)
            _, state, events = decide(plan, state, request, now)
            timeline.follow(events)

    for count in range(1, len(wanting) + 1):
        now += timedelta(minutes=data.draw(st.integers(0, 70)))
        declare(wanting[:count])
    start, cycle = now, rotation.turn * (len(wanting) + 1)
    while now < start + cycle * 3:
        now += timedelta(hours=2)
        declare(wanting)

    for facility in wanting:
        spans = [span for span in timeline.intervals.finished() if span.scope == facility]
        changes = [t for span in spans for t in (span.start, span.end) if t and t > start]
        stretches = [b - a for a, b in zip([start, *changes], [*changes, now], strict=True)]
        assert max(stretches) <= cycle, f"{facility} waited too long to open or to divert"


@settings(max_examples=150)
@given(data=st.data())
def test_any_plan_can_take_over_from_any_other(data):
    def draw_plan():
        rules = CROSSED[data.draw(st.sampled_from(list(CROSSED)))]
        return small_plan(*[text for text in rules if data.draw(st.integers(0, 4))])

    old, new = draw_plan(), draw_plan()
    region = Region(old)
    region.focus, region.now = data.draw(focuses(old)), instant(old, "09:00")
    for _ in range(4):
        region.ask(data, 4)
        region.wait(data.draw(WAITS) / 4, [])
    closures = {key for key in region.state.episodes if key[1] == "closed"}

    state, events = adopt(old, new, region.state, region.now)

    lapsed = {(flag.facility, flag.status) for flag in state.flags.values()}
    assert closures <= set(state.episodes) | lapsed
    assert all(event.time == region.now for event in events)
    region.plan, region.state = new, state
    region.check_rotations()
    assert all(
        e.hold.rule in new.rule or e.hold.kind == "forced-open"
        for e in state.episodes.values()
        if e.hold
    )
    assert advance(new, state, region.now + timedelta(days=2)).state.as_of >= region.now
