"""What publishing a plan touches besides the board. Each app reports on its own records."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from diversion.policy.plan import Plan
from regions.models import Region


@dataclass(frozen=True)
class PlanChange:
    """A region's move from the plan in effect to another."""

    region: Region
    old: Plan
    new: Plan
    now: datetime

    @property
    def removed_facilities(self) -> list[str]:
        """The facilities that go away, including any that become neighbors."""
        return [slug for slug in self.old.facility if slug not in self.new.facility]

    @property
    def removed_departments(self) -> list[str]:
        """The emergency departments that go away or become another kind of facility."""
        return [slug for slug in self.old.departments if slug not in self.new.departments]


class Impact(NamedTuple):
    """One thing that publishing touches."""

    text: str
    key: str
    """What the admin agrees to. If it changes before publishing, they must look again.

    It leaves out details that keep changing, and is empty for a line that only informs.
    """

    @classmethod
    def exactly(cls, text: str) -> "Impact":
        """Make an impact in which every word matters."""
        return cls(text, text)


IMPACT_SOURCES: list[Callable[[PlanChange], Iterable[Impact]]] = []
"""Filled at startup, since apps above this one contribute. A source only reads."""


def impacts_of(change: PlanChange) -> list[Impact]:
    """Ask every source what the change touches. Call it before the change is made."""
    return [impact for source in IMPACT_SOURCES for impact in source(change)]
