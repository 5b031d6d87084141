from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from diversion.policy.rules.base import Rule
from diversion.policy.rules.rotation import Rotation
from diversion.policy.values import ConditionRefs, Length, Roles, say_length, say_roles
from regions.names import join
from regions.roles import Role

if TYPE_CHECKING:
    from diversion.policy.plan import Plan


class Override(Rule):
    """What a person may do against the other rules. It always takes a reason."""

    kind: Literal["override"]
    roles: Annotated[Roles, Field(min_length=1)] = (Role.DUTY_OFFICER,)
    force_open: Length | None = None
    """The longest for which a hospital can be forced open."""
    end_conditions: ConditionRefs = ()
    """Conditions that can be ended early."""

    def describe(self, plan: Plan) -> str:
        powers = []
        if self.force_open:
            powers.append(f"force a hospital open for up to {say_length(self.force_open)}")
        if self.end_conditions:
            names = (plan.condition[slug].name for slug in self.end_conditions)
            powers.append(f"end {join(names, 'or')} early")
        return f"With a reason, {say_roles(self.roles)} can {join(powers)}."

    def contradictions(self, plan: Plan) -> Iterator[str]:
        if not (self.force_open or self.end_conditions):
            yield "It allows nothing. Give force_open or end_conditions."
        for rotation in plan.rules_of(Rotation):
            if rotation.condition in self.end_conditions:
                yield f'"{rotation.condition}" belongs to a rotation, which would start again.'
                break
