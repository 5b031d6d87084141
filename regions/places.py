"""Keeping the facility and sector tables in step with the plan."""

from collections.abc import Sequence

from regions.models import Region
from regions.parts import FacilityEntry, SectorEntry

COPIED = {"name", "kind", "capabilities", "aliases", "latitude", "longitude"}


def sync_places(
    region: Region, facilities: Sequence[FacilityEntry], sectors: Sequence[SectorEntry]
) -> None:
    """What the plan no longer has is retired, not deleted, since history refers to it."""
    region.facilities.update(retired=True)
    region.sectors.update(retired=True)
    rows = {}
    for position, entry in enumerate(facilities):
        values = entry.model_dump(mode="json", include=COPIED)
        values |= {"phone": entry.phone or "", "position": position, "retired": False}
        rows[entry.slug], _ = region.facilities.update_or_create(slug=entry.slug, defaults=values)
    for position, sector in enumerate(sectors):
        values = {"name": sector.name, "position": position, "retired": False}
        row, _ = region.sectors.update_or_create(slug=sector.slug, defaults=values)
        row.members.set(rows[slug] for slug in sector.members)
        row.listed.set(rows[slug] for slug in sector.listed)
