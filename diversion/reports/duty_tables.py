"""Whether the forms came in."""

from collections.abc import Iterator

from django.db.models import Count, Q, QuerySet

from diversion.board.shapes import Shape
from diversion.models import OWED, Duty
from diversion.policy.records import REGION
from diversion.reports.report import Report
from diversion.reports.table import table, titled


def duties_in(report: Report) -> QuerySet[Duty]:
    shared = [] if report.facility else [*report.sectors, *[REGION] * (not report.sector)]
    return Duty.objects.filter(
        region=report.region,
        opened__gte=report.period.start,
        opened__lt=report.period.limit,
        scope__in=[*report.chosen, *shared],
    )


class Paperwork(Shape):
    scope: str = titled("Owed by")
    title: str = titled("Form")
    opened: int
    on_time: int
    late: int
    overdue: int
    not_yet_due: int
    waived: int


@table("paperwork", "Forms", Paperwork, "opened")
def paperwork(report: Report) -> Iterator[Paperwork]:
    """Forms that became required in the period, by their first submission. Those that people start
    themselves are left out."""
    sent, unsent = Q(submitted__isnull=False), Q(submitted=None, state__in=OWED)
    past = Q(due__lte=report.period.now)
    tests = {
        "opened": Q(),
        "on_time": sent & Q(late=False),
        "late": sent & Q(late=True),
        "overdue": unsent & past,
        "not_yet_due": unsent & ~past,
        "waived": Q(submitted=None, state=Duty.State.WAIVED),
    }
    forms = duties_in(report).filter(author="").values_list("scope", "title")
    counted = forms.annotate(**{f"n_{n}": Count("pk", filter=q or None) for n, q in tests.items()})
    order = {slug: position for position, slug in enumerate(report.chosen)}
    for scope, title, *counts in sorted(counted, key=lambda row: (order.get(row[0], -1), row)):
        yield Paperwork(scope=scope, title=title, **dict(zip(tests, counts, strict=True)))
