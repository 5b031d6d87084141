"""Measures' part of the board. A change to one facility's values reads only that facility again."""

from collections.abc import Collection
from typing import NamedTuple
from uuid import UUID

from diversion.actions.timekeeping import Standing
from diversion.board.document import Document, once_per_revision, served_tag
from diversion.measures.catalog import ResolvedMeasure
from diversion.measures.models import MeasureTracker
from diversion.measures.readings import Readings, load_readings, total_of
from diversion.measures.schemas import (
    BoardMeasures,
    FacilityMeasures,
    MeasureDefinition,
    MeasureTotal,
)
from diversion.policy.availability import availability
from diversion.policy.plan import Plan
from diversion.policy.state import State


class _Cached(NamedTuple):
    """One facility's readings, as of a stamp."""

    stamp: UUID | None
    readings: Readings
    document: Document


class _CachedRegion(NamedTuple):
    plan: Plan
    stamp: UUID | None
    facilities: dict[str, _Cached]


_regions: dict[int, _CachedRegion] = {}


def _cached(region_id: int, plan: Plan, stamp: UUID | None) -> dict[str, _Cached]:
    """Get every facility's readings. With the region's stamp, no query is made if it is known."""
    if not plan.measure:
        return {}
    region = _regions.get(region_id)
    if region is None or region.plan is not plan:
        region = _CachedRegion(plan, None, {})
    if stamp and stamp == region.stamp:
        return region.facilities
    # The stamps are read first, so that values are never older than the stamp they are kept under.
    trackers = MeasureTracker.objects.filter(facility__region_id=region_id)
    stamps = dict(trackers.values_list("facility__slug", "stamp"))
    facilities = dict(region.facilities)
    changed = [
        slug
        for slug in plan.measures_at
        if slug not in facilities or facilities[slug].stamp != stamps.get(slug)
    ]
    for slug, readings in load_readings(region_id, plan, changed).items():
        document = FacilityMeasures(measures=readings).model_dump(mode="json")
        facilities[slug] = _Cached(stamps.get(slug), readings, document)
    _regions[region_id] = _CachedRegion(plan, stamp, facilities)
    return facilities


def region_readings(region_id: int, plan: Plan, stamp: UUID | None = None) -> dict[str, Readings]:
    """Get the readings of each facility that has measures. Callers must not change them."""
    return {slug: entry.readings for slug, entry in _cached(region_id, plan, stamp).items()}


def readings_at(standing: Standing) -> dict[str, Readings]:
    row = standing.row
    return region_readings(row.region_id, standing.version.plan, row.measures_stamp)


def with_measures(standing: Standing, rows: list[Document]) -> list[Document]:
    """Add its readings to each facility's row, so that a change carries only that facility's."""
    cached = _cached(standing.row.region_id, standing.version.plan, standing.row.measures_stamp)
    return [
        row | (cached[row["slug"]].document if row["slug"] in cached else {"measures": {}})
        for row in rows
    ]


def definition_of(plan: Plan, measure: ResolvedMeasure) -> MeasureDefinition:
    is_everyone = set(measure.facilities) == set(plan.board_facilities)
    limit = measure.stale_after
    return MeasureDefinition.model_validate(
        measure.model_dump(mode="json")
        | {
            "inputs": measure.inputs,
            "facilities": None if is_everyone else measure.facilities,
            "stale_after_minutes": limit.total_seconds() / 60 if limit else None,
        }
    )


def total_for(
    plan: Plan,
    state: State,
    measure: ResolvedMeasure,
    readings: dict[str, Readings],
    facilities: Collection[str] | None = None,
) -> MeasureTotal:
    """Total a measure over a region or some of its facilities, without a closed hospital's beds."""
    counted = [slug for slug in measure.facilities if facilities is None or slug in facilities]
    if measure.is_bed_count:
        counted = [slug for slug in counted if not availability(plan, state, slug).is_closed]
    return total_of(measure, [readings[slug].get(measure.slug) for slug in counted])


def _build(standing: Standing) -> BoardMeasures:
    plan = standing.version.plan
    readings = readings_at(standing)
    return BoardMeasures(
        measures=[definition_of(plan, measure) for measure in plan.measure.values()],
        measure_totals={
            slug: total_for(plan, standing.state, measure, readings)
            for slug, measure in plan.measure.items()
        },
    )


measures_document = once_per_revision(_build, served_tag)
