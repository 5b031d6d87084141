"""Roll calls, bed figures and mass-casualty polls. Only `rollcall.actions` writes these."""

from typing import Any, ClassVar

from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Cast

from diversion.measures.models import BEDS
from diversion.models import MeasureValue, Numbered
from regions.models import Facility, PlanVersion, Region

# Django finds an app's models through this module.
from rollcall.announcements import models as announcement_models  # noqa: F401


class Timetable(models.Model):
    """How far a region's scheduled roll calls have been dealt with."""

    region = models.OneToOneField(Region, models.PROTECT, primary_key=True)
    plan_version = models.ForeignKey(PlanVersion, models.PROTECT, related_name="+")
    done_until = models.DateTimeField()
    next_due = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"{self.region} until {self.done_until}"


class Arrangement(Numbered):
    """A departure from the plan on some days: another host, or bed figures too. The last wins."""

    first_day = models.DateField()
    last_day = models.DateField()
    times = models.JSONField(default=list)
    """Like 08:00. With none, every roll call."""
    host = models.ForeignKey(Facility, models.PROTECT, null=True, related_name="+")
    augmented = models.BooleanField(default=False)
    cancelled = models.BooleanField(default=False)

    class Meta(Numbered.Meta):
        constraints = [
            *Numbered.Meta.constraints,
            models.CheckConstraint(condition=Q(last_day__gte=F("first_day")), name="days_in_order"),
        ]

    def __str__(self) -> str:
        return f"{self.first_day} to {self.last_day}"


class RollCall(Numbered):
    class State(models.TextChoices):
        OPEN = "open"
        CLOSED = "closed"
        MISSED = "missed"

    time = models.DateTimeField()
    plan_version = models.ForeignKey(PlanVersion, models.PROTECT, related_name="+", db_index=False)
    scheduled = models.BooleanField()
    augmented = models.BooleanField()
    host = models.ForeignKey(Facility, models.PROTECT, null=True, related_name="+")
    state = models.CharField(max_length=10, choices=State)
    closes = models.DateTimeField()
    """When it will close by itself, or when it did close."""
    closed_by = models.CharField(max_length=320, blank=True)
    recap_revision = models.PositiveBigIntegerField(null=True)
    recap = models.TextField(blank=True)
    """The words that were given, and so confirmed."""
    confirmations = models.JSONField(default=dict)
    """When each dispatch center confirmed the recap, or null."""

    class Meta(Numbered.Meta):
        indexes = [models.Index(fields=["region", "time"], name="roll_calls_by_time")]
        constraints = [
            *Numbered.Meta.constraints,
            models.UniqueConstraint(
                fields=["region"], condition=Q(state="open"), name="one_open_roll_call"
            ),
            models.UniqueConstraint(
                fields=["region", "time"], condition=Q(scheduled=True), name="scheduled_once"
            ),
        ]

    def __str__(self) -> str:
        return f"Roll call at {self.time}"


class Entry(models.Model):
    """One facility's line in a roll call. Until it has `answered`, it shows no status."""

    roll_call = models.ForeignKey(RollCall, models.PROTECT, related_name="entries")
    facility = models.ForeignKey(Facility, models.PROTECT, related_name="+")
    calls = models.PositiveSmallIntegerField(default=0)
    """Radio calls that got no answer."""
    phoned = models.BooleanField(default=False)
    note = models.TextField(blank=True)
    answered = models.DateTimeField(null=True)
    by = models.CharField(max_length=10, blank=True)
    statuses = models.JSONField(null=True)
    answer = models.TextField(blank=True)
    """In words, with the names that the statuses then had."""
    beds = models.JSONField(default=dict)
    ed_state = models.CharField(max_length=20, blank=True, db_default="")
    """An emergency department's availability, as its answer left it."""
    shut_by = models.CharField(max_length=60, blank=True, db_default="")
    """The status that then turned away most or all patients."""

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["roll_call", "facility"], name="one_entry")]

    def __str__(self) -> str:
        return f"{self.facility}: {self.answer}"


class Confirmation(models.Model):
    """A dispatch center has had every change of status up to a revision."""

    centre = models.ForeignKey(Facility, models.PROTECT, related_name="+", db_index=False)
    through = models.PositiveBigIntegerField()
    time = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["centre", "through"], name="confirmed_once")]

    def __str__(self) -> str:
        return f"{self.centre} through {self.through}"


class BedCountManager(models.Manager["BedCount"]):
    def get_queryset(self) -> models.QuerySet["BedCount"]:
        counts = super().get_queryset().filter(type=BEDS)
        columns: dict[str, Any] = {
            "category": F("slug"),
            "count": Cast("number", models.IntegerField()),
        }
        return counts.annotate(**columns)


class BedCount(MeasureValue):
    """The measures that are bed counts, each with its `category` and `count`."""

    objects: ClassVar[BedCountManager] = BedCountManager()

    class Meta:
        proxy = True

    def __str__(self) -> str:
        return f"{self.facility}: {self.count} {self.category}"

    @property
    def category(self) -> str:
        return self.slug

    @category.setter
    def category(self, slug: str) -> None:
        self.slug = slug
        self.type = BEDS

    @property
    def count(self) -> int:
        return int(self.value)

    @count.setter
    def count(self, count: int) -> None:
        self.number = count


class Incident(Numbered):
    title = models.CharField(max_length=120)
    description = models.TextField(blank=True)
    drill = models.BooleanField()
    latitude = models.FloatField(null=True)
    longitude = models.FloatField(null=True)
    opened = models.DateTimeField()
    closed = models.DateTimeField(null=True)
    first_revision = models.PositiveBigIntegerField()
    """Its timeline is in the region's log, from here on."""

    class Meta(Numbered.Meta):
        indexes = [models.Index(fields=["region"], condition=Q(closed=None), name="open_incidents")]

    def __str__(self) -> str:
        return f"DRILL: {self.title}" if self.drill else self.title


class Triaged(models.Model):
    immediate = models.PositiveIntegerField(default=0)
    delayed = models.PositiveIntegerField(default=0)
    minor = models.PositiveIntegerField(default=0)

    class Meta:
        abstract = True


class Offer(Triaged):
    """How many patients a hospital can take in all. It means nothing until it has `answered`."""

    incident = models.ForeignKey(Incident, models.PROTECT, related_name="offers")
    facility = models.ForeignKey(Facility, models.PROTECT, related_name="+")
    asked = models.DateTimeField()
    answered = models.DateTimeField(null=True)
    unavailable_at_close = models.JSONField(null=True)
    """Why its room was not counted when the incident closed, as a `shapes.Unavailable`."""

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["incident", "facility"], name="one_offer")]

    def __str__(self) -> str:
        return f"{self.facility} for {self.incident}"


class Transport(Triaged):
    offer = models.ForeignKey(Offer, models.PROTECT, related_name="transports")
    number = models.PositiveIntegerField()
    """Within the incident."""
    unit = models.CharField(max_length=60, blank=True)
    time = models.DateTimeField()
    cancelled = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Transport {self.number}"
