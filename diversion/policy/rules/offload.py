from __future__ import annotations

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import TYPE_CHECKING, Literal

from pydantic import Field

from diversion.policy.events import Event, Kind
from diversion.policy.records import Notice, Queue
from diversion.policy.requests import Ask
from diversion.policy.rules.base import QUEUES, Phase, Rule, Step, leave_closing_to_people
from diversion.policy.values import ActingRole, Length, StatusRef, say_length
from regions.parts import Slug, Text
from regions.roles import Role

if TYPE_CHECKING:
    from diversion.policy.plan import Plan
    from diversion.policy.run import Run


class OffloadTrigger(Rule):
    """So many ambulances waiting so long at one hospital notify someone, or lead to a status."""

    kind: Literal["offload-trigger"]
    units: int = Field(ge=1, le=100)
    waiting: Length
    status: StatusRef | None = None
    """With none, it only notifies someone."""
    message: Text = ""
    """What is to be done. For a single unit, its crew is shown this too."""
    action: Literal["suggest", "set"] = "suggest"
    role: ActingRole = Role.DUTY_OFFICER
    """Who gets the suggestion, or in whose name the status is requested."""
    notice: Slug
    """Raised when the wait is reached. With `-over` added, it suggests ending the status."""

    @property
    def closing_notice(self) -> str:
        return f"{self.notice}-over"

    def describe(self, plan: Plan) -> str:
        if self.status is None:
            told = f"When {self._say_wait()} at one hospital, the {self.role.label} is notified."
            return f"{told} {self.message}".strip()
        name = plan.status[self.status].name
        action = f"suggested to the {self.role.label}" if self.action == "suggest" else "requested"
        return (
            f"When {self._say_wait()} at one hospital, {name} is {action}. "
            "When the last ambulance leaves, ending it is suggested."
        )

    def _say_wait(self) -> str:
        who = "an ambulance has" if self.units == 1 else f"{self.units} or more ambulances have"
        return f"{who} waited {say_length(self.waiting)}"

    def contradictions(self, plan: Plan) -> Iterator[str]:
        if self.action == "set" and self.status is None:
            yield "It sets nothing. Give a status."
        elif self.action == "set" and self.status:
            yield from leave_closing_to_people(plan, self.status)

    def _reached_at(self, queue: Queue | None) -> datetime | None:
        if queue is None or len(queue.arrivals) < self.units:
            return None
        return queue.arrivals[self.units - 1] + self.waiting

    def deadline(self, run: Run) -> datetime | None:
        times = [self._reached_at(queue) for queue in run.state.queues.values()]
        return min((time for time in times if time and time > run.now), default=None)

    def steps(self, plan: Plan) -> Iterable[Step]:
        return [
            Step(
                Phase.OBSERVE,
                [QUEUES, *plan.keys_of([self.status] if self.status else [])],
                self._watch,
            )
        ]

    def _watch(self, run: Run) -> None:
        state = run.state
        noticed = [notice.scope for notice in state.notices.values() if notice.rule == self.slug]
        for facility in dict.fromkeys([*state.queues, *noticed]):
            in_force = (facility, self.status) in state.episodes
            if facility in state.queues or not in_force:
                run.end_notice(self.closing_notice, facility)
            reached = self._reached_at(state.queues.get(facility))
            if reached is None or reached > run.now:
                run.end_notice(self.notice, facility)
            elif not in_force and (self.notice, facility) not in state.notices:
                self._suggest(run, facility)

    def _suggest(self, run: Run, facility: str) -> None:
        advice, wait = self.message, self._say_wait()
        if self.status:
            if not run.plan.may_hold(facility, self.status):
                return
            name = run.plan.status[self.status].name
            advice += f" Consider {name}." if self.action == "suggest" else f" {name} is requested."
        place = run.plan.say_scope(facility)
        text = f"{wait[0].upper()}{wait[1:]} at {place}. {advice.strip()}".strip()
        run.raise_notice(Notice(self.notice, facility, run.now, text, self.slug, (self.role,)))
        if self.status and self.action == "set":
            run.follow_ups.append(Ask(facility, self.status, self.role, None))

    def reacts_to(self) -> list[Kind]:
        return [Kind.QUEUE_EMPTIED]

    def react(self, run: Run, event: Event) -> None:
        queue = event.record
        if (
            self.status
            and isinstance(queue, Queue)
            and (queue.facility, self.status) in run.state.episodes
        ):
            text = (
                f"The last waiting ambulance has left {run.plan.say_scope(queue.facility)}. "
                f"Consider ending {run.plan.status[self.status].name}."
            )
            run.raise_notice(
                Notice(self.closing_notice, queue.facility, run.now, text, self.slug, (self.role,))
            )
