"""Measures at a past instant."""

from collections.abc import Iterator
from datetime import datetime

from diversion.measures.catalog import ResolvedMeasure
from diversion.measures.models import MeasureReport, MeasureTracker, MeasureValue
from diversion.measures.readings import Readings, readings_from, stored_type
from diversion.measures.values import is_of_type
from diversion.policy.plan import Plan


def past_readings(region_id: int, plan: Plan, moment: datetime) -> dict[str, Readings]:
    """Find each facility's readings at an instant, from the reports that are still kept."""
    trackers = MeasureTracker.objects.filter(facility__region_id=region_id)
    reporting = dict(trackers.values_list("facility__slug", "facility_id"))
    found = {}
    for slug in plan.board_facilities:
        measures = {key: each for key, each in plan.measures_at[slug].items() if not each.formula}
        values = _values_at(reporting[slug], measures, moment) if slug in reporting else ()
        found[slug] = readings_from(plan, slug, values)
    return found


def _values_at(
    facility_id: int, measures: dict[str, ResolvedMeasure], moment: datetime
) -> Iterator[MeasureValue]:
    for report, slugs in MeasureReport.latest_of(facility_id, measures, moment):
        for slug in slugs:
            if is_of_type(measures[slug], report.values[slug]):
                yield _as_stored(measures[slug], report, moment)


def _as_stored(measure: ResolvedMeasure, report: MeasureReport, moment: datetime) -> MeasureValue:
    """Make the row, never saved, that held a reported value at an instant."""
    value = report.values[measure.slug]
    stale_since = report.stale_since(measure.slug)
    return MeasureValue(
        slug=measure.slug,
        type=stored_type(measure),
        number=value if measure.is_numeric else None,
        text="" if measure.is_numeric else value,
        inputs=report.inputs.get(measure.slug),
        time=report.time,
        stale=stale_since is not None and stale_since <= moment,
    )
