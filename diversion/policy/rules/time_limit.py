from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal

from diversion.policy.events import Event, Kind
from diversion.policy.records import Episode, Timer
from diversion.policy.requests import Ask, Objection
from diversion.policy.rules.base import StatusRule, leave_closing_to_people, spare_closures
from diversion.policy.values import Length, Roles, StatusRef, say_length, say_roles

if TYPE_CHECKING:
    from diversion.policy.plan import Plan
    from diversion.policy.run import Run


class TimeLimit(StatusRule):
    """How long a status lasts. Where several limits apply, the earliest ends it."""

    kind: Literal["time-limit"]
    length: Length
    renewable: bool = True
    then: StatusRef | None = None
    """The status that is requested when this one expires."""
    warning: Length | None = None
    """How long before the end the hospital is warned."""
    set_by: Roles = ()
    """Applies only when one of these roles set the status."""

    def describe(self, plan: Plan) -> str:
        setter = f", when set by {say_roles(self.set_by)}," if self.set_by else ""
        renewal = " unless renewed" if self.renewable else " and cannot be renewed"
        text = f"{self.subject(plan)}{setter} ends after {say_length(self.length)}{renewal}."
        if self.then:
            text += f" {plan.status[self.then].name} follows."
        if self.warning:
            text += f" The hospital is warned {say_length(self.warning)} ahead."
        return text

    def contradictions(self, plan: Plan) -> Iterator[str]:
        if not self.renewable:
            yield from spare_closures(plan, self.statuses)
        if self.warning and self.warning >= self.length:
            yield "The warning must be shorter than the length."
        if self.then in self.statuses:
            yield f'"{self.then}" cannot follow itself.'
        if self.then:
            yield from leave_closing_to_people(plan, self.then)

    def admit(self, run: Run, ask: Ask) -> Objection | None:
        if self.renewable or not ask.renewal:
            return None
        episode = run.state.episodes[ask.facility, ask.status]
        timer = self.timer(run, episode)
        # An update that is owed must be possible, though it extends nothing.
        if timer is None or (episode.update and not self.set_by):
            return None
        name = run.plan.status[ask.status].name
        return Objection(self.slug, f"{name} cannot be renewed. It ends at {run.say(timer.at)}.")

    def timer(self, run: Run, episode: Episode) -> Timer | None:
        if self.set_by and episode.role not in self.set_by:
            return None
        end = (episode.renewed if self.renewable else episode.since) + self.length
        return Timer("limit", self.slug, end, True, end - self.warning if self.warning else None)

    def reacts_to(self) -> list[Kind]:
        return [Kind.EXPIRED] if self.then else []

    def react(self, run: Run, event: Event) -> None:
        if self.then and event.rule == self.slug and isinstance(event.record, Episode):
            episode = event.record
            run.follow_ups.append(Ask(episode.facility, self.then, episode.role, None))
