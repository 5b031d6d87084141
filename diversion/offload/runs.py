"""Finding the run that a message is about, and working a run out from its messages."""

import re
from datetime import datetime, timedelta

from django.db.models import Q

from diversion.models import Offload, OffloadMessage
from diversion.offload.folding import Folded, fold
from diversion.offload.inbound import erase_alert_if_ended
from diversion.offload.review import note_diversions
from diversion.offload.rows import offloads_of
from diversion.policy.plan import Plan

Stage, Flag = OffloadMessage.Stage, Offload.Flag
LONGEST_JOURNEY = timedelta(hours=2)
REFERENCE_REUSED_AFTER = timedelta(hours=12)
SAME_ARRIVAL = timedelta(minutes=10)


def longest_silence(plan: Plan, stage: str) -> timedelta:
    """Say how long a run may stay in a stage, with no word, before it is given up as lost."""
    return LONGEST_JOURNEY if stage == Stage.EN_ROUTE else plan.offload.lost_after


def call_sign(typed: str) -> str:
    """One spelling: M4 for "m 4", and MEDIC 4 for "medic4"."""
    joined = re.sub(r"(?<=[A-Z]) (?=\d)", "", " ".join(typed.upper().split()))
    return re.sub(r"(?<=[A-Z]{3})(?=\d)", " ", joined)[:40]


def run_about(
    region_id: int, reference: str, unit: str, stage: str, time: datetime
) -> Offload | None:
    """Some dispatch systems number their calls afresh each day."""
    named = offloads_of(region_id).filter(reference=reference, unit=unit)
    run = min(named, key=lambda run: abs(run.began - time), default=None)
    if run is None or abs(run.began - time) < REFERENCE_REUSED_AFTER:
        return run
    finished = run.transferred or run.stage in (Stage.IN_SERVICE, Stage.CANCELLED)
    return None if finished or stage in (Stage.EN_ROUTE, Stage.ARRIVED) else run


def work_out(plan: Plan, run: Offload) -> list[Offload]:
    """Saves it, and any other run that it makes a duplicate or stops being the original of.

    Returns them all.
    """
    _take_over(plan, run)
    near = run.began - REFERENCE_REUSED_AFTER, run.began + REFERENCE_REUSED_AFTER
    others = offloads_of(run.region_id).filter(unit=run.unit, began__range=near).exclude(pk=run.pk)
    changed = [other for other in others if _is_duplicate(other) != (other.flag == Flag.DUPLICATE)]
    for other in changed:
        _take_over(plan, other)
    return [run, *changed]


def _is_duplicate(run: Offload) -> bool:
    """A crew and its dispatch system may each report one visit, under references of their own."""
    if run.arrived is None or run.stage == Stage.CANCELLED:
        return False

    def standing(other: Offload) -> tuple[bool, datetime | None, str]:
        return not other.transferred, other.arrived, other.reference

    twins = Offload.objects.filter(
        region_id=run.region_id,
        unit=run.unit,
        facility_id=run.facility_id,
        arrived__range=(run.arrived - SAME_ARRIVAL, run.arrived + SAME_ARRIVAL),
    ).exclude(Q(pk=run.pk) | Q(stage=Stage.CANCELLED))
    return any(standing(twin) < standing(run) for twin in twins)


def _take_over(plan: Plan, run: Offload) -> None:
    folded = fold(list(run.messages.all()))
    times = dict(folded.times)
    redirected = run.facility_id != folded.facility_id
    run.facility_id, run.reason = folded.facility_id, folded.reason
    run.began = min(times.values(), default=folded.bound_since)
    cancelled = times.pop(Stage.CANCELLED, None)
    run.en_route, run.arrived = times.get(Stage.EN_ROUTE), times.get(Stage.ARRIVED)
    run.transferred, run.in_service = times.get(Stage.TRANSFERRED), times.get(Stage.IN_SERVICE)
    stages = [stage for stage in Stage if stage in times]
    if run.arrived:
        called_off = bool(cancelled and cancelled > run.arrived)
    else:
        # A unit that is back in service without ever arriving took nobody there.
        called_off = bool(run.in_service or cancelled or not stages)
    run.stage = Stage.CANCELLED if called_off and not run.transferred else stages[-1]
    if redirected or run.stage != Stage.EN_ROUTE:
        run.eta = None
        run.eta_sent = None
    run.flag = _flag(plan, run, [times[stage] for stage in stages], folded)
    run.lapses, run.diverting = None, []
    run.lapsed_closure = ""
    if run.stage != Stage.CANCELLED and run.flag != Flag.DUPLICATE:
        note_diversions(plan, run, folded.bound_since)
        if run.stage != Stage.IN_SERVICE:
            run.lapses = times[run.stage] + longest_silence(plan, run.stage)
    run.save()
    erase_alert_if_ended(run)


def _flag(plan: Plan, run: Offload, steps: list[datetime], folded: Folded) -> str:
    if _is_duplicate(run):
        return Flag.DUPLICATE
    if steps != sorted(steps):
        return Flag.OUT_OF_ORDER
    if not (run.arrived and run.transferred):
        return Flag.TIME_MISSING if run.stage in (Stage.TRANSFERRED, Stage.IN_SERVICE) else ""
    vouched_for = Stage.TRANSFERRED in folded.corrected
    too_long = run.transferred - run.arrived > plan.offload.lost_after
    return Flag.TOO_LONG if too_long and not vouched_for else ""
