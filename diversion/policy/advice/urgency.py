"""Which patients cannot wait, and which of them still go to a specialty center.

A plan says so with `cannot_wait` and `even_if`. One that marks no flag is read from its rules.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from diversion.policy.advice.rules import AdviceRule, MustTake, Needs, NoChoice

if TYPE_CHECKING:
    from diversion.policy.plan import Plan


def urgent_flags(plan: Plan) -> frozenset[str]:
    """Return the marked flags, or else those that have no choice and that any ED must take."""
    if marked := _marked(plan):
        return marked
    no_choice: set[str] = set()
    taken_anywhere: set[str] = set()
    for rule in filter(_has_no_conditions, plan.advice):
        if isinstance(rule, NoChoice) and not rule.statuses:
            no_choice.update(rule.patients)
        elif isinstance(rule, MustTake) and not (rule.capability or rule.facilities):
            taken_anywhere.update(rule.patients)
    return frozenset(no_choice & taken_anywhere)


def still_bound_by(plan: Plan, need: Needs) -> frozenset[str]:
    """Return the flags of the patients who cannot wait, and for whom a need holds all the same.

    With no flag marked, a need that exempts only some of them holds for the rest if it has a limit.
    Without a limit it holds for a flag of a group, since a priority alone is no reason to stop.
    """
    urgent = plan.urgent_flags
    bound = urgent & {*need.even_if, *need.patients, *need.also}
    if _marked(plan) or urgent.isdisjoint(need.unless):
        return bound
    others = urgent - set(need.unless)
    return bound | {flag for flag in others if need.has_limit or plan.patient_flag[flag].group}


def _marked(plan: Plan) -> frozenset[str]:
    return frozenset(flag.slug for flag in plan.patient_flags if flag.cannot_wait)


def _has_no_conditions(rule: AdviceRule) -> bool:
    return not (rule.also or rule.unless)
