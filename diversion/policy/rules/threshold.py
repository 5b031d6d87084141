from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import product
from typing import TYPE_CHECKING, Literal

from pydantic import Field

from diversion.policy.records import Notice
from diversion.policy.rules.base import Phase, Rule, Step
from diversion.policy.values import NoticeTemplate, Roles, SomeStatuses, fill
from regions.names import join
from regions.parts import Name, SectorRef, Slug
from regions.roles import Role

if TYPE_CHECKING:
    from diversion.policy.plan import Plan
    from diversion.policy.run import Run


class Threshold(Rule):
    """A count that raises a notice, once each time it is reached from below."""

    kind: Literal["threshold"]
    statuses: SomeStatuses
    sector: SectorRef | None = None
    """Whose members are counted. With none, each hospital raises its own notice."""
    count: int = Field(1, ge=1, le=1000)
    notice: Slug
    message: NoticeTemplate
    """May hold {scope}, {facilities}, {count} and {time}."""
    roles: Roles = (Role.DISPATCHER, Role.DUTY_OFFICER)
    """Whom it is meant for."""
    groups: tuple[Name, ...] = ()
    """The message groups that are to be told."""

    def describe(self, plan: Plan) -> str:
        who = f"{self.count} in {plan.say_scope(self.sector)}" if self.sector else "Any hospital"
        groups = f", for {join(self.groups)}" if self.groups else ""
        statuses = plan.say_statuses(self.statuses, "or")
        return f"{who} on {statuses} raises the notice {self.notice}{groups}."

    def contradictions(self, plan: Plan) -> Iterator[str]:
        if self.sector is None and self.count > 1:
            yield "A count above 1 needs a sector."
        if self.sector and self.count > len(plan.sector[self.sector].members):
            yield f'"{self.sector}" has fewer than {self.count} members.'

    def scopes(self, plan: Plan) -> dict[str, tuple[str, ...]]:
        if self.sector:
            return {self.sector: plan.sector[self.sector].members}
        return {facility: (facility,) for facility in plan.departments}

    def steps(self, plan: Plan) -> Iterable[Step]:
        for scope, members in self.scopes(plan).items():
            watch = partial(self._watch, scope, members)
            yield Step(Phase.OBSERVE, product(members, self.statuses), watch)

    def _watch(self, scope: str, members: tuple[str, ...], run: Run) -> None:
        counted = dict.fromkeys(e.facility for e in run.honoured(self.statuses, members))
        if len(counted) < self.count:
            run.end_notice(self.notice, scope)
        elif (self.notice, scope) not in run.state.notices:
            facts = {
                "scope": run.plan.say_scope(scope),
                "facilities": run.plan.say_facilities(counted),
                "count": str(len(counted)),
                "time": run.say(run.now),
            }
            text = fill(self.message, facts)
            run.raise_notice(
                Notice(self.notice, scope, run.now, text, self.slug, self.roles, self.groups)
            )
