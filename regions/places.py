"""Keeping the facility and sector tables in step with the plan."""

from collections.abc import Sequence

from regions.models import Facility, Region
from regions.parts import FacilityEntry, FacilityKind, NeighbourEntry, SectorEntry

COPIED = {"name", "kind", "capabilities", "aliases", "latitude", "longitude"}


def sync_places(
    region: Region,
    facilities: Sequence[FacilityEntry],
    sectors: Sequence[SectorEntry],
    neighbors: Sequence[NeighbourEntry] = (),
) -> None:
    """What the plan no longer has is retired, not deleted, since history refers to it."""
    region.facilities.update(retired=True)
    region.sectors.update(retired=True)
    rows = {}
    for position, entry in enumerate(facilities):
        values = entry.model_dump(mode="json", include=COPIED)
        values |= {"phone": entry.phone or "", "position": position, "retired": False}
        # A neighbor that joins the region keeps its row, and with it its runs.
        values["neighbor_only"] = False
        rows[entry.slug], _ = Facility.with_neighbors.update_or_create(
            region=region, slug=entry.slug, defaults=values
        )
    for neighbor in neighbors:
        Facility.with_neighbors.filter(region=region, slug=neighbor.slug).update(name=neighbor.name)
    for position, sector in enumerate(sectors):
        values = {"name": sector.name, "position": position, "retired": False}
        row, _ = region.sectors.update_or_create(slug=sector.slug, defaults=values)
        row.members.set(rows[slug] for slug in sector.members)
        row.listed.set(rows[slug] for slug in sector.listed)


def neighbor_row(region: Region, entry: NeighbourEntry) -> Facility:
    """Return the row that runs to a neighbor refer to, creating it for the first one.

    A neighbor that was once the region's own keeps its retired row.
    """
    values = {
        "name": entry.name,
        "kind": FacilityKind.EMERGENCY_DEPARTMENT,
        "position": 0,
        "retired": True,
        "neighbor_only": True,
    }
    row, _ = Facility.with_neighbors.get_or_create(region=region, slug=entry.slug, defaults=values)
    return row
