"""Short titles for a plan's rules and advice rules, made from their kinds and parameters."""

from collections import Counter
from collections.abc import Sequence

from diversion.planning import wording
from diversion.policy.advice import rules as advice
from diversion.policy.advice.rules import AdviceRule, AnyAdviceRule
from diversion.policy.plan import Plan
from diversion.policy.rules import AnyRule
from diversion.policy.rules.base import Rule, StatusRule
from diversion.policy.rules.budget import Budget
from diversion.policy.rules.cap import Cap
from diversion.policy.rules.cool_down import CoolDown
from diversion.policy.rules.duty import DutyRule
from diversion.policy.rules.eligibility import Eligibility
from diversion.policy.rules.implies import Implies
from diversion.policy.rules.offload import OffloadTrigger
from diversion.policy.rules.override import Override
from diversion.policy.rules.preclude import Preclude
from diversion.policy.rules.prerequisite import Prerequisite
from diversion.policy.rules.rotation import Rotation
from diversion.policy.rules.suspend import Suspend
from diversion.policy.rules.threshold import Threshold
from diversion.policy.rules.time_limit import TimeLimit
from diversion.policy.rules.update_due import UpdateDue
from diversion.policy.values import say_length
from regions.names import join

MOST_NAMES = 2


def rule_title(plan: Plan, rule: Rule | AdviceRule) -> str:
    """Title one of the plan's rules or advice rules, such as "Time limit on Divert: 3 hours"."""
    siblings = plan.advice if isinstance(rule, AdviceRule) else plan.rules
    return rule_titles(plan, siblings)[rule.slug]


def rule_titles(plan: Plan, rules: Sequence[AnyRule | AnyAdviceRule]) -> dict[str, str]:
    """Title each rule, by slug. A rule that would repeat an earlier title is numbered."""
    titles = {}
    seen: Counter[str] = Counter()
    for rule in rules:
        if isinstance(rule, AdviceRule):
            title = _advice_title(plan, rule)
        else:
            title = _policy_title(plan, rule)
        seen[title] += 1
        titles[rule.slug] = title if seen[title] == 1 else f"{title} ({seen[title]})"
    return titles


def _policy_title(plan: Plan, rule: AnyRule) -> str:
    match rule:
        case TimeLimit():
            setter = f", set by {_roles(rule.set_by)}" if rule.set_by else ""
            return f"Time limit on {_subject(plan, rule)}{setter}: {say_length(rule.length)}"
        case UpdateDue():
            return f"Updates on {_subject(plan, rule)}: every {say_length(rule.every)}"
        case Prerequisite():
            return f"Required for {_subject(plan, rule)}: {_requirements(rule)}"
        case Budget():
            period = "day" if isinstance(rule.per, str) else say_length(rule.per)
            return (
                f"Allowance for {_subject(plan, rule)}: {say_length(rule.allowance)} per {period}"
            )
        case CoolDown():
            return f"Cool-down after {_subject(plan, rule)}: {say_length(rule.length)}"
        case Cap():
            return f"Cap in {plan.say_scope(rule.sector)}: {rule.limit} at once"
        case Rotation():
            return f"Rotation in {plan.say_scope(rule.sector)}: {rule.limit} at once"
        case Threshold():
            place = f" in {plan.say_scope(rule.sector)}" if rule.sector else ""
            return f"Notice{place}: {rule.count} on {_statuses(plan, rule.statuses, 'or')}"
        case Eligibility():
            return f"Who can declare {_statuses(plan, rule.statuses)}"
        case Preclude():
            return f"No {_statuses(plan, rule.bars, 'or')} during {plan.say_status(rule.status)}"
        case Suspend():
            return f"{plan.say_condition(rule.condition)} suspends {_statuses(plan, rule.statuses)}"
        case Implies():
            return f"{plan.say_status(rule.status)} also sets {_statuses(plan, rule.implies)}"
        case OffloadTrigger():
            units = "1 unit" if rule.units == 1 else f"{rule.units} units"
            return f"Offload delay: {units} waiting {say_length(rule.waiting)}"
        case DutyRule():
            return f"Form: {rule.title}"
        case Override():
            return f"Override by {_roles(rule.roles)}"


def _advice_title(plan: Plan, rule: AnyAdviceRule) -> str:
    patients = _patients(plan, rule)
    statuses = _statuses(plan, rule.statuses, "or")
    on_statuses = f" on {statuses}" if statuses else ""
    match rule:
        case advice.Needs():
            return f"Hospital with {plan.capability[rule.capability].name}: {patients}"
        case advice.Excludes():
            hospitals = _shorten([plan.say_scope(slug) for slug in rule.facilities], "or")
            return f"Not to {hospitals}: {patients}"
        case advice.NoChoice():
            return f"No choice of hospital: {patients}"
        case advice.Diverts():
            return f"Sent elsewhere{on_statuses}: {patients}"
        case advice.MustTake():
            return f"Still accepted{on_statuses}: {patients}"
        case advice.AllDivert():
            hospitals = f"the nearest {rule.nearest}" if rule.nearest else "all hospitals"
            return f"When {hospitals} are{on_statuses}"
        case advice.Prefer():
            return f"Prefer {plan.say_status(rule.status)} over {plan.say_status(rule.over)}"
        case advice.Detour():
            return f"Detour limit{on_statuses}: {patients}"
        case advice.Instruction():
            return f"Crew instruction{on_statuses}: {patients}"


def _shorten(names: Sequence[str], last: str) -> str:
    """Join a few names, or give the first and count the rest."""
    if len(names) > MOST_NAMES:
        return f"{names[0]} {last} {len(names) - 1} others"
    return join(names, last)


def _statuses(plan: Plan, slugs: Sequence[str], last: str = "and") -> str:
    return _shorten([plan.say_status(slug) for slug in slugs], last)


def _roles(roles: Sequence[str]) -> str:
    return _shorten([wording.say_value("roles", role).lower() for role in roles], "or")


def _subject(plan: Plan, rule: StatusRule) -> str:
    """Name the statuses that a rule governs, and its sectors if it is not for the whole region."""
    statuses = _statuses(plan, rule.statuses)
    sectors = _shorten([plan.say_scope(slug) for slug in rule.sectors], "and")
    return f"{statuses} in {sectors}" if sectors else statuses


def _requirements(rule: Prerequisite) -> str:
    required = {
        "reason": rule.reason,
        "authorization": rule.authorized_by,
        "form": rule.fields,
        "recent report": rule.reports,
    }
    return join(name for name, wanted in required.items() if wanted) or "nothing"


def _patients(plan: Plan, rule: AdviceRule) -> str:
    """Name the patients whom an advice rule picks. Exceptions are named only if it picks all."""

    def flags(slugs: Sequence[str], last: str) -> str:
        return _shorten([plan.patient_flag[slug].name for slug in slugs], last)

    marks = [flags(rule.patients, "or"), flags(rule.also, "and")]
    if any(marks):
        return ", also ".join(filter(None, marks))
    return f"all but {flags(rule.unless, 'or')}" if rule.unless else "all patients"
