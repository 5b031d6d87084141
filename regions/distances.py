import math
from typing import Literal

DistanceUnit = Literal["miles", "kilometers"]
Position = tuple[float, float]
"""Latitude and longitude."""
EARTH_DIAMETER_KM = 12_742
KM_PER_MILE = 1.609344


def kilometres(here: Position, there: Position) -> float:
    """In a straight line."""
    lat1, lon1, lat2, lon2 = map(math.radians, (*here, *there))
    across = math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    return EARTH_DIAMETER_KM * math.asin(
        min(math.sqrt(math.sin((lat2 - lat1) / 2) ** 2 + across), 1)
    )


def to_miles(kilometers: float) -> float:
    return kilometers / KM_PER_MILE


def in_unit(kilometers: float, unit: DistanceUnit) -> float:
    """Convert kilometers to a region's unit."""
    return to_miles(kilometers) if unit == "miles" else kilometers


def format_distance(kilometers: float, unit: DistanceUnit, decimals: int = 0) -> str:
    """Write a distance in a region's unit, such as "1 mile" or "12.5 kilometers"."""
    figure = f"{round(in_unit(kilometers, unit), decimals):,g}"
    noun = unit.removesuffix("s") if figure == "1" else unit
    return f"{figure} {noun}"
