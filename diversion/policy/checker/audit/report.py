"""Running the audit within a budget, and saying how much of the plan it covered."""

from dataclasses import dataclass

from diversion.policy.checker.audit import checks
from diversion.policy.checker.audit.checks import AdviceFinding
from diversion.policy.checker.audit.trials import (
    Flags,
    Scene,
    harder_scenes,
    patients_of,
    run_trial,
    scenes_at,
    varied_first,
)
from diversion.policy.coverage import judged_sectors
from diversion.policy.plan import Plan
from regions.jobs.progress import report_progress

BUDGET = 2_000_000
"""Questions, times the hospitals that each must weigh."""
FEWEST_STARTS_FOR_PAIRS = 3
FEWEST_PLACES = 10
USUAL_RULES = 25


@dataclass(frozen=True)
class AdviceAudit:
    findings: list[AdviceFinding]
    complete: bool
    """False if the plan was too large to try from every hospital, or with flags in pairs."""
    method: str


def audit_advice(plan: Plan, budget: int = BUDGET) -> AdviceAudit:
    """Put every flag and pair of flags to advice, from each hospital, under each status."""
    question = _cost_of_a_question(plan)
    cost = (len(plan.statuses) + 1) * question
    most_pairs = len(plan.patient_flags) ** 2 // 2
    pairs = most_pairs * cost * FEWEST_STARTS_FOR_PAIRS <= budget
    patients = patients_of(plan, pairs=pairs)
    starts = varied_first(plan)[: max(budget // (cost * len(patients)), 1)]
    scenes = [scene for slug in starts for scene in scenes_at(plan, slug)]
    # Even one hospital's scenes can be too many.
    affordable = max(budget // (question * len(patients)), 1)
    every_status = len(scenes) <= affordable
    scenes = scenes[:affordable]

    statuses = checks.IdleStatuses(plan)
    flags = checks.IdleFlags(plan)
    disagreements = checks.Disagreements(plan, judged_sectors(plan))
    far_trips = checks.FarTrips(plan)
    for done, scene in enumerate(scenes):
        report_progress("Auditing destination advice", done, len(scenes))
        trial = run_trial(plan, scene, patients)
        for check in (statuses, flags, disagreements, far_trips):
            check.watch(trial)
    _try_harder(plan, flags, scenes, patients, budget // 4)

    findings = [
        *(statuses.findings() if scenes and every_status else ()),
        *(flags.findings() if scenes else ()),
        *checks.needs_that_nobody_meets(plan),
        *disagreements.findings(),
        *checks.places_without_coordinates(plan),
        *checks.facilities_never_advised(plan),
        *checks.hospitals_that_sound_limited(plan),
        *far_trips.findings(),
    ]
    hospitals = len(plan.advised_facilities)
    everywhere = len(starts) == hospitals
    whom = "each patient flag, singly and in pairs" if pairs else "each patient flag"
    where = "each hospital" if everywhere else f"{len(starts)} of {hospitals} hospitals"
    under = "each status" if every_status else f"{len(scenes) - 1} of the statuses"
    method = (
        f"The audit asked for advice {len(scenes) * len(patients):,} times: with {whom}, from the "
        f"door of {where}, under {under} that it may hold, with the others open."
    )
    complete = pairs and everywhere and every_status
    if not complete:
        method += " The plan is too large to try in full, so something called idle may not be."
    return AdviceAudit(findings, complete, method)


def _cost_of_a_question(plan: Plan) -> int:
    """Count the hospitals that one question weighs, and more if the plan has very many rules."""
    places = max(len(plan.advised_facilities) + len(plan.neighbours), FEWEST_PLACES)
    return places * (1 + len(plan.advice) // USUAL_RULES)


def _try_harder(
    plan: Plan, flags: checks.IdleFlags, scenes: list[Scene], patients: list[Flags], budget: int
) -> None:
    """Give the flags that rules name, but that seemed idle, a request or a busier board."""
    named = {slug for rule in plan.advice for slug in (*rule.patients, *rule.also, *rule.unless)}
    named |= plan.urgent_flags
    for scene in scenes:
        doubtful = named & {flag.slug for flag in flags.idle}
        if not doubtful:
            return
        tried = [patient for patient in patients if len(patient) < 2 or patient & doubtful]
        for harder in harder_scenes(plan, scene):
            budget -= len(tried) * _cost_of_a_question(plan)
            if budget < 0:
                return
            flags.watch(run_trial(plan, harder, tried))
