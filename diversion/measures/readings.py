"""From stored values to what is shown: bands, formulas and totals."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from fractions import Fraction
from math import fsum

from django.db.models import F

from diversion.measures.catalog import ResolvedMeasure
from diversion.measures.definitions import LARGEST_NUMBER, MOST_DECIMALS
from diversion.measures.formulas import ZeroDivisorError, parse_formula
from diversion.measures.models import BEDS, MeasureValue
from diversion.measures.schemas import MeasureReading, MeasureTotal
from diversion.measures.values import Value, band_of, format_value, implausibility, rounded
from diversion.policy.plan import Plan
from regions.names import join

AVERAGE_DECIMALS = 1
Readings = dict[str, MeasureReading]
"""One facility's, by the measure's slug."""


def stored_type(measure: ResolvedMeasure) -> str:
    return BEDS if measure.is_bed_count else measure.type


def still_applies(plan: Plan, facility: str, row: MeasureValue) -> bool:
    """Whether the plan still has the measure that a stored value was reported for."""
    measure = plan.measures_at.get(facility, {}).get(row.slug)
    if measure is None or row.type != stored_type(measure):
        return False
    return measure.type != "choice" or row.text in measure.choices


def load_readings(region_id: int, plan: Plan, facilities: Iterable[str]) -> dict[str, Readings]:
    """Read some facilities' values from the database, in one query."""
    slugs = list(facilities)
    rows = defaultdict(list)
    stored = MeasureValue.objects.filter(facility__region_id=region_id, facility__slug__in=slugs)
    for row in stored.annotate(facility_slug=F("facility__slug")):
        rows[row.facility_slug].append(row)
    return {slug: readings_from(plan, slug, rows[slug]) for slug in slugs}


def readings_from(plan: Plan, facility: str, rows: Iterable[MeasureValue]) -> Readings:
    """Make a facility's readings from its stored values, and work out its formulas."""
    readings = {}
    for row in rows:
        if still_applies(plan, facility, row):
            reading = reading_of(plan, plan.measure[row.slug], row.value, row.time)
            reading.stale = row.stale
            reading.inputs = row.inputs
            readings[row.slug] = reading
    for slug in plan.formula_order:
        if slug in plan.measures_at.get(facility, ()):
            readings[slug] = _calculate(plan, plan.measure[slug], readings)
    return readings


def reading_of(
    plan: Plan, measure: ResolvedMeasure, value: Value, time: datetime
) -> MeasureReading:
    local_time = time.astimezone(plan.zone)
    band = band_of(measure, value, local_time.date())
    return MeasureReading(
        value=value,
        time=local_time,
        text=format_value(measure, value),
        band=band.name if band else None,
        colour=band.colour if band else None,
    )


def _calculate(plan: Plan, measure: ResolvedMeasure, readings: Readings) -> MeasureReading:
    """Work out a formula, or say why it has no value. It is as old as its oldest input."""
    formula = parse_formula(measure.formula)
    values: dict[str, float] = {}
    times = []
    for slug in formula.inputs:
        reading = readings.get(slug)
        if reading and reading.time and isinstance(reading.value, int | float):
            values[slug] = reading.value
            times.append(reading.time)
    if missing := [slug for slug in formula.inputs if slug not in values]:
        return _no_value(" ".join(_why_missing(plan.measure[slug]) for slug in missing))
    try:
        result = formula.evaluate(values)
    except ZeroDivisorError as error:
        names = join(plan.measure[slug].name for slug in error.inputs)
        return _no_value(f"It divides by zero ({names})." if names else "It divides by zero.")
    if abs(result) > LARGEST_NUMBER:
        return _no_value("The result is too large to show.")
    value = rounded(result, measure.decimals or 0)
    oldest = min(times, key=datetime.timestamp)
    if doubt := implausibility(measure, value, oldest.date()):
        return _no_value(doubt)
    reading = reading_of(plan, measure, value, oldest)
    reading.stale = any(readings[slug].stale for slug in formula.inputs)
    return reading


def _why_missing(measure: ResolvedMeasure) -> str:
    return f"{measure.name} {'has no value' if measure.formula else 'is not reported'}."


def _no_value(reason: str) -> MeasureReading:
    return MeasureReading(value=None, time=None, text=reason)


def total_of(measure: ResolvedMeasure, readings: list[MeasureReading | None]) -> MeasureTotal:
    """Total a measure, given each facility's reading, or None where there is none."""
    given = [reading for reading in readings if reading and reading.value is not None]
    fresh = [reading for reading in given if not reading.stale]
    numbers = [reading.value for reading in fresh if isinstance(reading.value, int | float)]
    value = None
    if numbers and measure.total == "sum":
        value = rounded(Fraction(fsum(numbers)), MOST_DECIMALS)
    elif numbers and measure.total == "average":
        decimals = 0 if measure.type == "nedocs" else measure.decimals or AVERAGE_DECIMALS
        value = rounded(Fraction(fsum(numbers)) / len(numbers), decimals)
    times = [reading.time for reading in fresh if reading.time]
    return MeasureTotal(
        value=value,
        text="" if value is None else format_value(measure, value),
        reporting=len(fresh),
        stale=len(given) - len(fresh),
        expected=len(readings),
        oldest=min(times, key=datetime.timestamp, default=None),
    )
