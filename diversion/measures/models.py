"""Measures' latest values and their history. Only `diversion.measures.recording` writes these."""

import uuid
from collections.abc import Iterable, Iterator
from datetime import datetime

from django.db import models
from django.db.models import Q

from regions.models import Facility

BEDS = "beds"


class MeasureValue(models.Model):
    """A facility's latest value of a measure. With no row it is not reported, which is not zero."""

    facility = models.ForeignKey(Facility, models.PROTECT, related_name="+", db_index=False)
    slug = models.CharField(max_length=70)
    type = models.CharField(max_length=10)
    """What it was reported as: a type of measure, or `beds`. A plan may give the slug another."""
    number = models.FloatField(null=True)
    text = models.TextField(blank=True)
    inputs = models.JSONField(null=True)
    time = models.DateTimeField()
    stale = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["facility", "slug"], name="one_value")]

    def __str__(self) -> str:
        return f"{self.facility}: {self.slug} {self.value}"

    @property
    def value(self) -> int | float | str:
        if self.number is None:
            return self.text
        return int(self.number) if self.number == int(self.number) else self.number


class MeasureTracker(models.Model):
    """What the log has been told of a facility's measures, and whether their values changed."""

    facility = models.OneToOneField(Facility, models.PROTECT, primary_key=True, related_name="+")
    stamp = models.UUIDField(default=uuid.uuid4)
    """New whenever one of its values changes, so that a board reads only those again."""
    tracks = models.JSONField(default=dict)
    """A `logbook.Track` for each measure."""
    recheck = models.DateTimeField(null=True)
    """When a value that has left a band for a better one will have settled."""

    def __str__(self) -> str:
        return f"Measures of {self.facility}"


class MeasureReport(models.Model):
    """The values of one report, with the formulas that they changed. Null is no value."""

    facility = models.ForeignKey(Facility, models.PROTECT, related_name="+", db_index=False)
    time = models.DateTimeField()
    actor = models.CharField(max_length=320, blank=True)
    values = models.JSONField()
    inputs = models.JSONField(default=dict)
    """The answers behind each NEDOCS score."""
    stale = models.JSONField(default=dict)
    """When each value was marked stale, if it was while it was the latest."""
    routine = models.BooleanField(default=False)
    """A system's report that was not logged. It is deleted after a while."""

    class Meta:
        indexes = [
            models.Index(fields=["facility", "time"], name="measure_reports_by_time"),
            models.Index(
                fields=["facility", "time"], condition=Q(routine=True), name="routine_reports"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.facility} at {self.time}"

    def stale_since(self, slug: str) -> datetime | None:
        return datetime.fromisoformat(self.stale[slug]) if slug in self.stale else None

    @classmethod
    def latest_of(
        cls, facility_id: int, slugs: Iterable[str], moment: datetime
    ) -> Iterator[tuple["MeasureReport", list[str]]]:
        """Go back through a facility's reports, giving each with the measures it is the last of."""
        reports = cls.objects.filter(facility_id=facility_id, time__lte=moment)
        newest_first = reports.order_by("-time", "-pk")
        wanted = set(slugs)
        while wanted:
            report = newest_first.filter(values__has_any_keys=sorted(wanted)).first()
            if report is None:
                return
            yield report, sorted(wanted.intersection(report.values))
            wanted.difference_update(report.values)
