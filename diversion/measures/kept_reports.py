"""Keeping the engine and the measures in step about the reports that prerequisites need.

The engine is pure, so it judges a request by the reports in its state. A report that comes with a
request is copied to its measure. A measure is copied to the state only when a request needs it,
since each copy is an event, and a hospital's system may post its census every minute.
"""

from __future__ import annotations

from datetime import UTC
from typing import TYPE_CHECKING

from diversion.measures.catalog import CONFIRMED, REPORT_SUFFIX, ResolvedMeasure
from diversion.measures.models import BEDS, MeasureValue
from diversion.measures.readings import load_readings
from diversion.measures.recording import record_values
from diversion.measures.values import Reported
from diversion.policy.plan import Plan
from diversion.policy.records import Answer, Report
from diversion.policy.state import State
from diversion.policy.vocabulary import FormField, is_given

if TYPE_CHECKING:
    from diversion.actions.ledger import Ledger, Signature

WITHDRAWN = ""


def _kept_measures(plan: Plan, facility: str) -> dict[str, ResolvedMeasure]:
    """List a facility's measures that are reports, by the slugs of their fields."""
    measures = plan.measures_at.get(facility, {}).values()
    return {measure.report_field.slug: measure for measure in measures if measure.report_field}


def _as_answer(field: FormField, value: int | float | str) -> Answer:
    if field.type == "confirmation":
        return value == CONFIRMED
    return value if isinstance(value, str) else int(value)


def record_reports(ledger: Ledger, signature: Signature, reports: list[Report]) -> None:
    """Copy one facility's reports, which the engine has just logged, to their measures."""
    facility = reports[0].facility
    plan = ledger.version.plan
    measures = _kept_measures(plan, facility)
    readings = load_readings(ledger.row.region_id, plan, [facility])[facility]
    values = {}
    for report in reports:
        if report.field not in measures or not is_given(report.value):
            continue
        slug = measures[report.field].slug
        value = CONFIRMED if report.value is True else report.value
        known = readings.get(slug)
        known_time = known.time.timestamp() if known and known.time else float("-inf")
        is_same = known and (known_time, known.value) == (report.time.timestamp(), value)
        if known_time <= report.time.timestamp() and not is_same:
            values[slug] = Reported(value)
    if values:
        record_values(ledger, signature, facility, values, is_logged=True)


def unfiled_reports(region_id: int, plan: Plan, state: State, facility: str) -> list[Report]:
    """List a facility's measures that are newer than the engine's reports, as reports."""
    measures = _kept_measures(plan, facility)
    if not measures:
        return []
    readings = load_readings(region_id, plan, [facility])[facility]
    reports = []
    for field, measure in measures.items():
        reading = readings.get(measure.slug)
        if reading is None or reading.value is None or reading.time is None:
            continue
        answer = _as_answer(plan.field[field], reading.value)
        report = Report(facility, field, answer, reading.time.astimezone(UTC))
        filed = state.reports.get(report.key)
        if filed is None or (filed != report and filed.time <= report.time):
            reports.append(report)
    return reports


def with_latest_reports(region_id: int, plan: Plan, state: State, facility: str) -> State:
    """Return the state that a request of this facility would be judged in."""
    reports = unfiled_reports(region_id, plan, state, facility)
    if reports:
        state = state.copy()
        state.reports |= {report.key: report for report in reports}
    return state


def answers_on_file(region_id: int, facility: str, questions: list[FormField]) -> list[Report]:
    """List a facility's latest bed counts and reports, as answers to the questions for them."""
    rows = MeasureValue.objects.filter(facility__region_id=region_id, facility__slug=facility)
    answers = []
    for row in rows:
        for question in questions:
            if row.type == BEDS:
                is_asked = question.bed_category == row.slug
            else:
                is_asked = question.slug == row.slug.removesuffix(REPORT_SUFFIX)
            answer = _as_answer(question, row.value)
            if is_asked and not question.fault(answer):
                answers.append(Report(facility, question.slug, answer, row.time))
    return answers
