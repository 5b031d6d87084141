"""Sums over stretches of time. A stretch includes its start and excludes its end."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import TypeVar

Time = TypeVar("Time", datetime, int)


def joined(stretches: Iterable[tuple[Time, Time]]) -> list[tuple[Time, Time]]:
    """In order. Overlapping time counts once."""
    result: list[tuple[Time, Time]] = []
    for start, end in sorted(stretches):
        if not result or start > result[-1][1]:
            result.append((start, end))
        elif end > result[-1][1]:
            result[-1] = result[-1][0], end
    return result


def in_all(groups: Iterable[Iterable[tuple[Time, Time]]]) -> list[tuple[Time, Time]]:
    """The time that every group covers. Each must already be joined."""
    remaining = iter(groups)
    common = list(next(remaining, ()))
    while common and (group := next(remaining, None)) is not None:
        common = list(_in_both(common, group))
    return common


def _in_both(
    first: list[tuple[Time, Time]], second: Iterable[tuple[Time, Time]]
) -> Iterator[tuple[Time, Time]]:
    position = 0
    for start, end in second:
        while position < len(first) and first[position][0] < end:
            other_start, other_end = first[position]
            if other_end > start:
                yield max(start, other_start), min(end, other_end)
            if other_end > end:
                break
            position += 1
