"""A measure as a plan defines it."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from diversion.measures.formulas import parse_formula
from diversion.policy.values import Colour, Length
from regions.parts import DISTINCT, EITHER_SPELLING, FacilityRefs, Name, Part, Slug, Text
from regions.roles import Role

LARGEST_NUMBER = 10**9
MOST_DECIMALS = 6
MeasureType = Literal["number", "choice", "text", "date", "nedocs", "formula"]
NUMERIC_TYPES = ("number", "nedocs", "formula")
TotalKind = Literal["sum", "average", "none"]
Bound = Annotated[float, Field(ge=-LARGEST_NUMBER, le=LARGEST_NUMBER)]
KEYS_BY_TYPE = {
    "choices": ("choice",),
    "formula": ("formula",),
    "capped": ("nedocs",),
    "decimals": ("number", "formula"),
    "unit": ("number", "formula"),
    "total": NUMERIC_TYPES,
    "plausible_min": (*NUMERIC_TYPES, "date"),
    "plausible_max": (*NUMERIC_TYPES, "date"),
}
"""The keys that only some types of measure have."""


def _parsable(text: str) -> str:
    if text:
        parse_formula(text)
    return text


class Band(Part):
    name: Name
    """The word that is shown with the color."""
    colour: Annotated[Literal["green", Colour], EITHER_SPELLING]
    """Green means that all is well, and is drawn quietly."""
    at_least: Bound | None = None
    """For a number: where the band starts. It ends where the next starts. The first may be open.
    For a date: in days after the day of the report."""
    answers: Annotated[tuple[Name, ...], DISTINCT] = ()
    """For a choice or a text: the answers that are in the band."""


class Measure(Part):
    slug: Slug
    name: Name
    type: MeasureType = "number"
    description: Text = ""
    """What is to be reported."""
    unit: Name | None = None
    """Shown after the number, such as min or %."""
    choices: Annotated[tuple[Name, ...], DISTINCT] = ()
    formula: Annotated[Text, AfterValidator(_parsable)] = ""
    """Arithmetic on other measures' short IDs, such as 100 * census / ed-beds."""
    capped: bool = True
    """Count at most two ventilated patients, and hold the score to 0-200."""
    decimals: int | None = Field(None, ge=0, le=MOST_DECIMALS)
    """The decimal places that a number may have, or that a formula is rounded to (usually 2)."""
    plausible_min: Bound | None = None
    """A lower value must be confirmed. Usually 0 for a number. For a date: days from today."""
    plausible_max: Bound | None = None
    """A higher value must be confirmed. A formula outside its range shows no value."""
    bands: Annotated[tuple[Band, ...], Field(max_length=20)] = ()
    """From lowest to highest. With none, NEDOCS has its usual six."""
    stale_after: Length | None = None
    """An older value is marked stale, left out of totals and asked for again."""
    total: TotalKind | None = None
    """Usually a sum for a number, and an average for NEDOCS or a formula."""
    roles: Annotated[tuple[Role, ...], DISTINCT] = ()
    """Who sees it. With none, everyone signed in. Admins do, and a hospital sees its own."""
    facilities: FacilityRefs = ()
    """Who reports it. With none, every facility on the board, or for NEDOCS every ED."""
    eds_only: bool = False
    """With no facilities listed: whether only emergency departments report it."""
    shown_on_board: bool = True
    """Whether it has a column on the board and the wall."""

    @property
    def is_numeric(self) -> bool:
        return self.type in NUMERIC_TYPES

    @property
    def inputs(self) -> list[str]:
        """List the measures that its formula uses."""
        return parse_formula(self.formula).inputs if self.formula else []

    @model_validator(mode="after")
    def _keys_suit_the_type(self) -> Self:
        for key, types in KEYS_BY_TYPE.items():
            if self.type not in types and getattr(self, key) != Measure.model_fields[key].default:
                raise ValueError(f'A measure of the type {self.type} has no "{key}".')
        if self.type == "choice" and not self.choices:
            raise ValueError("A measure of the type choice needs choices.")
        if self.type == "formula" and not self.inputs:
            raise ValueError("A measure of the type formula needs a formula that names a measure.")
        low, high = self.plausible_min, self.plausible_max
        if low is None and self.type == "number":
            low = 0
        if low is not None and high is not None and low > high:
            raise ValueError("The lowest plausible value is above the highest.")
        return self

    @model_validator(mode="after")
    def _bands_are_sound(self) -> Self:
        names = [band.name for band in self.bands]
        if len(set(names)) < len(names):
            raise ValueError("Two bands have the same name.")
        if self.type in ("choice", "text"):
            self._check_bands_of_answers()
        else:
            self._check_bands_of_numbers()
        return self

    def _check_bands_of_answers(self) -> None:
        taken: set[str] = set()
        for band in self.bands:
            if band.at_least is not None or not band.answers:
                raise ValueError(f'The band "{band.name}" needs answers, and no starting number.')
            for answer in band.answers:
                if self.type == "choice" and answer not in self.choices:
                    raise ValueError(f'The band "{band.name}" has "{answer}", which is no choice.')
                if answer.casefold() in taken:
                    raise ValueError(f'"{answer}" is in two bands.')
                taken.add(answer.casefold())

    def _check_bands_of_numbers(self) -> None:
        for band in self.bands:
            if band.answers:
                raise ValueError(f'The band "{band.name}" needs a starting number, not answers.')
        for lower, upper in pairwise(self.bands):
            if upper.at_least is None:
                raise ValueError(f'The band "{upper.name}" needs the number at which it starts.')
            if lower.at_least is not None and upper.at_least <= lower.at_least:
                raise ValueError(f'"{upper.name}" must start above "{lower.name}".')
