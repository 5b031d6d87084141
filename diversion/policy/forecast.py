"""Who opens when over the next hours, if nobody asks for anything."""

from datetime import datetime, timedelta
from typing import NamedTuple

from diversion.policy.engine import advance
from diversion.policy.plan import Plan
from diversion.policy.records import Key
from diversion.policy.state import State

HORIZON = timedelta(hours=6)


class Turn(NamedTuple):
    rule: str
    facility: str
    start: datetime
    end: datetime


def forecast_turns(plan: Plan, state: State) -> list[Turn]:
    """The turns that are running or start within the horizon of the next change, in order.

    Time limits run on, so the list stops where unrenewed declarations would end the rotation.
    """
    turns: list[Turn] = []
    running: dict[Key, int] = {}
    now = state.as_of
    last = (state.next_deadline or now) + HORIZON
    while True:
        holds = {k: e.hold for k, e in state.episodes.items() if e.hold and e.hold.kind == "turn"}
        for key, position in list(running.items()):
            if key not in holds or holds[key].since != turns[position].start:
                turns[running.pop(key)] = turns[position]._replace(end=now)
        for key, hold in holds.items():
            if key not in running and hold.rule and hold.until:
                running[key] = len(turns)
                turns.append(Turn(hold.rule, key[0], hold.since, hold.until))
        if not holds or state.next_deadline is None or state.next_deadline > last:
            return sorted(turns, key=lambda turn: turn.start)
        now = state.next_deadline
        state = advance(plan, state, now).state
