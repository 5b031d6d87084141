"""Times as old systems and spreadsheets write them."""

import re
from collections.abc import Iterable
from datetime import datetime
from zoneinfo import ZoneInfo

from diversion.policy.clock_times import readings_of
from regions.files.text import FileError

DATE_ORDERS = {"mdy": "Month first", "dmy": "Day first"}
REPEATED_HOURS = {"first": "The first time round", "second": "The second time round"}
OFFSET = r"Z|UTC|[+-]\d\d(?::?\d\d)?"
CLOCK = rf"(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:([AP])\.?M\.?)? ?({OFFSET})?"
WRITTEN = re.compile(rf"(\d{{1,4}})[-/.](\d{{1,2}})[-/.](\d{{1,4}}),?[ T]+{CLOCK}", re.ASCII)
DAY_AND_MONTH = re.compile(r"(\d{1,2})[-/.](\d{1,2})[-/.]\d{2,4}\b", re.ASCII)
ONLY_A_CLOCK = re.compile(CLOCK, re.ASCII | re.IGNORECASE)


class DateOrderError(FileError):
    pass


def combined(day: str, time: str) -> str:
    """Some logs have the date in a column of its own."""
    if day and ONLY_A_CLOCK.fullmatch(time):
        return f"{day.removesuffix('T00:00:00')} {time}"
    return time or day


def date_order_of(times: Iterable[str]) -> str:
    """It is never guessed, since 3/4 read the wrong way round would be wrong in silence."""
    orders, doubtful = set(), ""
    for text in times:
        if match := DAY_AND_MONTH.match(text):
            first, second = int(match[1]), int(match[2])
            if (first > 12) != (second > 12):
                orders.add("dmy" if first > 12 else "mdy")
            elif first != second:
                doubtful = doubtful or text
    if len(orders) != 1 and (doubtful or orders):
        doubt = "Dates here run both ways." if orders else f'"{doubtful[:40]}" could be two dates.'
        raise DateOrderError(f"{doubt} Say whether the month or the day comes first.")
    return "".join(orders)


def read_time(text: str, zone: ZoneInfo, date_order: str, repeated_hour: str) -> datetime:
    try:
        readings = readings_of(_parse(" ".join(text.upper().split()), date_order), zone)
    except ValueError:
        raise ValueError(f'"{text[:40]}" is not a date with a time.') from None
    if not readings:
        raise ValueError(f'"{text}" never came, because the clocks went forward.')
    if len(readings) > 1 and not repeated_hour:
        raise ValueError(f'"{text}" is ambiguous: it came twice, as the clocks went back.')
    return readings[-1 if repeated_hour == "second" else 0]


def _parse(text: str, date_order: str) -> datetime:
    if not (match := WRITTEN.fullmatch(text)):
        raise ValueError(text)
    first, second, third, hour, minute, seconds, fraction, half, offset = match.groups()
    year, month, day = first, second, third
    if len(first) <= 2:
        month, day = (second, first) if date_order == "dmy" else (first, second)
        year = third if len(third) != 2 else f"{19 if third > '70' else 20}{third}"
    if half:
        if not 1 <= int(hour) <= 12:
            raise ValueError(text)
        hour = str(int(hour) % 12 + 12 * (half == "P"))
    if not 1970 < int(year) < 3000:
        raise ValueError(text)
    clock = f"{hour:0>2}:{minute}:{seconds or '00'}.{(fraction or '0')[:3]}"
    suffix = "Z" if offset == "UTC" else offset or ""
    return datetime.fromisoformat(f"{year}-{month:0>2}-{day:0>2}T{clock}{suffix}")
