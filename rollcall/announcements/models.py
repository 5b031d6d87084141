"""Announcements and their answers. Only this package's actions and timekeeping write these."""

from django.db import models
from django.db.models import Q, QuerySet

from diversion.models import Numbered
from regions.models import Facility


class Announcement(Numbered):
    class State(models.TextChoices):
        SCHEDULED = "scheduled"
        RUNNING = "running"
        ENDED = "ended"
        CANCELED = "canceled"

    class Repeat(models.TextChoices):
        DAILY = "daily"
        WEEKLY = "weekly"
        MONTHLY = "monthly"

    title = models.CharField(max_length=200)
    text = models.TextField(blank=True)
    drill = models.BooleanField(default=False)
    sectors = models.JSONField(default=list)
    facilities = models.JSONField(default=list)
    """With no sector and no facility, it is for the whole region."""
    needs_acknowledgment = models.BooleanField(default=False)
    takes_replies = models.BooleanField(default=False)
    measures = models.JSONField(default=list)
    author = models.CharField(max_length=320)
    posted = models.DateTimeField()
    start = models.DateTimeField()
    end = models.DateTimeField(null=True)
    """With `start`, the period of the first occurrence. Later ones keep its times of day."""
    repeat = models.CharField(max_length=10, choices=Repeat, blank=True)
    repeat_until = models.DateTimeField(null=True)
    next_index = models.PositiveIntegerField(default=0)
    """Which of the schedule's periods comes next, counted from 0."""
    state = models.CharField(max_length=10, choices=State, default=State.SCHEDULED)
    ended_by = models.CharField(max_length=320, blank=True)

    class Meta(Numbered.Meta):
        indexes = [models.Index(fields=["region", "state"], name="announcements_by_state")]

    def __str__(self) -> str:
        return f"DRILL: {self.title}" if self.drill else self.title

    @property
    def is_for_region(self) -> bool:
        return not (self.sectors or self.facilities)

    @property
    def is_active(self) -> bool:
        return self.state in ACTIVE_STATES

    def running_occurrence(self) -> "Occurrence | None":
        return self.occurrences.filter(ended=None).first()


ACTIVE_STATES = (Announcement.State.SCHEDULED, Announcement.State.RUNNING)


class Attachment(models.Model):
    announcement = models.OneToOneField(Announcement, models.PROTECT, related_name="attachment")
    name = models.CharField(max_length=120)
    content_type = models.CharField(max_length=60)
    """As its bytes show it to be, whatever the uploader said."""
    size = models.PositiveIntegerField()
    data = models.BinaryField()

    def __str__(self) -> str:
        return self.name


class Occurrence(models.Model):
    """One stretch of time for which an announcement is shown. Each asks its questions afresh."""

    announcement = models.ForeignKey(Announcement, models.PROTECT, related_name="occurrences")
    number = models.PositiveIntegerField()
    """Within the announcement."""
    began = models.DateTimeField()
    until = models.DateTimeField(null=True)
    """When it is due to end. Null if it runs until someone ends it."""
    ended = models.DateTimeField(null=True)
    changed = models.DateTimeField(null=True)
    """When its title, message or attachment was last changed while it ran."""
    asked = models.JSONField(default=list)
    """The facilities that it was for when it ended."""
    readings = models.JSONField(default=dict)
    """What each of them had reported for it when it ended, as `MeasureReading`s."""
    totals = models.JSONField(default=dict)
    """Each measure's `MeasureTotal` when it ended."""

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["announcement", "number"], name="occurrence_number"),
            models.UniqueConstraint(
                fields=["announcement"], condition=Q(ended=None), name="one_running_occurrence"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.announcement} from {self.began}"


class FacilityAnswer(models.Model):
    facility = models.ForeignKey(Facility, models.PROTECT, related_name="+")
    time = models.DateTimeField()
    actor = models.CharField(max_length=320)
    on_behalf_of = models.TextField(blank=True)

    class Meta:
        abstract = True
        ordering = ["pk"]


class Acknowledgment(FacilityAnswer):
    occurrence = models.ForeignKey(Occurrence, models.PROTECT, related_name="acknowledgments")
    before_change = models.BooleanField(default=False)
    """Whether the title, message or attachment has changed since."""

    class Meta(FacilityAnswer.Meta):
        constraints = [
            models.UniqueConstraint(fields=["occurrence", "facility"], name="acknowledged_once")
        ]

    def __str__(self) -> str:
        return f"Acknowledgment from {self.facility}"


class Reply(FacilityAnswer):
    occurrence = models.ForeignKey(Occurrence, models.PROTECT, related_name="replies")
    text = models.TextField()

    def __str__(self) -> str:
        return f"Reply from {self.facility}"


def announcements_of(region_id: int) -> QuerySet[Announcement]:
    """List a region's announcements, oldest first, without reading their attachments' bytes."""
    found = Announcement.objects.filter(region_id=region_id).order_by("number")
    return found.select_related("attachment").defer("attachment__data")


def active_announcements(region_id: int) -> QuerySet[Announcement]:
    """List those that are running, or will run."""
    return announcements_of(region_id).filter(state__in=ACTIVE_STATES)
