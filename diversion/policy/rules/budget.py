from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Literal

from diversion.policy.records import Episode, Key, Timer
from diversion.policy.requests import Objection
from diversion.policy.rules.base import StatusRule, spare_closures
from diversion.policy.state import LONGEST_MEMORY, State
from diversion.policy.values import Length, say_length, say_roles

if TYPE_CHECKING:
    from diversion.policy.plan import Plan
    from diversion.policy.run import Run

Spans = Sequence[tuple[datetime, datetime]]
NOTHING = timedelta()
SHORTEST_DAY = timedelta(hours=23)


class Budget(StatusRule):
    """How long a hospital may have a status in effect. The status ends when it is used up."""

    kind: Literal["budget"]
    allowance: Length
    per: Literal["calendar-day"] | Length
    """A rolling window of up to 7d, or the region's calendar day."""
    when_spent: Literal["refuse", "await-approval"] = "refuse"
    grant: Length | None = None
    """For await-approval: the time that an approval adds."""
    warning: Length | None = None
    """How long before it is used up the hospital is warned."""

    def describe(self, plan: Plan) -> str:
        text = f"{self.subject(plan)} is limited to {self._say_allowance()}."
        if self.grant is None:
            return f"{text} More is refused."
        return (
            f"{text} More waits for {say_roles(plan.approvals.roles)}, whose approval grants "
            f"{say_length(self.grant)}."
        )

    def _say_allowance(self) -> str:
        window = "a calendar day" if self.per == "calendar-day" else f"any {say_length(self.per)}"
        return f"{say_length(self.allowance)} in {window}"

    def contradictions(self, plan: Plan) -> Iterator[str]:
        yield from spare_closures(plan, self.statuses)
        window = SHORTEST_DAY if self.per == "calendar-day" else self.per
        if self.allowance >= window:
            yield f"The allowance must be shorter than {say_length(window)}."
        if self.warning and self.warning >= self.allowance:
            yield "The warning must be shorter than the allowance."
        if window > LONGEST_MEMORY:
            yield f"A window is at most {say_length(LONGEST_MEMORY)}."
        if (self.when_spent == "await-approval") != (self.grant is not None):
            yield "await-approval needs a grant, and refuse has none."

    def room(self, run: Run, key: Key) -> Objection | None:
        spans = _spans(run.state, key)
        if self.runs_out(run.plan, spans, run.now) > run.now:
            return None
        message = (
            f"{run.plan.status[key[1]].name} is limited to {self._say_allowance()}, "
            "and that is used up."
        )
        until = self._comes_back(run.plan, spans, run.now)
        return Objection(
            self.slug,
            message,
            waivable=self.grant is not None,
            grant=self.grant,
            until=until,
            caption=f"Time allowance used up until {run.say(until)}.",
        )

    def _comes_back(self, plan: Plan, spans: Spans, now: datetime) -> datetime:
        """Return the first instant at which an allowance that is used up has room again."""
        if self.per == "calendar-day":
            return plan.day_around(now)[1]
        edge = now - self.per
        excess = _time_since(spans, edge) - self.allowance
        # Move the window's old edge through the spans until the excess has left the window.
        for began, ended in spans:
            if ended <= edge:
                continue
            edge = max(began, edge)
            if ended - edge > excess:
                break
            excess -= ended - edge
        return edge + excess + self.per

    def timer(self, run: Run, episode: Episode) -> Timer | None:
        if not (start := episode.honoured_since):
            return None
        spans = _spans(run.state, episode.key)
        if episode.granted_until and episode.granted_until > start:
            spans, start = (*spans, (start, episode.granted_until)), episode.granted_until
        end = self.runs_out(run.plan, spans, start)
        return Timer("budget", self.slug, end, True, end - self.warning if self.warning else None)

    def time_left(self, plan: Plan, state: State, key: Key, now: datetime) -> timedelta:
        episode = state.episodes.get(key)
        running = [t.at for t in episode.timers if t.rule == self.slug] if episode else []
        return (running[0] if running else self.runs_out(plan, _spans(state, key), now)) - now

    def runs_out(self, plan: Plan, spans: Spans, start: datetime) -> datetime:
        """The instant at which diverting on from `start` would pass the allowance."""
        if self.per == "calendar-day":
            today, tomorrow = plan.day_around(start)
            end = start + max(self.allowance - _time_since(spans, today), NOTHING)
            return end if end < tomorrow else tomorrow + self.allowance
        # The total grows only while the window's old edge is passing through a gap.
        edge = start - self.per
        spans = [span for span in spans if span[1] > edge]
        slack = self.allowance - _time_since(spans, edge)
        if slack < NOTHING:
            return start
        for began, ended in spans:
            gap = max(began - edge, NOTHING)
            if gap > slack:
                break
            slack, edge = slack - gap, ended
        return edge + slack + self.per


def _spans(state: State, key: Key) -> Spans:
    past = state.past.get(key)
    return past.spans if past else ()


def _time_since(spans: Spans, edge: datetime) -> timedelta:
    return sum((ended - max(began, edge) for began, ended in spans if ended > edge), NOTHING)
