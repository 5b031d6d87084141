"""Judging the time under a flag: a lapsed closure or an outage shuts a hospital with no status."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from diversion.policy.availability import availability
from diversion.policy.plan import Plan
from diversion.policy.records import Flag, FlagKind
from diversion.policy.state import BEGINNING, State

FlagKey = tuple[str, FlagKind, str]
"""A facility, the kind of flag and the status that it concerns."""
FlagSpans = dict[FlagKey, list[tuple[datetime, datetime]]]


class FlagChange(NamedTuple):
    key: FlagKey
    time: datetime
    raised: bool


def spans_of(changes: Iterable[FlagChange], start: datetime, end: datetime) -> FlagSpans:
    """Return when each flag stood, cut to a period. The changes must be in order."""
    standing: dict[FlagKey, datetime] = {}
    whole = []
    for key, time, raised in changes:
        if raised:
            standing[key] = time
        else:
            whole.append((key, standing.pop(key), time))
    whole += [(key, since, end) for key, since in standing.items()]
    spans: FlagSpans = defaultdict(list)
    for key, since, until in whole:
        first = max(since, start)
        last = min(until, end)
        if first < last:
            spans[key].append((first, last))
    return dict(spans)


def flag_shuts(plan: Plan, key: FlagKey, specialty: str | None = None) -> bool:
    """Whether a flag alone shuts its hospital's ED, or one of its specialties."""
    flag = Flag(*key, BEGINNING)
    alone = State(flags={key: flag})
    return not availability(plan, alone, flag.facility).is_open_for(specialty)
