"""A draft's measures: each in words, and what its formulas can use.

A draft's formula may name a measure that does not exist, so nothing here resolves the measures.
"""

from diversion.measures.catalog import report_fields
from diversion.measures.definitions import Band, Measure
from diversion.planning import wording
from diversion.policy.plan import Plan
from diversion.policy.values import say_length
from regions.names import join


def formula_inputs(plan: Plan) -> dict[str, str]:
    """Name the values that a formula can use, by slug."""
    names = {measure.slug: measure.name for measure in plan.measures if measure.is_numeric}
    for category in plan.bed_categories:
        names.setdefault(category.slug, category.name)
    for slug, field in report_fields(plan).items():
        if field.type == "number":
            names.setdefault(slug, field.label)
    return names


def slug_to_refine(plan: Plan, name: str) -> str | None:
    """Find the bed category or the report that a new measure of this name is meant to be."""
    names = {category.slug: category.name for category in plan.bed_categories}
    for field in report_fields(plan).values():
        names.setdefault(field.slug, field.label)
    defined = {measure.slug for measure in plan.measures}
    wanted = name.strip().casefold()
    return next((s for s in names if s not in defined and names[s].casefold() == wanted), None)


def formulas_left_short(old: Plan, new: Plan) -> list[Measure]:
    """List the formulas that use a value which the new plan no longer has."""
    lost = formula_inputs(old).keys() - formula_inputs(new).keys()
    return [measure for measure in new.measures if lost.intersection(measure.inputs)]


def plain_number(number: float) -> str:
    return str(number).removesuffix(".0")


def describe_band(band: Band) -> str:
    """Put a band in words, such as "Full (yellow) from 90"."""
    words = f"{band.name} ({wording.say_value('colour', band.colour).lower()})"
    if band.at_least is not None:
        return f"{words} from {plain_number(band.at_least)}"
    return f"{words} for {join(band.answers, 'or')}" if band.answers else words


def describe_measure(plan: Plan, measure: Measure) -> str:
    """Say what a measure is, who reports it, how it is colored and who sees it."""
    sentences = [_describe_value(measure)]
    if any(category.slug == measure.slug for category in plan.bed_categories):
        sentences.append("It is the same value as the bed category.")
    elif measure.slug in report_fields(plan):
        sentences.append("It is the same value as the report that a request needs.")
    if measure.facilities:
        names = [plan.facility[s].label if s in plan.facility else s for s in measure.facilities]
        sentences.append(f"Only for {join(names)}.")
    elif measure.eds_only:
        sentences.append("Only for EDs.")
    if measure.bands:
        sentences.append(f"Bands: {', '.join(map(describe_band, measure.bands))}.")
    elif measure.type == "nedocs":
        sentences.append("It has the usual six bands.")
    if measure.stale_after:
        sentences.append(f"It goes stale after {say_length(measure.stale_after)}.")
    if measure.roles:
        roles = join([wording.say_value("roles", role).lower() for role in measure.roles])
        sentences.append(f"Besides admins and the facility itself, it is seen only by: {roles}.")
    if not measure.shown_on_board:
        sentences.append("It has no column on the board.")
    return " ".join(sentences)


def _describe_value(measure: Measure) -> str:
    unit = f", in {measure.unit}" if measure.unit else ""
    match measure.type:
        case "number":
            return f"A {'whole number' if measure.decimals == 0 else 'number'}{unit}."
        case "choice":
            return f"A choice of {join(measure.choices, 'or')}."
        case "text":
            return "A line of text."
        case "date":
            return "A date."
        case "nedocs":
            limits = "" if measure.capped else ", without its usual limits"
            return f"The NEDOCS crowding score, from seven answers{limits}."
        case "formula":
            return f"Calculated as {measure.formula}{unit}."
