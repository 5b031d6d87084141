"""What a hospital can request now, and what each request must come with."""

from datetime import datetime

from diversion.board import shapes
from diversion.board.rows import local
from diversion.board.shapes import Allowance
from diversion.policy.plan import Plan
from diversion.policy.records import Answer, Key
from diversion.policy.rules.budget import Budget
from diversion.policy.rules.eligibility import Eligibility
from diversion.policy.rules.prerequisite import FreshReport, Prerequisite
from diversion.policy.state import State
from diversion.policy.vocabulary import FieldType, Status
from regions.roles import Role


class OnFile(shapes.Shape):
    value: Answer
    time: datetime


class Question(shapes.Shape):
    field: str
    label: str
    type: FieldType
    choices: list[str]
    required: bool
    on_file: OnFile | None
    """A report that is still fresh, which is why the question is not required."""


class StatusForm(shapes.StatusKey):
    reasons: list[str]
    needs_reason: bool
    authorized_by: str | None
    """Whose name is needed, if anyone's."""
    questions: list[Question]
    can_be_planned: bool
    allowances: list[Allowance]


def status_forms(
    plan: Plan, state: State, facility: str, role: Role, now: datetime
) -> list[StatusForm]:
    def allowed(status: str) -> bool:
        limits = [rule for rule in plan.rules_of(Eligibility) if status in rule.statuses]
        return plan.may_hold(facility, status) and all(role in (r.roles or [role]) for r in limits)

    return [_form(plan, state, facility, s, now) for s in plan.statuses if allowed(s.slug)]


def _form(plan: Plan, state: State, facility: str, status: Status, now: datetime) -> StatusForm:
    key = facility, status.slug
    needs = [rule for rule in plan.book.admit.get(key, ()) if isinstance(rule, Prerequisite)]
    questions: dict[str, Question] = {}
    for rule in needs:
        asked = [(field, None) for field in rule.fields] + [(r.field, r) for r in rule.reports]
        for field, report in asked:
            if field not in questions or not questions[field].required:
                on_file = _on_file(plan, state, facility, report, now)
                entry = plan.field[field].model_dump(include={"label", "type", "choices"})
                questions[field] = Question(
                    field=field, **entry, required=on_file is None, on_file=on_file
                )
    return StatusForm(
        **status.model_dump(include={*shapes.StatusKey.model_fields, "reasons"}),
        needs_reason=any(rule.reason for rule in needs),
        authorized_by="; ".join(r.authorized_by for r in needs if r.authorized_by) or None,
        questions=list(questions.values()),
        can_be_planned=status.outage or status.is_closure,
        allowances=allowances(plan, state, key, now),
    )


def _on_file(
    plan: Plan, state: State, facility: str, report: FreshReport | None, now: datetime
) -> OnFile | None:
    if report is None or not report.is_fresh(state, facility, now):
        return None
    filed = state.reports[facility, report.field]
    return OnFile(value=filed.value, time=local(plan, filed.time))


def allowances(plan: Plan, state: State, key: Key, now: datetime) -> list[Allowance]:
    return [
        Allowance(
            rule=rule.slug,
            description=rule.describe(plan),
            minutes_left=int(rule.time_left(plan, state, key, now).total_seconds() // 60),
        )
        for rule in plan.book.room.get(key, ())
        if isinstance(rule, Budget)
    ]
