"""A new duty's row, and when a duty is next chased."""

from datetime import datetime, timedelta

from diversion.models import Duty
from diversion.plans import Version, stored_version
from diversion.policy import records
from diversion.policy.rules.duty import DutyRule

FIRST_CHASE = timedelta(days=1)


def new_duty(
    region_id: int, version: Version, owed: records.Duty, rule: str, now: datetime
) -> Duty:
    source = version.plan.rule.get(rule)
    duty = Duty(
        region_id=region_id,
        title=owed.title,
        rule=rule,
        plan_version_id=version.id,
        fields=list(owed.fields),
        scope=owed.scope,
        # What a closure lacked is owed under a prerequisite, and by its hospital.
        owed_by=source.owed_by if isinstance(source, DutyRule) else "hospital",
        opened=now,
        due=owed.due,
    )
    duty.reminder = next_reminder(duty, now)
    return duty


def warning_time(duty: Duty) -> datetime | None:
    rule = stored_version(duty.plan_version_id).plan.rule.get(duty.rule)
    warning = rule.warning if isinstance(rule, DutyRule) else None
    return duty.due - warning if duty.due and warning else None


def next_reminder(duty: Duty, after: datetime) -> datetime | None:
    """Ahead of its time, at its time, and then 1, 2, 4, 8 and so on days later."""
    if duty.due is None or not duty.owed:
        return None
    if (warning := warning_time(duty)) and warning > after:
        return warning
    wait = timedelta()
    while duty.due + wait <= after:
        wait = wait * 2 or FIRST_CHASE
    return duty.due + wait
