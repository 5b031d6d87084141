"""Storing a facility's values. Measures, bed counts and prerequisites' reports all come here."""

from __future__ import annotations

import uuid
from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from diversion.measures.logbook import Logbook
from diversion.measures.models import MeasureReport, MeasureTracker, MeasureValue
from diversion.measures.readings import Readings, readings_from, stored_type
from diversion.measures.values import Reported
from diversion.policy.plan import Plan
from regions.models import Facility

if TYPE_CHECKING:
    from diversion.actions.ledger import Ledger, Signature

ROUTINE_KEPT = timedelta(hours=48)


def record_values(
    ledger: Ledger,
    signature: Signature,
    facility: str,
    values: Mapping[str, Reported | None],
    *,
    is_logged: bool = False,
) -> Readings:
    """Store values with their history, and log what is worth it. None withdraws a value.

    `is_logged` says that the caller has logged the report. Returns all of the facility's readings.
    """
    plan = ledger.version.plan
    tracker = tracker_of(ledger, facility)
    stored = _store(ledger, tracker.facility_id, values)
    readings = readings_from(plan, facility, stored)

    logbook = Logbook(ledger, facility, tracker)
    slugs = list(values)
    is_routine = ledger.by_system and not is_logged and not logbook.is_report_due(slugs)
    if not is_routine:
        logbook.mark_reported(slugs)
    if not is_routine and not is_logged:
        logbook.log_report(slugs, readings, signature)
    if logbook.follow_bands(readings, signature, is_system=ledger.by_system):
        is_routine = False
    mark_changed(ledger, tracker)
    logbook.save()

    changed = [*slugs, *(slug for slug in _formulas_using(plan, slugs) if slug in readings)]
    history = MeasureReport.objects.filter(facility_id=tracker.facility_id)
    MeasureReport.objects.create(
        facility_id=tracker.facility_id,
        time=ledger.now,
        actor=signature.actor,
        values={slug: readings[slug].value if slug in readings else None for slug in changed},
        inputs={slug: given.inputs for slug, given in values.items() if given and given.inputs},
        stale={s: ledger.now.isoformat() for s in changed if s in readings and readings[s].stale},
        routine=is_routine,
    )
    if not is_routine:
        history.filter(routine=True, time__lt=ledger.now - ROUTINE_KEPT).delete()
    limits = [limit for slug in slugs if (limit := plan.measure[slug].stale_after)]
    if limits:
        ledger.check_at(ledger.now + min(limits))
    return readings


def record_stale(ledger: Ledger, tracker: MeasureTracker, slugs: list[str], time: datetime) -> None:
    """Note in the history that some values, and so their formulas, went stale.

    Those reports are kept for good, so that thinning the history moves no gap in it.
    """
    stale = [*slugs, *_formulas_using(ledger.version.plan, slugs)]
    for report, own in MeasureReport.latest_of(tracker.facility_id, stale, ledger.now):
        report.stale = dict.fromkeys(own, time.isoformat()) | report.stale
        report.routine = False
        report.save(update_fields=["stale", "routine"])


def tracker_of(ledger: Ledger, facility: str) -> MeasureTracker:
    """Get a facility's tracker, or make one that is not yet saved."""
    region_id = ledger.row.region_id
    found = MeasureTracker.objects.filter(facility__region_id=region_id, facility__slug=facility)
    if tracker := found.first():
        return tracker
    return MeasureTracker(facility=Facility.objects.get(region_id=region_id, slug=facility))


def mark_changed(ledger: Ledger, tracker: MeasureTracker) -> None:
    """Have boards read a facility's values again. The caller saves the tracker."""
    tracker.stamp = uuid.uuid4()
    ledger.stamp_measures()


def _store(
    ledger: Ledger, facility_id: int, values: Mapping[str, Reported | None]
) -> list[MeasureValue]:
    """Replace some of a facility's latest values, and return all of them."""
    plan = ledger.version.plan
    own = MeasureValue.objects.filter(facility_id=facility_id)
    rows = []
    for slug, given in values.items():
        if given is None:
            continue
        row = MeasureValue(
            facility_id=facility_id,
            slug=slug,
            type=stored_type(plan.measure[slug]),
            inputs=given.inputs,
            time=ledger.now,
        )
        if isinstance(given.value, str):
            row.text = given.value
        else:
            row.number = given.value
        rows.append(row)
    MeasureValue.objects.bulk_create(
        rows,
        update_conflicts=True,
        unique_fields=["facility", "slug"],
        update_fields=["type", "number", "text", "inputs", "time", "stale"],
    )
    if withdrawn := [slug for slug, given in values.items() if given is None]:
        own.filter(slug__in=withdrawn).delete()
    return [*rows, *own.exclude(slug__in=list(values))]


def _formulas_using(plan: Plan, slugs: list[str]) -> list[str]:
    """List the formulas that depend on these measures, directly or not."""
    formulas: list[str] = []
    for slug in plan.formula_order:
        if not {*slugs, *formulas}.isdisjoint(plan.measure[slug].inputs):
            formulas.append(slug)
    return formulas
