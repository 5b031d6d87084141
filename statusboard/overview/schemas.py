"""The overview as JSON. These models are also its OpenAPI schema."""

from datetime import datetime
from typing import Literal

from diversion.board.shapes import Ambulances, Fault, RunningCondition, Shape
from diversion.measures.schemas import MeasureTotal
from statusboard.overview.board import EdCounts, RegionCounts


class Headline(Shape):
    """An open incident or a running announcement."""

    number: int
    title: str
    drill: bool


class NamedTotal(MeasureTotal):
    slug: str
    name: str
    unit: str | None
    total: Literal["sum", "average"]


class RegionSummary(RegionCounts):
    revision: int
    faults: list[Fault]
    conditions: list[RunningCondition]
    incidents: list[Headline]
    announcements: list[Headline]
    measures: list[NamedTotal]
    """The totals of the board's columns that the caller may see, bed counts among them."""


class RegionProblem(Shape):
    code: Literal["two-factor", "unreadable", "fault"]
    message: str


class OverviewRegion(Shape):
    slug: str
    name: str
    time_zone: str
    role: str
    url: str
    """The path of its board."""
    problem: RegionProblem | None = None
    """Why it is left out of the totals. Null if it counts."""
    summary: RegionSummary | None = None
    """Null if it could not be read. With a fault it is there, but may be wrong."""


class CombinedMeasure(Shape):
    """A measure that several regions sum, under the same slug, name and unit."""

    slug: str
    name: str
    unit: str | None
    value: int | float | None
    """Null if no facility has a value that counts."""
    reporting: int
    stale: int
    expected: int
    regions: list[str]


class OverviewTotals(Shape):
    regions: list[str]
    """The regions that are counted."""
    left_out: list[str]
    """The regions that have a problem."""
    eds: EdCounts
    ambulances: Ambulances
    incidents: int
    """Those that are open, without drills."""
    measures: list[CombinedMeasure]


class Overview(Shape):
    time: datetime
    """It holds every change that was committed by then."""
    regions: list[OverviewRegion]
    """By name."""
    totals: OverviewTotals | None
    """Null if no region can be counted."""
