"""The pure engine on a workbench, with a clock that the test moves."""

from diversion.policy import requests
from diversion.policy.adoption import adopt
from diversion.policy.engine import advance, decide
from diversion.policy.events import Kind
from diversion.policy.state import State
from regions.roles import Role
from tests.support.plans import instant, named_plan, small_plan

OFFICER = Role.DUTY_OFFICER


class Bench:
    def __init__(self, *rules, plan=None, **parts):
        """`plan` is a plan or its name. With none, the small plan gets the rules and parts."""
        self.plan = (
            named_plan(plan) if isinstance(plan, str) else plan or small_plan(*rules, **parts)
        )
        self.state, self.events = State(), []
        self.now = instant(self.plan, "09:00")

    def time(self, clock):
        return instant(self.plan, clock, self.now.astimezone(self.plan.zone).date())

    def at(self, clock):
        return self.wait(self.time(clock) - self.now)

    def wait(self, length):
        self.now += length
        self.state, events = advance(self.plan, self.state, self.now)
        self.events += events
        return self

    def ask(self, request):
        decision, self.state, events = decide(self.plan, self.state, request, self.now)
        self.events += events
        return decision

    def set(self, facility, status="divert", role=Role.HOSPITAL, form=None):
        return self.ask(requests.SetStatus(role, facility, status, form))

    def set_each(self, *facilities, status="divert"):
        return [self.set(facility, status).outcome for facility in facilities]

    def clear(self, facility, status="divert", role=Role.HOSPITAL):
        return self.ask(requests.ClearStatus(role, facility, status))

    def approve(self, facility, status="divert", **options):
        return self.ask(requests.Approve(OFFICER, facility, status, **options))

    def start(self, condition):
        return self.ask(requests.StartCondition(OFFICER, condition))

    def end(self, condition, **options):
        return self.ask(requests.EndCondition(OFFICER, condition, **options))

    def publish(self, *rules, **parts):
        plan = small_plan(*rules, **parts)
        self.state, events = adopt(self.plan, plan, self.state, self.now)
        self.plan = plan
        self.events += events

    @property
    def board(self):
        return {":".join(key) for key, episode in self.state.episodes.items() if not episode.hold}

    @property
    def flags(self):
        return {f"{flag.facility}:{flag.kind}" for flag in self.state.flags.values()}

    @property
    def conditions(self):
        return {":".join(key) for key in self.state.conditions}

    def clock(self, moment):
        return f"{moment.astimezone(self.plan.zone):%H:%M}"

    def times_of(self, kind):
        return [self.clock(event.time) for event in self.events if event.kind is kind]

    def records_of(self, kind):
        return [event.record for event in self.events if event.kind is kind]

    @property
    def notices(self):
        raised = self.records_of(Kind.NOTICE_RAISED)
        return [f"{self.clock(notice.since)} {notice.kind} {notice.scope}" for notice in raised]
