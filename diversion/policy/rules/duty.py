from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime
from typing import TYPE_CHECKING, Annotated, Any, Literal

from diversion.policy.events import ENDS_EPISODE, Event, Kind
from diversion.policy.records import Condition, Duty, Episode
from diversion.policy.rules.base import Rule
from diversion.policy.values import ConditionRefs, FieldRefs, Length, StatusRefs, say_length
from regions.names import join
from regions.parts import Name, RefersTo

if TYPE_CHECKING:
    from diversion.policy.plan import Plan
    from diversion.policy.run import Run

OCCASIONS = {
    "start": "{} starts",
    "end": "{} ends",
    "start-during-turn": "{} starts during a turn",
    "transport": "a patient is brought to a hospital on {}",
}


class DutyRule(Rule):
    """A form that is owed after an episode, a condition, a transport or another form."""

    kind: Literal["duty"]
    title: Name
    statuses: StatusRefs = ()
    conditions: ConditionRefs = ()
    after: Literal["start", "end", "start-during-turn", "transport"] = "end"
    """start-during-turn: the status is declared while a rotation has the hospital open.
    transport: a unit brings a patient to a hospital that is on the status."""
    follows: Annotated[str, RefersTo("rules", "rule")] | None = None
    """Another duty, whose submission opens this one in place of a status or a condition."""
    owed_by: Literal["hospital", "sector", "crew"] = "hospital"
    due: Literal["next-roll-call"] | Length | None = None
    warning: Length | None = None
    """How long before it is due a reminder comes."""
    fields: FieldRefs = ()
    optional: bool = False
    """Owed only if there is something to report, so a person starts it."""

    def describe(self, plan: Plan) -> str:
        names = [plan.status[slug].name for slug in self.statuses]
        names += [plan.condition[slug].name for slug in self.conditions]
        occasion = OCCASIONS[self.after].format(join(names, "or"))
        if self.follows:
            occasion = f"{getattr(plan.rule[self.follows], 'title', self.follows)} is submitted"
        text = f"When {occasion}, the {self.owed_by} must submit: {self.title}"
        if self.optional:
            text += ", if there is anything to report"
        if self.due == "next-roll-call":
            return f"{text}, before the next roll call."
        return f"{text}, within {say_length(self.due)}." if self.due else f"{text}."

    def contradictions(self, plan: Plan) -> Iterator[str]:
        if self.follows:
            yield from self._faults_of_a_sequel(plan)
        elif not (self.statuses or self.conditions):
            yield "Nothing opens it. Give statuses or conditions, or a duty that it follows."
        if self.conditions and (self.owed_by != "sector" or self.after not in ("start", "end")):
            yield "A duty for a condition is owed by the sector, after its start or its end."
        if self.optional and not (self.statuses and self.after in ("start", "end")):
            yield "An optional duty needs statuses, and counts from their start or their end."
        if self.owed_by == "crew" and not self.optional:
            yield "A crew starts its own forms. Make this one optional."
        if self.due == "next-roll-call" and not plan.roll_calls.times:
            yield "It is due at a roll call, but the plan has no roll-call times."
        if self.warning and not self.due:
            yield "It has a reminder, but is never due. Give due."

    def _faults_of_a_sequel(self, plan: Plan) -> Iterator[str]:
        if self.statuses or self.conditions:
            yield "It follows another duty, so it takes no statuses or conditions."
        seen, rule = set(), self
        while rule.follows and rule.slug not in seen:
            seen.add(rule.slug)
            earlier = plan.rule[rule.follows]
            if not isinstance(earlier, DutyRule):
                yield f'"{rule.follows}" is not a duty.'
                return
            if earlier.owed_by == "sector" and rule.owed_by == "hospital":
                yield f'"{earlier.slug}" is owed by the sector, and so is what follows it.'
            rule = earlier
        if rule.follows:
            yield "These duties follow each other in a circle, so nothing opens them."

    def reacts_to(self) -> list[Kind]:
        if self.optional or self.follows or self.after == "transport":
            return []
        if self.after == "end":
            return [*ENDS_EPISODE, Kind.CONDITION_ENDED]
        return [Kind.DECLARED, Kind.CONDITION_STARTED]

    def react(self, run: Run, event: Event) -> None:
        record = event.record
        if type(record) is Condition and record.condition in self.conditions:
            duty = self.owed(run.plan, record.scope, run.now, condition=record.condition)
        elif type(record) is Episode and record.status in self.statuses and record.declared:
            if event.kind is Kind.DECLARED and record.restored:
                return
            if self.after == "start-during-turn" and not _on_turn(run, record.facility):
                return
            duty = self.owed(run.plan, record.facility, run.now, episode=record.number)
        else:
            return
        run.log(Kind.DUTY_OPENED, duty, self.slug)

    def owed(self, plan: Plan, scope: str, since: datetime, **about: Any) -> Duty:
        """`scope` is where its occasion arose."""
        if self.owed_by == "sector" and scope in plan.facility:
            scope = plan.home_sector(scope)
        due: datetime | None
        if self.due == "next-roll-call":
            due = plan.next_roll_call(since)
        else:
            due = since + self.due if self.due else None
        return Duty(self.title, scope, due, self._fields_at(plan, scope), **about)

    def _fields_at(self, plan: Plan, scope: str) -> tuple[str, ...]:
        """List its fields, without the bed counts that a facility with no ED cannot have."""
        if scope not in plan.facility or plan.facility[scope].is_ed:
            return self.fields
        ed_beds = {category.slug for category in plan.bed_categories if category.eds_only}
        skipped = {field.slug for field in plan.fields if field.bed_category in ed_beds}
        return tuple(slug for slug in self.fields if slug not in skipped)


def _on_turn(run: Run, facility: str) -> bool:
    return any(
        episode.facility == facility and episode.hold and episode.hold.kind == "turn"
        for episode in run.state.episodes.values()
    )
