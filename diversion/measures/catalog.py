"""Every measure of a plan: those it defines, its bed categories and its prerequisites' reports."""

from __future__ import annotations

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from typing import TYPE_CHECKING, Any

from diversion.measures.definitions import Band, Measure, TotalKind
from diversion.measures.formulas import parse_formula
from diversion.measures.nedocs import USUAL_BANDS
from diversion.policy.polling import BedCategory
from diversion.policy.rules.prerequisite import Prerequisite
from diversion.policy.vocabulary import FormField
from regions.names import join, suggest
from regions.parts import FacilityKind
from regions.roles import Role

if TYPE_CHECKING:
    from diversion.policy.plan import Plan
    from diversion.policy.planfile.contradictions import Fault

CONFIRMED = "Yes"
"""The one choice of a report that is a box to check."""
REPORT_SUFFIX = "_report"
"""Ends the slug of a report whose field has the slug of a bed category. No other slug can."""
TYPE_OF_FIELD = {
    "number": "number",
    "choice": "choice",
    "confirmation": "choice",
    "text": "text",
    "paragraph": "text",
}
USUAL_TOTALS: dict[str, TotalKind] = {"number": "sum", "nedocs": "average", "formula": "average"}
FORMULA_DECIMALS = 2


class ResolvedMeasure(Measure):
    """A measure with its defaults filled in. `facilities` lists all that report it."""

    is_bed_count: bool = False
    report_field: FormField | None = None
    """The question that it answers, if a prerequisite keeps it as a report."""

    def is_seen_by(self, role: Role) -> bool:
        """Whether a role sees every facility's value."""
        return not self.roles or role in self.roles or role is Role.ADMIN


def facilities_with_beds(plan: Plan) -> list[str]:
    kinds = FacilityKind.EMERGENCY_DEPARTMENT, FacilityKind.HOSPITAL
    return [facility.slug for facility in plan.facilities if facility.kind in kinds]


def report_fields(plan: Plan) -> dict[str, FormField]:
    """List the fields that prerequisites keep, by the slugs of their measures."""
    beds = {category.slug for category in plan.bed_categories}
    kept = {report.field for rule in plan.rules_of(Prerequisite) for report in rule.reports}
    fields = [field for field in plan.fields if field.slug in kept]
    return {field.slug + (REPORT_SUFFIX if field.slug in beds else ""): field for field in fields}


def resolve_measures(plan: Plan) -> dict[str, ResolvedMeasure]:
    """List all of a plan's measures, by slug.

    A measure with the slug of a bed category or of a report is that same value, and refines it.
    """
    entries = {measure.slug: _defined(plan, measure) for measure in plan.measures}
    for slug in formula_order(plan):
        _inherit_roles(entries, slug)
    for category in plan.bed_categories:
        entries[category.slug] = _as_bed_count(plan, category, entries.get(category.slug))
    for slug, field in report_fields(plan).items():
        entries[slug] = _as_report(plan, slug, field, entries.get(slug))
    for slug in formula_order(plan):
        _narrow_to_inputs(entries, slug)
    for slug in reversed(formula_order(plan)):
        _tighten_inputs(entries, slug)
    return {slug: _with_defaults(entry) for slug, entry in entries.items()}


def formula_order(plan: Plan) -> list[str]:
    """List the formulas, each after those that it uses. Raises CycleError."""
    formulas = {measure.slug: measure.inputs for measure in plan.measures if measure.formula}
    return [slug for slug in TopologicalSorter(formulas).static_order() if slug in formulas]


def _defined(plan: Plan, measure: Measure) -> dict[str, Any]:
    is_for_eds = measure.eds_only or measure.type == "nedocs"
    usual = plan.departments if is_for_eds else plan.board_facilities
    return dict(measure) | {"facilities": measure.facilities or usual}


def _as_bed_count(
    plan: Plan, category: BedCategory, defined: dict[str, Any] | None
) -> dict[str, Any]:
    entry = defined or category.model_dump(
        include={"slug", "name", "description", "shown_on_board"}
    )
    return entry | {
        "is_bed_count": True,
        "total": "sum",
        "decimals": 0,
        "plausible_max": category.plausible,
        "facilities": plan.departments if category.eds_only else tuple(facilities_with_beds(plan)),
    }


def _as_report(
    plan: Plan, slug: str, field: FormField, defined: dict[str, Any] | None
) -> dict[str, Any]:
    entry = defined or {
        "slug": slug,
        "name": field.label,
        "type": TYPE_OF_FIELD[field.type],
        "shown_on_board": False,
        # A wall gets no answers to forms, since they can be people's names.
        "roles": tuple(role for role in Role if role is not Role.DISPLAY),
    }
    return entry | {
        "report_field": field,
        "choices": (CONFIRMED,) if field.type == "confirmation" else field.choices,
        "decimals": 0 if field.type == "number" else None,
        "facilities": plan.board_facilities,
    }


def _inherit_roles(entries: dict[str, dict[str, Any]], slug: str) -> None:
    """Limit a formula that names no roles to those that see all its inputs, which it gives away."""
    inputs = parse_formula(entries[slug]["formula"]).inputs
    limits = [entries[name]["roles"] for name in inputs if entries.get(name, {}).get("roles")]
    if limits and not entries[slug]["roles"]:
        common = tuple(role for role in Role if all(role in roles for roles in limits))
        entries[slug]["roles"] = common or (Role.ADMIN,)


def _narrow_to_inputs(entries: dict[str, dict[str, Any]], slug: str) -> None:
    """Take a formula from the facilities that cannot report one of its inputs."""
    for name in parse_formula(entries[slug]["formula"]).inputs:
        reporting = set(entries[name]["facilities"])
        entries[slug]["facilities"] = tuple(
            f for f in entries[slug]["facilities"] if f in reporting
        )


def _tighten_inputs(entries: dict[str, dict[str, Any]], slug: str) -> None:
    """Have a formula's inputs go stale as soon as it is to, since only they are reported."""
    limit = entries[slug]["stale_after"]
    if limit is None:
        return
    for name in parse_formula(entries[slug]["formula"]).inputs:
        entries[name]["stale_after"] = min(entries[name].get("stale_after") or limit, limit)


def _with_defaults(entry: dict[str, Any]) -> ResolvedMeasure:
    measure = ResolvedMeasure.model_construct(**entry)
    defaults: dict[str, Any] = {"total": measure.total or USUAL_TOTALS.get(measure.type, "none")}
    if measure.type == "number" and measure.plausible_min is None:
        defaults["plausible_min"] = 0
    if measure.type == "formula" and measure.decimals is None:
        defaults["decimals"] = FORMULA_DECIMALS
    if measure.type == "nedocs":
        defaults["bands"] = measure.bands or tuple(map(Band.model_validate, USUAL_BANDS))
    return measure.model_copy(update=defaults)


def measure_faults(plan: Plan) -> Iterator[Fault]:
    """Find the measures that contradict each other, a bed category or a report."""
    beds = {category.slug for category in plan.bed_categories}
    reports = report_fields(plan)
    types = {slug: TYPE_OF_FIELD[field.type] for slug, field in reports.items()}
    types |= dict.fromkeys(beds, "number")
    for position, measure in enumerate(plan.measures):
        if measure.slug in types:
            source = "bed category" if measure.slug in beds else "prerequisite's report"
            for text in _refinement_faults(measure, source, types[measure.slug], reports):
                yield ("measures", position), text
    yield from _namesakes(plan)
    types |= {measure.slug: measure.type for measure in plan.measures}
    for position, measure in enumerate(plan.measures):
        for text in _input_faults(measure, types):
            yield ("measures", position, "formula"), text
    try:
        formula_order(plan)
    except CycleError as error:
        cycle = list(dict.fromkeys(error.args[1]))
        position = next(n for n, measure in enumerate(plan.measures) if measure.slug in cycle)
        names = join(f'"{slug}"' for slug in cycle)
        yield ("measures", position, "formula"), f"A formula cannot depend on itself: {names}."


def _namesakes(plan: Plan) -> Iterator[Fault]:
    """Find the measures that have an earlier one's name, so that a nurse could mix them up."""
    slugs: dict[str, str] = {}
    for position, measure in enumerate(plan.measures):
        other = slugs.setdefault(" ".join(measure.name.casefold().split()), measure.slug)
        if other != measure.slug:
            yield ("measures", position, "name"), f'"{other}" has this name already.'


def _refinement_faults(
    measure: Measure, source: str, needed_type: str, reports: dict[str, FormField]
) -> Iterator[str]:
    because = f"It has the slug of a {source}, and is that same value, so"
    field = reports.get(measure.slug)
    if measure.type != needed_type:
        yield f"{because} its type must be {needed_type}."
    elif field and field.type == "choice" and set(field.choices) != set(measure.choices):
        yield f"{because} its choices must be {join(field.choices)}."
    if measure.roles or measure.facilities or measure.eds_only:
        yield f"{because} it cannot be limited to some roles or facilities."
    if field is None and measure.total not in (None, "sum"):
        yield f"{because} its total is a sum."
    if field is None and measure.plausible_max is not None:
        yield f"{because} its highest plausible value is set there."


def _input_faults(measure: Measure, types: dict[str, str]) -> Iterator[str]:
    for slug in measure.inputs:
        if slug not in types:
            is_subtraction = any(part in types for part in slug.split("-"))
            hint = "Put spaces around a minus sign." if is_subtraction else suggest(slug, types)
            yield f'There is no measure "{slug}". {hint}'
        elif types[slug] not in USUAL_TOTALS:
            yield f'"{slug}" is not a number, so a formula cannot use it.'
