"""Who sees which measures."""

from collections.abc import Collection
from typing import Any, NamedTuple

from diversion.measures.readings import Readings
from diversion.policy.plan import Plan
from regions.roles import Role


class Visibility(NamedTuple):
    """What is kept from one viewer. Viewers whose visibility is equal get the same board."""

    hidden: frozenset[str] = frozenset()
    """The measures that it does not see, except at its own facilities."""
    own: frozenset[str] = frozenset()

    @classmethod
    def of(cls, plan: Plan, role: Role, facilities: Collection[str] = ()) -> "Visibility":
        hidden = plan.measures_hidden_from[role]
        return cls(hidden, frozenset(facilities if hidden else ()))

    def sees(self, measure: str, facility: str) -> bool:
        return measure not in self.hidden or facility in self.own

    def readings(self, facility: str, readings: Readings) -> Readings:
        return {slug: reading for slug, reading in readings.items() if self.sees(slug, facility)}

    def without_hidden(self, by_measure: dict[str, Any]) -> dict[str, Any]:
        return {slug: entry for slug, entry in by_measure.items() if slug not in self.hidden}

    def board(self, board: dict[str, Any]) -> dict[str, Any]:
        """Copy a board, or the parts of one that changed, without what is hidden."""
        if not self.hidden:
            return board
        shown = dict(board)
        shown["facilities"] = [
            row
            if row["slug"] in self.own
            else row | {"measures": self.without_hidden(row["measures"])}
            for row in board["facilities"]
        ]
        if "measure_totals" in board:
            shown["measure_totals"] = self.without_hidden(board["measure_totals"])
        if "measures" in board and not self.own:
            shown["measures"] = [m for m in board["measures"] if m["slug"] not in self.hidden]
        return shown
