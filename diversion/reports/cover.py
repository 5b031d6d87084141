"""Time that something covers, packed so that years of it take little memory."""

from array import array
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain, pairwise

from diversion.policy.stretches import joined


class Cover:
    def __init__(self, stretches: Iterable[tuple[int, int]]) -> None:
        edges = array("q", chain.from_iterable(joined(stretches)))
        self.starts, self.ends = edges[::2], edges[1::2]
        self.total = sum(self.ends) - sum(self.starts)

    def __iter__(self) -> Iterator[tuple[int, int]]:
        return zip(self.starts, self.ends, strict=True)

    def __len__(self) -> int:
        return len(self.starts)


def union(covers: Sequence[Cover]) -> Cover:
    return covers[0] if len(covers) == 1 else Cover(chain.from_iterable(covers))


def covered_between(covers: Sequence[Cover], edges: Sequence[int]) -> list[int]:
    """Between each edge and the next, the time covered, added up over the covers."""

    def since_each(times: Iterable[int]) -> list[int]:
        ordered = array("q", sorted(times))
        sums = array("q", accumulate(ordered, initial=0))
        return [(n := bisect_left(ordered, edge)) * edge - sums[n] for edge in edges]

    begun = since_each(chain.from_iterable(cover.starts for cover in covers))
    ended = since_each(chain.from_iterable(cover.ends for cover in covers))
    so_far = map(int.__sub__, begun, ended)
    return [later - earlier for earlier, later in pairwise(so_far)]
