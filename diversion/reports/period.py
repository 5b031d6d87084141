"""Whole days on a region's clock, up to now. Times here are milliseconds since 1970."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta

from diversion.policy.plan import Plan

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
MINUTE, HOUR, DAY = 60_000, 3_600_000, 86_400_000
QUARTER_HOUR = 15 * MINUTE
ONE_DAY = timedelta(days=1)


def millis(moment: datetime) -> int:
    return round((moment - EPOCH) / timedelta(milliseconds=1))


@dataclass(frozen=True)
class Period:
    plan: Plan
    first: date
    last: date
    now: datetime

    @property
    def start(self) -> datetime:
        return self.plan.day_start(self.first)

    @property
    def limit(self) -> datetime:
        """The end of its last day, which may not have come."""
        return self.plan.day_start(self.last + ONE_DAY)

    @property
    def end(self) -> datetime:
        return max(self.start, min(self.now, self.limit))

    @property
    def bounds(self) -> tuple[int, int]:
        return millis(self.start), millis(self.end)

    @property
    def length(self) -> int:
        return millis(self.end) - millis(self.start)

    def local(self, time: int) -> datetime:
        return (EPOCH + timedelta(milliseconds=time)).astimezone(self.plan.zone)

    def days(self) -> Iterator[date]:
        """Those that have begun."""
        last = min(self.last, self.now.astimezone(self.plan.zone).date())
        return (self.first + ONE_DAY * n for n in range((last - self.first).days + 1))

    def clock_hours(self) -> Iterator[tuple[int, int, int]]:
        """The start of each piece of the period, with its weekday and its hour on the clock."""
        start, end = self.bounds
        for day in self.days():
            following = millis(self.plan.day_start(day + ONE_DAY))
            if following - start == DAY:
                weekday = day.weekday()
                for hour, time in enumerate(range(start, min(following, end), HOUR)):
                    yield time, weekday, hour
            else:
                for time in range(start, min(following, end), QUARTER_HOUR):
                    yield time, day.weekday(), self.local(time).hour
            start = following
