"""What the duty officer needs in order to decide, and what the plan lets each role do."""

from datetime import datetime

from diversion.board import shapes
from diversion.board.forms import allowances
from diversion.board.rows import details, local
from diversion.board.shapes import Powers, QueuedRequest, StartableCondition
from diversion.policy.handlers.approvals import obstacles
from diversion.policy.handlers.oversight import power_to_end, power_to_force_open
from diversion.policy.plan import Plan
from diversion.policy.records import Pending
from diversion.policy.rules.eligibility import Eligibility
from diversion.policy.rules.rotation import Rotation
from diversion.policy.run import Run
from diversion.policy.state import State
from regions.roles import Role


class Desk(shapes.Shape):
    revision: int
    queue: list[QueuedRequest]
    """Oldest first."""
    powers: Powers


def queue(plan: Plan, state: State, now: datetime) -> list[QueuedRequest]:
    run = Run(plan, state)
    run.now = max(run.now, now)
    waiting = sorted(state.pending.values(), key=lambda pending: pending.since)
    return [_queued(run, pending) for pending in waiting]


def _queued(run: Run, pending: Pending) -> QueuedRequest:
    plan, found = run.plan, obstacles(run, pending)
    return QueuedRequest(
        facility=pending.facility,
        status=pending.status,
        since=local(plan, pending.since),
        lapses=local(plan, pending.lapses),
        rule=pending.rule,
        reason=pending.form.reason,
        authorized_by=pending.form.authorized_by,
        details=details(plan, pending.form, all_fields=True),
        obstacles=[objection.message for objection in found],
        rivals=list(dict.fromkeys(key[0] for objection in found for key in objection.rivals)),
        allowances=allowances(plan, run.state, pending.key, run.now),
    )


def powers(plan: Plan, role: Role) -> Powers:
    override = power_to_force_open(plan, role)
    longest = override.force_open if override else None
    return Powers(
        decides_requests=role in plan.approvals.roles,
        starts_conditions=[
            StartableCondition.model_validate(entry, from_attributes=True)
            for entry in plan.conditions
            if role in entry.set_by
        ],
        ends_conditions=[slug for slug in plan.condition if power_to_end(plan, role, slug)],
        reserved_statuses=[
            status
            for rule in plan.rules_of(Eligibility)
            if role in rule.roles and Role.HOSPITAL not in rule.roles
            for status in rule.statuses
        ],
        force_open_minutes=int(longest.total_seconds() // 60) if longest else None,
        reorders=[rule.slug for rule in plan.rules_of(Rotation) if role in rule.reordered_by],
    )
