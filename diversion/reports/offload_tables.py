"""How long ambulances waited, and which went to a hospital that was diverting."""

from bisect import bisect_right
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import chain, pairwise
from statistics import median

from django.db.models import Q, QuerySet

from diversion.board.shapes import Shape
from diversion.models import Offload, OffloadMessage
from diversion.reports.period import MINUTE
from diversion.reports.records import Millis
from diversion.reports.report import Report
from diversion.reports.table import Facility, minutes, percent, table, titled

MILLISECOND = timedelta(milliseconds=1)


def _runs(report: Report) -> QuerySet[Offload]:
    """A run belongs to the day of its arrival or, with none known, of its first report."""
    days = report.period.start, report.period.limit - timedelta.resolution
    during = Q(arrived__range=days) | Q(arrived=None, began__range=days)
    runs = Offload.objects.filter(
        during, region=report.region, facility__slug__in=report.destinations
    )
    return runs.exclude(stage=OffloadMessage.Stage.CANCELLED).exclude(flag=Offload.Flag.DUPLICATE)


def _waits(report: Report) -> dict[str | None, tuple[list[int], int]]:
    """For each hospital, and then for all under None: the waits in order, and the runs left out."""
    waits: dict[str, list[int]] = {slug: [] for slug in report.destinations}
    left_out = dict.fromkeys(report.destinations, 0)
    columns = "facility__slug", "flag", Millis("arrived"), Millis("transferred")
    for facility, flag, arrived, transferred in _runs(report).values_list(*columns).iterator():
        if arrived and transferred and flag not in Offload.UNSOUND:
            waits[facility].append(transferred - arrived)
        elif flag:
            left_out[facility] += 1
    found: dict[str | None, tuple[list[int], int]] = {
        slug: (sorted(waits[slug]), left_out[slug])
        for slug in report.destinations
        if waits[slug] or left_out[slug]
    }
    if len(found) > 1:
        found[None] = sorted(chain.from_iterable(waits.values())), sum(left_out.values())
    return found


def nearest_rank(ordered: list[int], percentile: int) -> int:
    return ordered[-(-len(ordered) * percentile // 100) - 1]


class Waits(Shape):
    facility: Facility | None = titled("Hospital")
    """Null in the row for all of them."""
    count: int = titled("Offloads")
    median_minutes: float | None = titled("Median, min")
    p90_minutes: float | None = titled("90th percentile, min")
    standard_minutes: float = titled("Standard, min")
    within_standard: float | None = titled("Within it, %")
    left_out: int


@table("offloads", "Offload times (APOT)", Waits, "p90_minutes")
def offloads(report: Report) -> Iterator[Waits]:
    """From arrival to the transfer of care. The 90th percentile is by nearest rank: the shortest
    wait that at least 90% did not exceed. The median of an even count is the mean of the middle
    two. Runs with a time that is missing, out of order or implausible are left out, and counted."""
    standard = report.plan.offload.standard // MILLISECOND
    for facility, (waits, left_out) in _waits(report).items():
        yield Waits(
            facility=facility,
            count=len(waits),
            median_minutes=minutes(median(waits)) if waits else None,
            p90_minutes=minutes(nearest_rank(waits, 90)) if waits else None,
            standard_minutes=minutes(standard),
            within_standard=percent(bisect_right(waits, standard), len(waits)) if waits else None,
            left_out=left_out,
        )


class Band(Shape):
    facility: Facility | None = titled("Hospital")
    """Null in the rows for all of them."""
    band: str
    count: int = titled("Offloads")
    share: float = titled("Share, %")


@table("offload-bands", "Bands of waiting time", Band)
def offload_bands(report: Report) -> Iterator[Band]:
    """A band includes its upper end."""
    limits = sorted(band // MILLISECOND for band in report.plan.offload.bands)
    marks = [f"{limit / MINUTE:g}" for limit in limits]
    names = [f"Up to {marks[0]}", *map(" to ".join, pairwise(marks)), f"Over {marks[-1]}"]
    for facility, (waits, _) in _waits(report).items():
        reached = [0, *(bisect_right(waits, limit) for limit in limits), len(waits)]
        for name, (before, after) in zip(names if waits else (), pairwise(reached), strict=False):
            share = percent(after - before, len(waits))
            yield Band(facility=facility, band=f"{name} min", count=after - before, share=share)


class Transport(Shape):
    facility: Facility
    arrived: datetime | None
    unit: str
    statuses: str = titled("Hospital status")
    reason: str = titled("The crew's reason")
    number: int = titled("Run")


@table("transports", "Transports to a diverting hospital", Transport)
def transports(report: Report) -> Iterator[Transport]:
    """Judged by the hospital's status when the unit went en route to it."""
    runs = _runs(report).exclude(diverting=[]).exclude(stage=OffloadMessage.Stage.EN_ROUTE)
    for run in runs.select_related("facility").order_by("number").iterator():
        if report.status in ("", *run.diverting):
            yield Transport(
                facility=run.facility.slug,
                arrived=run.arrived and report.local(run.arrived),
                unit=run.unit,
                statuses=", ".join(run.say_diverting(lambda slug: report.status_entry(slug).name)),
                reason=run.reason,
                number=run.number,
            )
