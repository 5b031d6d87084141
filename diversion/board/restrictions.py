"""The statuses that the plan would now refuse a hospital, or hold for approval."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from typing import Literal, NamedTuple

from diversion.board import shapes
from diversion.board.rows import local
from diversion.policy.admission import ask_for, objections_to
from diversion.policy.plan import Plan
from diversion.policy.records import Episode, Key
from diversion.policy.requests import Objection
from diversion.policy.run import Run
from diversion.policy.state import State
from regions.roles import Role

NEVER = datetime.max.replace(tzinfo=UTC)


class _Group(NamedTuple):
    """What the hospitals in one restriction have in common."""

    status: str
    outcome: Literal["refused", "pending"]
    message: str
    rule: str | None
    until: datetime | None


class _ReadOnlyRun(Run):
    """A run that changes nothing, so it counts a sector once for all of its members."""

    def __init__(self, plan: Plan, state: State) -> None:
        super().__init__(plan, state)
        self._counted: dict[tuple[tuple[str, ...], tuple[str, ...]], list[Episode]] = {}

    def honoured(self, statuses: Iterable[str], facilities: Iterable[str]) -> list[Episode]:
        question = tuple(statuses), tuple(facilities)
        if question not in self._counted:
            self._counted[question] = super().honoured(*question)
        return self._counted[question]


def restrictions(plan: Plan, state: State) -> list[shapes.Restriction]:
    """Judge a complete new request by each hospital's staff for each status that it may hold.

    Refusals come first. The result depends on the state alone, and not on the clock.
    """
    run = _ReadOnlyRun(plan, state)
    groups: dict[_Group, list[str]] = defaultdict(list)
    for facility, status in _worth_judging(plan, state):
        ask = ask_for(run, (facility, status), Role.HOSPITAL, None)
        if ask.renewal:
            continue
        for objection in _decisive(objections_to(run, ask)):
            group = _Group(
                status=status,
                outcome="pending" if objection.waivable else "refused",
                message=objection.caption or objection.message,
                rule=objection.rule,
                until=objection.until,
            )
            groups[group].append(facility)
    return [
        shapes.Restriction(
            status=group.status,
            facilities=groups[group],
            outcome=group.outcome,
            message=group.message,
            rule=group.rule,
            until=local(plan, group.until),
        )
        for group in sorted(groups, key=lambda group: group.outcome == "pending")
    ]


def _worth_judging(plan: Plan, state: State) -> Iterator[Key]:
    """List the requests that a rule judges, or that would replace a status which a rule guards."""
    book = plan.book
    replacing = {
        (facility, mate)
        for facility, status in state.episodes
        if (facility, status) in book.admit_clear
        for mate in plan.line_mates[status]
    }
    for key in book.refusable:
        if key in book.admit or key in book.room or key in replacing:
            yield key


def _decisive(objections: list[Objection]) -> list[Objection]:
    """Pick the refusal that lasts longest, and any need for approval that outlasts it."""
    if not objections:
        return []
    longest = max(objections, key=_end)
    firm = [objection for objection in objections if not objection.waivable]
    if not firm:
        return [longest]
    refusal = max(firm, key=_end)
    return [refusal, longest] if _end(longest) > _end(refusal) else [refusal]


def _end(objection: Objection) -> datetime:
    return objection.until or NEVER
