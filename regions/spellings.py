"""The second ways of writing a plan's keys and values: US spellings, and the other unit.

A plan is always stored, and given out, under the keys and values that were released first.
"""

from contextlib import suppress
from typing import Any, NamedTuple

from regions.distances import KM_PER_MILE, DistanceUnit

# Enough to be exact for any figure that people type, and to drop the noise of binary fractions.
STORED_DECIMALS = 9


class OtherKey(NamedTuple):
    """A key that a plan may give in place of a stored one."""

    name: str
    unit: DistanceUnit | None = None
    """Its unit, if it is a distance or a speed. The stored key is then in the other one."""

    @property
    def factor(self) -> float:
        """How many of the stored unit make one of its own."""
        return {"miles": KM_PER_MILE, "kilometers": 1 / KM_PER_MILE, None: 1}[self.unit]

    def to_stored(self, value: Any) -> Any:
        """Convert a value to the stored unit. What is no number is left for the plan to refuse."""
        if self.unit:
            with suppress(TypeError, ValueError, OverflowError):
                return round(float(value) * self.factor, STORED_DECIMALS)
        return value

    def from_stored(self, value: float) -> float:
        return value / self.factor


OTHER_KEYS = {
    "colour": OtherKey("color"),
    "neighbours": OtherKey("neighbors"),
    "within_km": OtherKey("within_miles", "miles"),
    "longest_km": OtherKey("longest_miles", "miles"),
    "speed_mph": OtherKey("speed_kph", "kilometers"),
}
OTHER_VALUES = {
    "grey": "gray",
    "dispatch-centre": "dispatch-center",
}


class BadKeyError(ValueError):
    """A fault in a key itself, as opposed to its value."""

    def __init__(self, key: str, cause: str) -> None:
        super().__init__(cause)
        self.key = key


def with_stored_keys(given: dict[str, Any]) -> dict[str, Any]:
    """Return an entry under its stored keys. Raises BadKeyError if it gives a key both ways."""
    entry = dict(given)
    for stored, other in OTHER_KEYS.items():
        if other.name not in entry:
            continue
        if stored in entry:
            cause = f'"{other.name}" and "{stored}" are the same setting. Keep only one.'
            raise BadKeyError(other.name, cause)
        entry[stored] = other.to_stored(entry.pop(other.name))
    return entry


def stored_value(given: Any) -> Any:
    """Return the stored spelling of a choice, such as a color."""
    return next((stored for stored, other in OTHER_VALUES.items() if given == other), given)


def key_as_given(entry: Any, key: str | int) -> str | int:
    """Return the spelling under which an entry gives a stored key, or else the US spelling."""
    other = OTHER_KEYS.get(str(key))
    if other is None or not isinstance(entry, dict) or key in entry:
        return key
    return other.name if other.name in entry or not other.unit else key
