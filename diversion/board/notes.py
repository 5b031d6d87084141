"""Rows of the board with their comments and measures, now or at a past instant."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django.db.models import Max, Q

from diversion.actions.timekeeping import Standing
from diversion.board.corrections import corrected_events
from diversion.board.document import board_document
from diversion.board.log import events_of, timed_events_of
from diversion.board.rows import local
from diversion.board.shapes import FacilityRow
from diversion.comments import actions as comments
from diversion.comments.board import FacilityComment, with_comments
from diversion.measures.board import with_measures
from diversion.measures.catalog import ResolvedMeasure
from diversion.measures.models import MeasureReport, MeasureTracker, MeasureValue
from diversion.measures.readings import Readings, readings_from, stored_type
from diversion.measures.schemas import FacilityMeasures
from diversion.measures.values import BadValueError, parse_value
from diversion.measures.visibility import Visibility
from diversion.policy.plan import Plan


class FacilityWithNotes(FacilityRow, FacilityMeasures):
    comment: FacilityComment | None


def rows_with_notes(standing: Standing, visibility: Visibility) -> list[FacilityWithNotes]:
    """List the board's present rows, as one reader sees them."""
    rows = with_comments(standing, board_document(standing)["facilities"])
    seen = visibility.board({"facilities": with_measures(standing, rows)})
    return [FacilityWithNotes.model_validate(row) for row in seen["facilities"]]


def past_comments(region_id: int, plan: Plan, moment: datetime) -> dict[str, FacilityComment]:
    """Find the comment that each facility had at an instant, from the log."""
    by_then = Q(corrected__lte=moment)
    changes = timed_events_of(region_id).filter(by_then, kind__in=(comments.SET, comments.ENDED))
    latest = changes.order_by().values("scope").annotate(last=Max("revision")).values("last")
    standing = events_of(region_id).filter(revision__in=latest, kind=comments.SET)
    found = {}
    for event in corrected_events(standing):
        record = event.data["record"]
        until = datetime.fromisoformat(record["until"]) if record["until"] else None
        if until is None or until > moment:
            found[event.scope] = FacilityComment(
                text=record["text"], time=local(plan, event.time), until=local(plan, until)
            )
    return found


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
    """Go back through a facility's reports, to the last one of each measure."""
    reports = MeasureReport.objects.filter(facility_id=facility_id, time__lte=moment)
    newest_first = reports.order_by("-time", "-pk")
    wanted = set(measures)
    while wanted and (report := newest_first.filter(values__has_any_keys=sorted(wanted)).first()):
        for slug in sorted(wanted.intersection(report.values)):
            if _is_valid(measures[slug], report.values[slug]):
                yield _as_stored(measures[slug], report, moment)
        wanted.difference_update(report.values)


def _is_valid(measure: ResolvedMeasure, value: Any) -> bool:
    """Whether a value stands. It may be a withdrawal, or date from a measure of another type."""
    if measure.is_numeric:
        return isinstance(value, int | float)
    try:
        return isinstance(value, str) and parse_value(measure, value) is not None
    except BadValueError:
        return False


def _as_stored(measure: ResolvedMeasure, report: MeasureReport, moment: datetime) -> MeasureValue:
    """Make the row, never saved, that held a reported value at an instant."""
    value = report.values[measure.slug]
    return MeasureValue(
        slug=measure.slug,
        type=stored_type(measure),
        number=value if measure.is_numeric else None,
        text="" if measure.is_numeric else value,
        inputs=report.inputs.get(measure.slug),
        time=report.time,
        stale=measure.stale_after is not None and report.time + measure.stale_after <= moment,
    )
