"""Episodes and conditions: those projected from the log, and those imported."""

from datetime import datetime

from django.db import models
from django.db.models import F, Q

from diversion.models.log import Numbered
from regions.models import Facility, PlanVersion, Region


class Span(models.Model):
    """It includes its start and excludes its end."""

    start = models.DateTimeField()
    end = models.DateTimeField(null=True)

    class Meta:
        abstract = True
        constraints = [
            models.CheckConstraint(condition=Q(end__gte=F("start")), name="%(class)s_in_order")
        ]


class EpisodeHistory(Span):
    """A status from its declaration to its end, honoured or not."""

    facility = models.ForeignKey(Facility, models.PROTECT, related_name="episodes")
    number = models.PositiveBigIntegerField(db_index=True)
    status = models.CharField(max_length=60)
    reason = models.TextField(blank=True)
    authorized_by = models.TextField(blank=True)
    answers = models.JSONField(default=dict)
    plan_version = models.ForeignKey(PlanVersion, models.PROTECT, related_name="+")
    ended_as = models.CharField(max_length=30, blank=True)
    ended_by_rule = models.CharField(max_length=60, blank=True)

    class Meta(Span.Meta):
        indexes = [models.Index(fields=["facility", "end", "start"], name="episodes_by_time")]
        constraints = [
            *Span.Meta.constraints,
            models.UniqueConstraint(
                fields=["facility", "status"], condition=Q(end=None), name="one_running_episode"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.facility}: {self.status}"


class HonouredSpan(Span):
    episode = models.ForeignKey(EpisodeHistory, models.PROTECT, related_name="honoured")

    class Meta(Span.Meta):
        indexes = [models.Index(fields=["end"], name="honoured_by_end")]
        constraints = [
            *Span.Meta.constraints,
            models.UniqueConstraint(
                fields=["episode"], condition=Q(end=None), name="honoured_once"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.episode} from {self.start}"

    @classmethod
    def lasting_past(cls, moment: datetime, of: Q) -> "models.QuerySet[HonouredSpan]":
        """`of` chooses episodes. Given a plain OR, SQLite reads through all of their history."""
        episodes = EpisodeHistory.objects.filter(of).values("pk")
        recent = episodes.filter(end=None).union(episodes.filter(end__gt=moment), all=True)
        return cls.objects.filter(Q(end=None) | Q(end__gt=moment), episode__in=recent)


class ConditionSpan(Span):
    region = models.ForeignKey(Region, models.PROTECT, related_name="conditions")
    scope = models.CharField(max_length=60)
    condition = models.CharField(max_length=60)

    class Meta(Span.Meta):
        constraints = [
            *Span.Meta.constraints,
            models.UniqueConstraint(
                fields=["region", "scope", "condition"],
                condition=Q(end=None),
                name="one_running_condition",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.scope}: {self.condition}"


class HistoryImport(Numbered):
    class State(models.TextChoices):
        RUNNING = "running"
        DONE = "done"
        REMOVED = "removed"

    name = models.CharField(max_length=255)
    by = models.CharField(max_length=320)
    began = models.DateTimeField()
    touched = models.DateTimeField()
    """When it last made progress. One whose process has died stays `running`."""
    state = models.CharField(max_length=10, choices=State, default=State.RUNNING)
    total = models.PositiveIntegerField()
    stored = models.PositiveIntegerField(default=0)
    names = models.JSONField(default=dict)
    """How the admin mapped the file's names, which later imports start from."""

    def __str__(self) -> str:
        return self.name


class ImportedEpisode(models.Model):
    """From another system. Only reports and what-if read these, so no board can show one."""

    source = models.ForeignKey(HistoryImport, models.PROTECT, related_name="episodes")
    facility = models.ForeignKey(Facility, models.PROTECT, related_name="+", db_index=False)
    status = models.CharField(max_length=60)
    start = models.DateTimeField()
    end = models.DateTimeField()
    reason = models.TextField(blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["facility", "end", "start", "status"], name="imported_once"
            ),
            models.CheckConstraint(condition=Q(end__gt=F("start")), name="imported_in_order"),
        ]

    def __str__(self) -> str:
        return f"{self.facility}: {self.status}"
