"""A plan's measures in words, for the page of rules."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

from diversion.measures.catalog import ResolvedMeasure
from diversion.measures.definitions import Band
from diversion.measures.visibility import Visibility
from diversion.policy.plan import Plan
from diversion.policy.values import say_length
from regions.names import join

MOST_NAMED = 5
TYPE_SENTENCES = {
    "number": "A number.",
    "text": "Text.",
    "date": "A date.",
    "nedocs": "The NEDOCS crowding score.",
}
BAND_SHAPES = {
    "green": "open",
    "yellow": "nobody",
    "orange": "some",
    "red": "most",
    "black": "all",
    "purple": "star",
    "blue": "held",
    "teal": "half",
    "pink": "chevron",
    "grey": "bars",
}
"""The shape that goes with each color, as the board draws it."""


class BandTerms(NamedTuple):
    band: Band
    shape: str
    values: str
    """The values that are in it, in words."""


class MeasureTerms(NamedTuple):
    measure: ResolvedMeasure
    sentences: str
    bands: list[BandTerms]


def measure_terms(plan: Plan, visibility: Visibility) -> list[MeasureTerms]:
    """Describe the measures that a reader sees, if only at their own facility."""
    return [
        MeasureTerms(measure, " ".join(_sentences(plan, measure)), _bands(measure))
        for measure in plan.measure.values()
        if measure.slug not in visibility.hidden or visibility.own.intersection(measure.facilities)
    ]


def _sentences(plan: Plan, measure: ResolvedMeasure) -> Iterator[str]:
    if measure.description:
        yield measure.description
    if measure.type == "formula":
        yield f"Calculated as {measure.formula}."
    elif measure.type == "choice":
        yield f"Answered with {join(measure.choices, 'or')}."
    else:
        yield TYPE_SENTENCES[measure.type]
    if measure.stale_after:
        yield f"It is stale after {say_length(measure.stale_after)}."
    if len(measure.facilities) <= MOST_NAMED and not set(measure.facilities) >= {*plan.departments}:
        yield f"Only for {plan.say_facilities(measure.facilities)}."
    if measure.roles:
        roles = join((role.label for role in measure.roles), "or")
        yield f"Seen by the facility itself, admins and those with the role {roles}."


def _bands(measure: ResolvedMeasure) -> list[BandTerms]:
    ends = [band.at_least for band in measure.bands[1:]]
    return [
        BandTerms(band, BAND_SHAPES[band.colour], _say_range(measure, band, end))
        for band, end in zip_longest(measure.bands, ends)
    ]


def _say_range(measure: ResolvedMeasure, band: Band, end: float | None) -> str:
    if band.answers:
        return "" if band.answers == (band.name,) else join(band.answers, "or")
    unit = "days after the report" if measure.type == "date" else measure.unit
    suffix = ""
    if unit:
        suffix = unit if unit == "%" else f" {unit}"
    if band.at_least is None:
        return "any value" if end is None else f"under {end:,.10g}{suffix}"
    if end is None:
        return f"{band.at_least:,.10g}{suffix} or more"
    return f"{band.at_least:,.10g} to under {end:,.10g}{suffix}"
