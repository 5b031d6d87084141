"""Reporting measures, and marking them stale as time passes."""

from collections import defaultdict
from datetime import datetime

from django.db.models import F, Min, Q, QuerySet

from diversion.actions.ledger import Ledger, Signature
from diversion.actions.performing import RefusedError, accepted
from diversion.actions.requests import Receipt, copy_reports, require_right, sign_for
from diversion.measures.kept_reports import WITHDRAWN
from diversion.measures.logbook import Logbook, describe
from diversion.measures.models import MeasureTracker, MeasureValue
from diversion.measures.readings import load_readings, still_applies
from diversion.measures.recording import mark_changed, record_stale, record_values, tracker_of
from diversion.measures.values import BadValueError, Reported, parse_value
from diversion.policy.records import Report
from regions.access import Actor


def report_measures(
    ledger: Ledger,
    actor: Actor,
    facility: str,
    values: dict[str, Reported | None],
    requested_by: str = "",
) -> Receipt:
    """Store a facility's values. A measure that is left out keeps its value, and that its age."""
    require_right(actor, facility)
    plan = ledger.version.plan
    _refuse_if_plan_changed(ledger, facility, values)
    signature = sign_for(ledger, actor, facility, requested_by)
    ledger.is_routine = ledger.by_system
    readings = record_values(ledger, signature, facility, values)
    _withdraw_reports(ledger, actor, facility, [slug for slug in values if values[slug] is None])
    parts = [describe(plan.measure[slug], readings) for slug in values]
    return accepted(ledger, f"{plan.say_scope(facility)} reported: {', '.join(parts)}.")


def _refuse_if_plan_changed(
    ledger: Ledger, facility: str, values: dict[str, Reported | None]
) -> None:
    """Check the values again under the lock, since a plan may have been published meanwhile."""
    measures = ledger.version.plan.measures_at.get(facility, {})
    try:
        for slug, given in values.items():
            parse_value(measures[slug], given and (given.inputs or given.value))
    except (KeyError, BadValueError):
        raise RefusedError("The region's measures have just changed. Report again.") from None


def _withdraw_reports(ledger: Ledger, actor: Actor, facility: str, slugs: list[str]) -> None:
    """Tell the engine that a prerequisite can no longer count on these values."""
    reports = []
    for slug in slugs:
        field = ledger.version.plan.measure[slug].report_field
        filed = ledger.state.reports.get((facility, field.slug)) if field else None
        if filed and filed.value != WITHDRAWN:
            reports.append(Report(facility, filed.field, WITHDRAWN, ledger.now))
    copy_reports(ledger, actor.role, reports)


def reread_measures(ledger: Ledger) -> None:
    """Have boards read every value again, as they must once their times have been corrected."""
    for tracker in MeasureTracker.objects.filter(facility__region_id=ledger.row.region_id):
        mark_changed(ledger, tracker)
        tracker.save()


def keep_time(ledger: Ledger) -> datetime | None:
    """Mark what has gone stale, log what has settled in a band, and say when either is next due."""
    region_id = ledger.row.region_id
    values = MeasureValue.objects.filter(facility__region_id=region_id)
    trackers = MeasureTracker.objects.filter(facility__region_id=region_id)
    _mark_stale(ledger, values)
    _log_settled(ledger, trackers)

    measures = ledger.version.plan.measure
    deadlines = [trackers.aggregate(first=Min("recheck"))["first"]]
    for slug, oldest in values.filter(stale=False).values_list("slug").annotate(Min("time")):
        if slug in measures and (limit := measures[slug].stale_after):
            deadlines.append(oldest + limit)
    return min(filter(None, deadlines), default=None)


def _mark_stale(ledger: Ledger, values: QuerySet[MeasureValue]) -> None:
    """Set each value's mark by its age. A new plan can make a stale one fresh again."""
    plan = ledger.version.plan
    too_old = Q(pk=None)
    for slug, measure in plan.measure.items():
        if measure.stale_after:
            too_old |= Q(slug=slug, time__lte=ledger.now - measure.stale_after)
    mismarked = values.filter((too_old & Q(stale=False)) | (~too_old & Q(stale=True)))
    by_facility: dict[str, list[MeasureValue]] = defaultdict(list)
    for row in mismarked.annotate(facility_slug=F("facility__slug")).order_by("time", "pk"):
        by_facility[row.facility_slug].append(row)

    for facility, rows in by_facility.items():
        gone_stale = [row for row in rows if not row.stale]
        values.filter(pk__in=[row.pk for row in rows]).update(stale=~F("stale"))
        logbook = Logbook(ledger, facility, tracker_of(ledger, facility))
        for time, slugs in _by_deadline(ledger, facility, gone_stale).items():
            logbook.log_stale(slugs, time, Signature())
            record_stale(ledger, logbook.tracker, slugs, time)
        mark_changed(ledger, logbook.tracker)
        logbook.save()


def _by_deadline(
    ledger: Ledger, facility: str, rows: list[MeasureValue]
) -> dict[datetime, list[str]]:
    """Group values by when they went stale. Those that a new plan makes stale do so now."""
    plan = ledger.version.plan
    due = ledger.row.next_check
    groups = defaultdict(list)
    for row in rows:
        limit = plan.measure[row.slug].stale_after
        if limit and still_applies(plan, facility, row):
            deadline = row.time + limit
            groups[deadline if due and due <= deadline else ledger.now].append(row.slug)
    return dict(sorted(groups.items()))


def _log_settled(ledger: Ledger, trackers: QuerySet[MeasureTracker]) -> None:
    plan = ledger.version.plan
    for tracker in trackers.filter(recheck__lte=ledger.now).select_related("facility"):
        facility = tracker.facility.slug
        readings = load_readings(ledger.row.region_id, plan, [facility])[facility]
        logbook = Logbook(ledger, facility, tracker)
        logbook.follow_bands(readings, Signature(), is_system=True)
        logbook.save()
