from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal

from diversion.policy.requests import Ask, Objection
from diversion.policy.rules.base import StatusRule
from diversion.policy.values import FieldRef, FieldRefs, Length, say_length
from diversion.policy.vocabulary import is_given
from regions.parts import Name, Part

if TYPE_CHECKING:
    from datetime import datetime

    from diversion.policy.plan import Plan
    from diversion.policy.run import Run
    from diversion.policy.state import State


class FreshReport(Part):
    field: FieldRef
    fresh_for: Length

    def is_fresh(self, state: State, facility: str, now: datetime) -> bool:
        report = state.reports.get((facility, self.field))
        if report is None or not is_given(report.value):
            return False
        return now - report.time < self.fresh_for


class Prerequisite(StatusRule):
    """What a request must come with. A renewal needs nothing, and a closure owes it afterward."""

    kind: Literal["prerequisite"]
    reason: bool = False
    authorized_by: Name | None = None
    """Whose name is needed, as the form should ask for it."""
    fields: FieldRefs = ()
    reports: tuple[FreshReport, ...] = ()
    """Answers that last for a while, and are asked for only once they are stale."""

    def describe(self, plan: Plan) -> str:
        return f"{self.subject(plan)} needs: {'; '.join(self._labels(plan).values())}."

    def contradictions(self, plan: Plan) -> Iterator[str]:
        if not self._labels(plan):
            yield "It asks for nothing. Give reason, authorized_by, fields or reports."
        for report in self.reports:
            if report.field in self.fields:
                yield f'"{report.field}" is in both fields and reports.'

    def _labels(self, plan: Plan) -> dict[str, str]:
        labels = {"reason": "Reason"} if self.reason else {}
        if self.authorized_by:
            labels["authorized_by"] = f"Authorized by ({self.authorized_by})"
        labels |= {slug: plan.field[slug].label for slug in self.fields}
        for report in self.reports:
            age = say_length(report.fresh_for)
            labels[report.field] = f"{plan.field[report.field].label} (under {age} old)"
        return labels

    def admit(self, run: Run, ask: Ask) -> Objection | None:
        if ask.form is None or ask.renewal:
            return None
        given = {**ask.form.answers, "reason": ask.form.reason}
        given["authorized_by"] = ask.form.authorized_by
        fresh = {r.field for r in self.reports if r.is_fresh(run.state, ask.facility, run.now)}
        missing = {
            name: label
            for name, label in self._labels(run.plan).items()
            if name not in fresh and not is_given(given.get(name))
        }
        if not missing:
            return None
        return Objection(self.slug, f"Missing: {'; '.join(missing.values())}.", False, (*missing,))
