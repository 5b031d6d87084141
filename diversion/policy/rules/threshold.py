from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import product
from typing import TYPE_CHECKING, Literal

from msgspec.structs import replace
from pydantic import Field

from diversion.policy.closures import lapsed_among
from diversion.policy.events import Kind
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
    """The message groups to notify."""

    def describe(self, plan: Plan) -> str:
        who = "any hospital is"
        if self.sector and self.count == 1:
            who = f"1 hospital in {plan.say_scope(self.sector)} is"
        elif self.sector:
            who = f"{self.count} hospitals in {plan.say_scope(self.sector)} are"
        recipients = [
            "hospital staff" if role is Role.HOSPITAL else f"the {role.label}"
            for role in self.roles
        ]
        if self.groups:
            noun = "group" if len(self.groups) == 1 else "groups"
            recipients.append(f"the {noun} {join(self.groups)}")
        outcome = f"goes to {join(recipients)}" if recipients else "is raised"
        return f"When {who} on {plan.say_statuses(self.statuses, 'or')}, a notice {outcome}."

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
        """Raise, reword or end the notice. A closure that expired unconfirmed still counts."""
        declared = {episode.facility for episode in run.honoured(self.statuses, members)}
        holding = declared | lapsed_among(run.state, members, self.statuses)
        if len(holding) < self.count:
            run.end_notice(self.notice, scope)
            return
        counted = tuple(member for member in members if member in holding)
        standing = run.state.notices.get((self.notice, scope))
        unconfirmed = len(declared) < self.count
        # A hospital that closes again after a lapse is news, though the notice never went away.
        if standing is None or (standing.unconfirmed and not unconfirmed):
            run.raise_notice(self._notice(run, scope, counted, unconfirmed))
        elif standing.facilities != counted and self._names_hospitals():
            reworded = self._notice(run, scope, counted, unconfirmed)
            run.log(Kind.NOTICE_UPDATED, replace(reworded, since=standing.since), self.slug)
        elif standing.unconfirmed != unconfirmed:
            run.log(Kind.NOTICE_UPDATED, replace(standing, unconfirmed=unconfirmed), self.slug)

    def _names_hospitals(self) -> bool:
        return "{facilities}" in self.message or "{count}" in self.message

    def _notice(self, run: Run, scope: str, counted: tuple[str, ...], unconfirmed: bool) -> Notice:
        facts = {
            "scope": run.plan.say_scope(scope),
            "facilities": run.plan.say_facilities(counted),
            "count": str(len(counted)),
            "time": run.say(run.now),
        }
        return Notice(
            kind=self.notice,
            scope=scope,
            since=run.now,
            message=fill(self.message, facts),
            rule=self.slug,
            roles=self.roles,
            groups=self.groups,
            facilities=counted,
            unconfirmed=unconfirmed,
        )
