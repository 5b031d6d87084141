"""When an announcement is shown. A repeat keeps its times of day on the region's clock."""

import calendar
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from itertools import count
from typing import NamedTuple
from zoneinfo import ZoneInfo

from rollcall.announcements.models import Announcement

Repeat = Announcement.Repeat
SHORTEST_INTERVALS: dict[str, timedelta] = {
    Repeat.DAILY: timedelta(days=1),
    Repeat.WEEKLY: timedelta(days=7),
    Repeat.MONTHLY: timedelta(days=28),
}


class Period(NamedTuple):
    position: int
    """Its place in the schedule, counted from 0."""
    start: datetime
    end: datetime | None

    def is_over(self, now: datetime) -> bool:
        return self.end is not None and self.end <= now


def wall_clock(moment: datetime, zone: ZoneInfo) -> datetime:
    return moment.astimezone(zone).replace(tzinfo=None, fold=0)


def periods(announcement: Announcement, zone: ZoneInfo, first: int = 0) -> Iterator[Period]:
    """Yield the schedule's periods in order. Without `repeat_until`, a repeat never runs out."""
    if not announcement.repeat:
        if first == 0:
            yield Period(0, announcement.start, announcement.end)
        return
    for index in count(first):
        period = _repetition(announcement, zone, index)
        if announcement.repeat_until and period.start > announcement.repeat_until:
            return
        yield period


def next_period(announcement: Announcement, zone: ZoneInfo) -> Period | None:
    return next(periods(announcement, zone, announcement.next_index), None)


def first_index_not_over(announcement: Announcement, zone: ZoneInfo, now: datetime) -> int:
    """Count the periods that are over at a moment, which is the index of the one after them."""
    index = 0
    for period in periods(announcement, zone):
        if not period.is_over(now):
            break
        index += 1
    return index


def _repetition(announcement: Announcement, zone: ZoneInfo, index: int) -> Period:
    """Work out one period of a repeat. With no end, it lasts until the next one starts."""
    first = wall_clock(announcement.start, zone)
    local_start = _advance(first, announcement.repeat, index)
    start = _instant(local_start, zone) if index else announcement.start
    if announcement.end is None:
        following = _advance(first, announcement.repeat, index + 1)
        return Period(index, start, _instant(following, zone))
    if index == 0:
        return Period(0, start, announcement.end)
    end = _instant(local_start + (wall_clock(announcement.end, zone) - first), zone)
    if end <= start:
        # The clocks skipped its start, which has moved past its end.
        end = start + (announcement.end - announcement.start)
    return Period(index, start, end)


def _advance(local: datetime, repeat: str, steps: int) -> datetime:
    """Move a clock time on by some repeats. A month that is too short gives its last day."""
    if repeat != Repeat.MONTHLY:
        return local + SHORTEST_INTERVALS[repeat] * steps
    years, months = divmod(local.month - 1 + steps, 12)
    year = local.year + years
    month = months + 1
    last_day = calendar.monthrange(year, month)[1]
    return local.replace(year=year, month=month, day=min(local.day, last_day))


def _instant(local: datetime, zone: ZoneInfo) -> datetime:
    """Place a clock time. One that the clocks skip comes an hour later; one they repeat, once."""
    return local.replace(tzinfo=zone).astimezone(UTC)
