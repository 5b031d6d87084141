import math

Position = tuple[float, float]
"""Latitude and longitude."""
EARTH_DIAMETER_KM = 12_742


def kilometres(here: Position, there: Position) -> float:
    """In a straight line."""
    lat1, lon1, lat2, lon2 = map(math.radians, (*here, *there))
    across = math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    return EARTH_DIAMETER_KM * math.asin(
        min(math.sqrt(math.sin((lat2 - lat1) / 2) ** 2 + across), 1)
    )
