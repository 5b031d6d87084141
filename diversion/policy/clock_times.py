"""Times written on a region's clock, which twice a year can mean two instants or none."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo


def readings_of(moment: datetime, zone: ZoneInfo) -> list[datetime]:
    """In UTC and in order."""
    if moment.tzinfo:
        return [moment.astimezone(UTC)]
    first, second = (moment.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1))
    # In an hour that the clocks skip, the two come out the wrong way round.
    return [first] if first == second else [first, second] if first < second else []
