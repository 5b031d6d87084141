"""How long a trip takes, as given or as estimated, and how to say it."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Annotated

from pydantic import Field

from diversion.policy.values import Length
from regions.distances import KM_PER_MILE, DistanceUnit, in_unit
from regions.parts import Part

__all__ = ["KM_PER_MILE", "TravelTerms", "Trip"]


class TravelTerms(Part):
    speed_mph: Annotated[float, Field(ge=5, le=150)] = 35
    """Straight-line speed, for estimates when the caller gives no travel times."""
    far: Length = timedelta(minutes=15)
    """A destination that adds more than this comes with "call medical control"."""

    def estimate_minutes(self, kilometers: float) -> float:
        return kilometers / KM_PER_MILE / self.speed_mph * 60


@dataclass(frozen=True, slots=True)
class Trip:
    """The way to a hospital, or what one hospital adds to the way to another."""

    minutes: float | None = None
    kilometers: float | None = None
    """In a straight line."""
    estimated: bool = False
    """The minutes come from the distance, and not from the caller."""

    def beyond(self, shorter: "Trip") -> "Trip":
        """Return what this trip adds to another."""
        return Trip(
            _difference(self.minutes, shorter.minutes),
            _difference(self.kilometers, shorter.kilometers),
            self.estimated or shorter.estimated,
        )

    def exceeds(self, time: timedelta | None, kilometers: float | None = None) -> bool | None:
        """Compare it with a limit. None means that it cannot be told.

        A limit in kilometers is the plan's own estimate of its limit in time, so it outranks ours.
        """
        if time and self.minutes is not None and not (kilometers and self.estimated):
            return self.minutes * 60 > time.total_seconds()
        if kilometers and self.kilometers is not None:
            return self.kilometers > kilometers
        return None

    def say(self, unit: DistanceUnit = "miles") -> str:
        """Such as "12 miles (an estimated 21 minutes)". Empty if nothing is known of it."""
        distance = ""
        if self.kilometers is not None and self.kilometers > 0:
            distance = _say_count(in_unit(self.kilometers, unit), unit.removesuffix("s"))
        if self.minutes is None:
            return distance
        minutes = _say_count(self.minutes, "minute")
        if self.estimated:
            minutes = f"an estimated {minutes}"
        return f"{distance} ({minutes})" if distance else minutes


def _difference(longer: float | None, shorter: float | None) -> float | None:
    return None if longer is None or shorter is None else longer - shorter


def _say_count(amount: float, unit: str) -> str:
    count = max(round(amount), 1)
    return f"{count:,} {unit}" if count == 1 else f"{count:,} {unit}s"
