"""One measure's past at one facility."""

from datetime import datetime, timedelta

from diversion.board.rows import local
from diversion.measures.board import definition_of
from diversion.measures.catalog import ResolvedMeasure
from diversion.measures.models import MeasureReport
from diversion.measures.readings import reading_of
from diversion.measures.schemas import HistoryPoint, MeasureHistory
from diversion.measures.values import is_of_type
from diversion.policy.plan import Plan

LONGEST_PERIOD = timedelta(days=93)
LOOK_BACK = timedelta(days=7)


def measure_history(
    region_id: int,
    plan: Plan,
    facility: str,
    measure: ResolvedMeasure,
    start: datetime,
    end: datetime,
) -> MeasureHistory:
    """List a measure's reports in a period, with the bands that the present plan gives them."""
    reports = MeasureReport.objects.filter(
        facility__region_id=region_id, facility__slug=facility, values__has_key=measure.slug
    ).order_by("time", "pk")
    earlier = reports.filter(time__lt=start, time__gte=start - LOOK_BACK).last()
    return MeasureHistory(
        measure=definition_of(plan, measure),
        start=start.astimezone(plan.zone),
        end=end.astimezone(plan.zone),
        before=_point(plan, measure, earlier) if earlier else None,
        points=[
            _point(plan, measure, report)
            for report in reports.filter(time__range=(start, end)).iterator()
        ],
    )


def _point(plan: Plan, measure: ResolvedMeasure, report: MeasureReport) -> HistoryPoint:
    value = report.values[measure.slug]
    point = HistoryPoint(
        time=report.time.astimezone(plan.zone),
        value=value,
        text=str(value),
        band=None,
        colour=None,
        stale_since=local(plan, report.stale_since(measure.slug)),
        actor=report.actor or None,
        inputs=report.inputs.get(measure.slug),
    )
    if value is None:
        point.text = "No value" if measure.formula else "Withdrawn"
    elif is_of_type(measure, value):
        reading = reading_of(plan, measure, value, report.time)
        point.text = reading.text
        point.band = reading.band
        point.colour = reading.colour
    return point
