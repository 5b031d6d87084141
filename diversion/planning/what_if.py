"""The same requests under the plan in force and under the draft."""

from collections import defaultdict
from datetime import date, datetime, timedelta

from django.utils import timezone

from diversion.planning.drafts import Draft
from diversion.planning.past_requests import check_size, past_requests
from diversion.planning.side_by_side import SideBySide
from diversion.policy.records import Key
from diversion.policy.replay.flags import FlagSpans
from diversion.policy.replay.reading import Row, read_requests
from diversion.policy.replay.trial import Stretch, try_plan
from diversion.policy.requests import ClearStatus
from diversion.reports.flags import flag_spans
from regions.files.text import FileError
from regions.models import Region

LARGEST_LOG = 10 * 2**20
AFTER_A_LOG = timedelta(hours=1)


def _compare(
    draft: Draft, rows: list[Row], start: datetime, end: datetime, approve: bool
) -> SideBySide:
    live, tried = (
        try_plan(plan, rows, start, end, approve=approve) for plan in (draft.live.plan, draft.plan)
    )
    return SideBySide(live, tried, start, end)


def _postpone_clears(rows: list[Row], flagged: FlagSpans) -> list[Row]:
    """Move each clear that falls within a real lapse or outage to the end of it.

    Such a clear is only assumed, for a status that a rule ended. A real one ends the flag.
    """
    stood: dict[Key, list[Stretch]] = defaultdict(list)
    for (facility, _, status), spans in flagged.items():
        stood[facility, status] += spans
    postponed = []
    others = []
    for row in rows:
        time, request = row
        spans = stood[request.facility, request.status] if isinstance(request, ClearStatus) else []
        if ends := [end for start, end in spans if start <= time < end]:
            postponed.append(Row(max(ends), request))
        else:
            others.append(row)
    # They come first, so that none undoes the declaration that ended a lapse.
    return postponed + others


def compare_on_log(draft: Draft, data: bytes, *, approve: bool) -> SideBySide:
    rows = read_requests(draft.plan, data, draft.live.plan)
    check_size(len(rows))
    if not rows:
        raise FileError("The log holds no requests.")
    times = [row.time for row in rows]
    return _compare(draft, rows, min(times), max(times) + AFTER_A_LOG, approve)


def compare_on_history(
    region: Region, draft: Draft, start: date, end: date, wanted_for: timedelta, *, approve: bool
) -> SideBySide:
    plans = [draft.live.plan, draft.plan]
    since, until = map(draft.live.plan.day_start, (start, end + timedelta(days=1)))
    until = min(until, timezone.now())
    rows = past_requests(region, plans, since, until, wanted_for) if since < until else []
    if not rows:
        raise FileError("No request was made in that period. Choose another, or upload a log.")
    first = min(until - AFTER_A_LOG, *(row.time for row in rows))
    rows = _postpone_clears(rows, flag_spans(region.pk, first, until))
    return _compare(draft, rows, max(since, first), until, approve)
