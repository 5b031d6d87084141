"""Measures as JSON. These models are also their OpenAPI schema."""

from datetime import datetime

from diversion.board.shapes import Shape
from diversion.measures.definitions import MeasureType, TotalKind
from diversion.measures.values import Value


class MeasureBand(Shape):
    name: str
    colour: str
    at_least: float | None
    answers: list[str]


class MeasureDefinition(Shape):
    slug: str
    name: str
    type: MeasureType
    description: str
    unit: str | None
    choices: list[str]
    formula: str
    inputs: list[str]
    """The measures that its formula names."""
    decimals: int | None
    plausible_min: float | None
    plausible_max: float | None
    bands: list[MeasureBand]
    stale_after_minutes: float | None
    total: TotalKind
    roles: list[str]
    """Who sees every facility's value, besides admins. Empty if everyone does."""
    facilities: list[str] | None
    """Who reports it. Null if it is every facility on the board."""
    shown_on_board: bool
    is_bed_count: bool


class MeasureReading(Shape):
    value: Value | None
    """Null only for a formula that cannot be worked out."""
    time: datetime | None
    """When it was reported. For a formula, when its oldest input was."""
    text: str
    """The value as people read it, with its unit. With no value, the reason why."""
    band: str | None = None
    colour: str | None = None
    stale: bool = False
    """Do not rely on a stale value, nor on its band."""
    inputs: dict[str, float] | None = None
    """The answers behind a NEDOCS score."""


class MeasureTotal(Shape):
    value: int | float | None
    """The sum or the average of the values that count. Null if none does."""
    text: str
    reporting: int
    """How many values count. Stale ones do not, nor do a closed hospital's beds."""
    stale: int
    expected: int
    """How many facilities' values would count, if all were reported and fresh."""
    oldest: datetime | None


class BoardMeasures(Shape):
    measures: list[MeasureDefinition]
    """Those that the caller may see, bed categories and prerequisites' reports among them."""
    measure_totals: dict[str, MeasureTotal]


class FacilityMeasures(Shape):
    measures: dict[str, MeasureReading]
    """A measure that it has not reported is left out."""


class HistoryPoint(Shape):
    time: datetime
    value: Value | None
    """Null if it was withdrawn, or if a formula had no value."""
    text: str
    band: str | None
    colour: str | None
    stale_since: datetime | None
    """When it was marked stale, if it was before the next report."""
    actor: str | None
    inputs: dict[str, float] | None


class MeasureHistory(Shape):
    measure: MeasureDefinition
    start: datetime
    end: datetime
    before: HistoryPoint | None
    """The last report before the start, if there is one from the week before."""
    points: list[HistoryPoint]
    """Oldest first. A system's reports are all kept for 48 hours, and then about one an hour."""
