"""Storage adds nothing to the engine and loses nothing of it."""

import json

import msgspec
import pytest
from django.db import transaction
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)

from diversion.board.document import board_document
from diversion.models import HonouredSpan
from diversion.policy.engine import advance, decide
from diversion.policy.events import Event
from diversion.policy.replay.timeline import Timeline
from diversion.policy.state import State
from statusboard.live import messages
from tests.support.plans import CROSSED, SHIPPED
from tests.support.strategies import WAITS, any_request, focuses


def apply_change(board, message):
    """What docs/api.md tells a client to do."""
    assert message.pop("after") == board["revision"]
    del message["type"], message["time"]
    changed = {row["slug"]: row for row in message["facilities"]}
    facilities = [changed.get(row["slug"], row) for row in board["facilities"]]
    recent = (message["recent"] + board["recent"])[:25]
    return board | message | {"facilities": facilities, "recent": recent}


class StoredRegion(RuleBasedStateMachine):
    def __init__(self, cast, name):
        super().__init__()
        self.savepoint, self.cast = transaction.savepoint(), cast
        self.stage = cast.region(plan=name)
        self.plan, self.now = self.stage.plan, cast.at("09:00")
        self.state, self.timeline = self.stage.standing.state, Timeline()
        self.screen = board_document(self.stage.standing)

    def teardown(self):
        transaction.savepoint_rollback(self.savepoint)

    @initialize(data=st.data())
    def begin(self, data):
        self.focus = data.draw(focuses(self.plan))

    @rule(data=st.data(), waits=st.lists(WAITS, min_size=1, max_size=3))
    def wait_and_ask(self, data, waits):
        for wait in waits:
            self.now = self.cast.at((self.now + wait / 2).isoformat())
            request = data.draw(any_request(self.plan, self.state, self.focus, self.now))
            decision, self.state, events = decide(self.plan, self.state, request, self.now)
            self.timeline.follow(events)
            assert self.stage.submit(request) == decision

    @rule(wait=WAITS)
    def wait(self, wait):
        self.now = self.cast.at((self.now + wait).isoformat())
        self.state, events = advance(self.plan, self.state, self.now)
        self.timeline.follow(events)

    @invariant()
    def everything_stored_agrees_with_the_engine(self):
        standing = self.stage.standing
        assert standing.state == self.state

        logged = list(self.stage.region.events.order_by("revision"))
        assert [event.revision for event in logged] == list(range(1, standing.revision + 1))
        rebuilt = State.rebuilt_from(msgspec.convert(event.data, Event) for event in logged)
        rebuilt.next_deadline = self.state.next_deadline
        assert rebuilt == self.state

        columns = "episode__facility__slug", "episode__status", "start", "end"
        spans = {msgspec.structs.astuple(span) for span in self.timeline.intervals.finished()}
        assert set(HonouredSpan.objects.values_list(*columns)) == spans

        board = board_document(standing)
        if board["revision"] != self.screen["revision"]:
            change = messages.change(self.screen, board, self.now)
            self.screen = apply_change(self.screen, json.loads(change.text))
        assert self.screen == board


@pytest.mark.parametrize("name", [*SHIPPED, *CROSSED])
def test_the_database_the_log_and_a_screen_all_follow_the_pure_engine(name, cast):
    effort = settings(max_examples=6, stateful_step_count=15)
    run_state_machine_as_test(lambda: StoredRegion(cast, name), settings=effort)
