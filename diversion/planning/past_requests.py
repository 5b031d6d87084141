"""A region's own history, as requests that can be made again under another plan."""

from bisect import bisect_right
from collections import defaultdict
from datetime import datetime, timedelta
from functools import reduce
from operator import or_
from typing import Any

import msgspec
from django.db.models import Min, Q
from msgspec.structs import replace

from diversion.models import EpisodeHistory, LoggedRequest
from diversion.policy.handlers import HANDLERS
from diversion.policy.records import Key
from diversion.policy.replay.reading import Row
from diversion.policy.requests import ClearStatus, SetStatus
from diversion.policy.state import LONGEST_MEMORY
from regions.files.text import FileError
from regions.models import Region

MOST_REQUESTS = 100_000
AnyRequest: Any = reduce(or_, HANDLERS)


def check_size(count: int) -> None:
    if count > MOST_REQUESTS:
        raise FileError(f"That is {count:,} requests, and a trial takes at most {MOST_REQUESTS:,}.")


def past_requests(
    region: Region, start: datetime, end: datetime, wanted_for: timedelta
) -> list[Row]:
    """They begin early enough for the episodes and budgets that were running at `start`."""
    episodes = EpisodeHistory.objects.filter(facility__region=region, start__lt=end)
    running = episodes.filter(Q(end=None) | Q(end__gt=start)).aggregate(first=Min("start"))
    lead_in = min(start - LONGEST_MEMORY, running["first"] or start)
    logged = LoggedRequest.objects.filter(region=region, time__gte=lead_in, time__lte=end)
    check_size(logged.count())
    rows = []
    for time, data in logged.order_by("pk").values_list("time", "data"):
        request = msgspec.convert(data, AnyRequest)
        rows.append(Row(time, replace(request, form=None) if hasattr(request, "form") else request))
    lived: dict[Key, list[tuple[datetime, datetime]]] = defaultdict(list)
    recent = episodes.filter(Q(end=None) | Q(end__gte=lead_in)).order_by("start", "pk")
    for facility, status, began, ended in recent.values_list(
        "facility__slug", "status", "start", "end"
    ):
        lived[facility, status].append((began, ended or end + wanted_for))
    return rows + [row for row in _missing_clears(rows, lived, wanted_for) if row.time <= end]


def _missing_clears(
    rows: list[Row], lived: dict[Key, list[tuple[datetime, datetime]]], wanted_for: timedelta
) -> list[Row]:
    """A hospital never clears what a rule has ended or refused. A looser plan needs it to."""
    clears, following = [], dict[Key, datetime]()
    for time, request in reversed(rows):
        if not isinstance(request, SetStatus | ClearStatus):
            continue
        key = request.facility, request.status
        if isinstance(request, SetStatus):
            until = time + wanted_for
            # An episode that waited for approval begins a little after its request.
            if position := bisect_right(lived[key], until, key=lambda episode: episode[0]):
                until = max(until, lived[key][position - 1][1])
            if key not in following or until < following[key]:
                clears.append(Row(until, ClearStatus(request.role, *key)))
        following[key] = time
    return clears
