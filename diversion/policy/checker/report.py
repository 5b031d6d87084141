from dataclasses import dataclass

from diversion.policy.checker.audit.report import AdviceAudit, audit_advice
from diversion.policy.checker.gaps import Gap, find_gaps
from diversion.policy.checker.idle_rules import IdleRule, find_idle_rules
from diversion.policy.plan import Plan

EFFORT = 5000
METHOD = (
    "The search starts on a Monday at 09:00 with every hospital open. A step is a request, or "
    "waiting for the next timer. Only the sector's own members act, every form is complete, and "
    "nothing is approved unless the finding says so."
)


@dataclass(frozen=True)
class Report:
    gaps: list[Gap]
    idle_rules: list[IdleRule]
    method: str = METHOD
    advice: AdviceAudit | None = None


def check_plan(plan: Plan, effort: int = EFFORT) -> Report:
    """`effort` is how many moves each search may try."""
    return Report(
        find_gaps(plan, effort), find_idle_rules(plan, effort), METHOD, audit_advice(plan)
    )
