from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime
from typing import TYPE_CHECKING, Literal

from diversion.policy.events import ENDS_EPISODE, Event, Kind
from diversion.policy.records import Condition, Duty, Episode
from diversion.policy.rules.base import Rule
from diversion.policy.values import ConditionRefs, FieldRefs, Length, StatusRefs, say_length
from regions.names import join
from regions.parts import Name

if TYPE_CHECKING:
    from diversion.policy.plan import Plan
    from diversion.policy.run import Run


class DutyRule(Rule):
    """A form that is owed after an episode or a condition."""

    kind: Literal["duty"]
    title: Name
    statuses: StatusRefs = ()
    conditions: ConditionRefs = ()
    after: Literal["start", "end", "start-during-turn"] = "end"
    """start-during-turn: the status is declared while a rotation has the hospital open."""
    owed_by: Literal["hospital", "sector"] = "hospital"
    due: Literal["next-roll-call"] | Length | None = None
    fields: FieldRefs = ()
    optional: bool = False
    """Owed only if there is something to report, so no event opens it."""

    def describe(self, plan: Plan) -> str:
        names = [plan.status[slug].name for slug in self.statuses]
        names += [plan.condition[slug].name for slug in self.conditions]
        when = {"start": "starts", "end": "ends", "start-during-turn": "starts during a turn"}
        text = f"When {join(names, 'or')} {when[self.after]}, the {self.owed_by} owes: {self.title}"
        if self.optional:
            text += ", if there is anything to report"
        if self.due == "next-roll-call":
            return f"{text}, before the next roll call."
        return f"{text}, within {say_length(self.due)}." if self.due else f"{text}."

    def contradictions(self, plan: Plan) -> Iterator[str]:
        if not (self.statuses or self.conditions):
            yield "Nothing opens it. Give statuses or conditions."
        if self.conditions and (self.owed_by == "hospital" or self.after == "start-during-turn"):
            yield "A duty for a condition is owed by the sector, after its start or its end."
        if self.due == "next-roll-call" and not plan.roll_calls.times:
            yield "It is due at a roll call, but the plan has no roll-call times."

    def reacts_to(self) -> list[Kind]:
        if self.optional:
            return []
        if self.after == "end":
            return [*ENDS_EPISODE, Kind.CONDITION_ENDED]
        return [Kind.DECLARED, Kind.CONDITION_STARTED]

    def react(self, run: Run, event: Event) -> None:
        record = event.record
        if type(record) is Condition and record.condition in self.conditions:
            self._open(run, record.scope, None)
        elif type(record) is Episode and record.status in self.statuses and record.declared:
            if self.after == "start-during-turn" and not _on_turn(run, record.facility):
                return
            scope = record.facility
            if self.owed_by == "sector":
                scope = run.plan.home_sector(record.facility)
            self._open(run, scope, record.number)

    def _open(self, run: Run, scope: str, episode: int | None) -> None:
        due: datetime | None
        if self.due == "next-roll-call":
            due = run.plan.next_roll_call(run.now)
        else:
            due = run.now + self.due if self.due else None
        run.log(Kind.DUTY_OPENED, Duty(self.title, scope, due, self.fields, episode), self.slug)


def _on_turn(run: Run, facility: str) -> bool:
    return any(
        episode.facility == facility and episode.hold and episode.hold.kind == "turn"
        for episode in run.state.episodes.values()
    )
