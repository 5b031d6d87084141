"""The engine's two functions. Everything that changes or foresees a region calls these."""

from datetime import datetime
from typing import NamedTuple

from diversion.policy.deadlines import conclude, pass_time
from diversion.policy.events import Event
from diversion.policy.handlers import handle
from diversion.policy.plan import Plan
from diversion.policy.requests import Decision, Request
from diversion.policy.run import Run
from diversion.policy.state import State


class Progress(NamedTuple):
    state: State
    events: list[Event]


class Result(NamedTuple):
    decision: Decision
    state: State
    events: list[Event]


def advance(plan: Plan, state: State, until: datetime) -> Progress:
    """Take a state through its deadlines, up to and including a time in UTC."""
    if state.next_deadline is None or state.next_deadline > until:
        return Progress(state, [])
    run = Run(plan, state.copy())
    pass_time(run, until)
    return Progress(run.state, run.events)


def decide(plan: Plan, state: State, request: Request, now: datetime) -> Result:
    """Advance to `now`, in UTC, then judge a request. A clock set back counts as standing still."""
    run = Run(plan, state.copy())
    return Result(decide_in_place(run, request, now), run.state, run.events)


def decide_in_place(run: Run, request: Request, now: datetime) -> Decision:
    """`decide` without the copy, for a long series in which only the latest state matters."""
    pass_time(run, now)
    decision = handle(run, request)
    conclude(run)
    pass_time(run, run.now)
    return decision
