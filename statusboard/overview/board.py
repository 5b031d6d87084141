"""A region's headline counts, as a part of its board. The overview and its API both read them."""

from collections import Counter
from collections.abc import Iterable

from diversion.actions.timekeeping import Standing
from diversion.board.document import board_document, once_per_revision
from diversion.board.shapes import Ambulances, Shape


class EdCounts(Shape):
    """Emergency departments by their availability. The four states add up to the total."""

    total: int = 0
    open: int = 0
    diverting: int = 0
    closed: int = 0
    unconfirmed: int = 0
    """Their closure expired, and they take no patient until someone confirms."""


class RegionCounts(Shape):
    eds: EdCounts
    ambulances: Ambulances
    """At all of the region's facilities, whether they are EDs or not."""


class BoardCounts(Shape):
    counts: RegionCounts


def add_ambulances(counts: Iterable[Ambulances]) -> Ambulances:
    """Add up counts of ambulances, keeping the start of the longest wait."""
    counts = list(counts)
    arrivals = [count.waiting_since for count in counts if count.waiting_since]
    return Ambulances(
        en_route=sum(count.en_route for count in counts),
        waiting=sum(count.waiting for count in counts),
        waiting_since=min(arrivals, default=None),
    )


@once_per_revision
def counts_document(standing: Standing) -> BoardCounts:
    """Count a region's EDs and ambulances from the rows of its board."""
    rows = board_document(standing)["facilities"]
    states = Counter(row["availability"]["state"] for row in rows if row["is_ed"])
    eds = EdCounts(total=states.total(), **states)
    ambulances = add_ambulances(Ambulances(**row["ambulances"]) for row in rows)
    return BoardCounts(counts=RegionCounts(eds=eds, ambulances=ambulances))
