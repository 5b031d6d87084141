"""Distances and speeds in the editor, which shows and takes them in the region's unit."""

from typing import NamedTuple

from diversion.policy.planfile.shapes import Json
from regions.spellings import OTHER_KEYS

SHOWN_DECIMALS = 2
SYMBOLS = {"km": "km", "miles": "miles", "mph": "mph", "kph": "km/h"}
MEASURED_KEYS = {stored: other for stored, other in OTHER_KEYS.items() if other.unit}


class Measure(NamedTuple):
    """A distance or a speed as the editor shows it."""

    key: str
    """The key under which a plan gives it in this unit."""
    figure: str

    @property
    def symbol(self) -> str:
        return SYMBOLS[self.key.rpartition("_")[2]]


def measure_of(stored_key: str, value: float | str | None, document: Json) -> Measure:
    """Put a stored value in the region's unit. Text that someone typed is left as it is."""
    other = MEASURED_KEYS[stored_key]
    converts = other.unit == document.get("distance_unit", "miles")
    key = other.name if converts else stored_key
    if value is None or isinstance(value, str):
        return Measure(key, value or "")
    return Measure(key, _figure(other.from_stored(value) if converts else value))


def keep_unchanged(entry: Json, base: Json, document: Json) -> Json:
    """Restore the exact value of each figure that a form sent back as it was shown, rounded."""
    entry = dict(entry)
    for stored_key in MEASURED_KEYS:
        value = base.get(stored_key)
        if not isinstance(value, int | float):
            continue
        shown = measure_of(stored_key, value, document)
        if entry.get(shown.key) == shown.figure:
            del entry[shown.key]
            entry[stored_key] = value
    return entry


def _figure(amount: float) -> str:
    return f"{round(amount, SHOWN_DECIMALS):g}"
