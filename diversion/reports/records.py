"""Reading a period's episodes, those of the board and imported ones, a hospital at a time."""

from collections.abc import Iterator
from heapq import merge
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

from django.db.models import Field, Func, Q

from diversion.models import EpisodeHistory, ImportedEpisode
from diversion.reports.period import Period

Stretch = tuple[int, int]


class Millis(Func):
    """Making a datetime of every value would take most of a report's time."""

    template = "(EXTRACT(EPOCH FROM %(expressions)s) * 1000)::bigint"
    output_field = Field()

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        template = "CAST(ROUND((julianday(%(expressions)s) - 2440587.5) * 86400000) AS INTEGER)"
        return self.as_sql(compiler, connection, template=template, **context)


class Lived(NamedTuple):
    """An episode, cut to the period."""

    start: int
    end: int
    status: str
    reason: str
    honoured: list[Stretch]
    number: int | None
    """None if it was imported."""
    authorized_by: str
    ended_as: str


def episodes_in(
    period: Period, facility_ids: list[int], status: str = ""
) -> Iterator[tuple[int, list[Lived]]]:
    """By the facility's id, each list in order. Episodes of no length are left out."""
    wanted = Q(facility__in=facility_ids, start__lt=period.end)
    wanted &= Q(status=status) if status else Q()
    later = Q(end__gt=period.start)
    common = "facility_id", Millis("start"), Millis("end"), "status", "reason"
    details = "number", "authorized_by", "ended_as"
    spans = Millis("honoured__start"), Millis("honoured__end")
    queries = (
        ImportedEpisode.objects.filter(wanted, later).values_list(*common),
        EpisodeHistory.objects.filter(wanted, later).values_list(*common, *details, *spans),
        # Apart from the others, so that each query can use the index.
        EpisodeHistory.objects.filter(wanted, end=None).values_list(*common, *details, *spans),
    )
    # Those still running are read first, so one that ends meanwhile is not missed.
    running = list(queries[2].order_by("facility_id"))
    streams = [query.order_by("facility_id").iterator(chunk_size=5000) for query in queries[:2]]
    by_facility = itemgetter(0)
    for facility_id, rows in groupby(merge(*streams, running, key=by_facility), by_facility):
        yield facility_id, _cut(rows, *period.bounds)


def _cut(rows: Iterator[Any], first: int, last: int) -> list[Lived]:
    found, numbered = [], dict[int, Lived]()
    for row in rows:
        start, end = row[1], row[2] or last
        start, end = start if start > first else first, end if end < last else last
        if start >= end:
            continue
        if len(row) == 5:
            found.append(Lived(start, end, row[3], row[4], [(start, end)], None, "", ""))
            continue
        if (episode := numbered.get(row[5])) is None:
            episode = numbered[row[5]] = Lived(start, end, row[3], row[4], [], *row[5:8])
            found.append(episode)
        elif end != episode.end:
            continue
        if row[8] is not None and (since := max(row[8], start)) < (
            until := min(row[9] or end, end)
        ):
            episode.honoured.append((since, until))
    found.sort(key=itemgetter(0, 1, 2))
    return found
