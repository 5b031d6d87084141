"""Measures for the standard feeds: those that the plan defines and the caller may see."""

from typing import Any

from diversion.actions.timekeeping import Standing
from diversion.measures.board import readings_at
from diversion.measures.schemas import MeasureReading
from diversion.measures.visibility import Visibility

COLUMN_SUFFIXES = ("", ":time", ":band", ":stale")


class FeedMeasures:
    """A region's readings, as one caller's feed has them."""

    def __init__(self, standing: Standing, visibility: Visibility) -> None:
        self.plan = standing.version.plan
        self.visibility = visibility
        self.readings = readings_at(standing)
        self.slugs = [
            measure.slug
            for measure in self.plan.measures
            if measure.slug not in visibility.hidden or visibility.own
        ]

    @property
    def columns(self) -> list[str]:
        """Name four columns for each measure. No slug or other column has a colon."""
        return [f"measure:{slug}{suffix}" for slug in self.slugs for suffix in COLUMN_SUFFIXES]

    def of(self, facility: str) -> dict[str, MeasureReading]:
        """List a facility's measures that have a value."""
        readings = self.visibility.readings(facility, self.readings.get(facility, {}))
        return {
            slug: readings[slug]
            for slug in self.slugs
            if slug in readings and readings[slug].value is not None
        }

    def cells(self, facility: str) -> dict[str, Any]:
        """Fill in a facility's columns. One that is not reported is null, which is not zero."""
        readings = self.of(facility)
        cells: list[Any] = []
        for slug in self.slugs:
            if reading := readings.get(slug):
                cells += [reading.value, _time_of(reading), reading.band, reading.stale]
            else:
                cells += [None] * len(COLUMN_SUFFIXES)
        return dict(zip(self.columns, cells, strict=True))

    def sentences(self, facility: str) -> list[str]:
        """Put a facility's measures in words, except its bed counts, which have a place."""
        return [
            f"{self.plan.measure[slug].name}: {reading.text}"
            + (f" ({reading.band})" if reading.band else "")
            + f", reported {_time_of(reading)}"
            + (", now stale" if reading.stale else "")
            for slug, reading in self.of(facility).items()
            if not self.plan.measure[slug].is_bed_count
        ]


def _time_of(reading: MeasureReading) -> str | None:
    return reading.time.isoformat("T", "seconds") if reading.time else None
