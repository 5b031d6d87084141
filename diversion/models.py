"""A region's running state, its log, and the history that is projected from the log.

Only `diversion.actions` writes these.
"""

import uuid
from datetime import timedelta

from django.db import models
from django.db.models import F, Q

from regions.models import Facility, PlanVersion, Region


class RegionState(models.Model):
    """The row that every change to a region locks."""

    region = models.OneToOneField(Region, models.PROTECT, primary_key=True, related_name="state")
    plan_version = models.ForeignKey(PlanVersion, models.PROTECT, related_name="+")
    revision = models.PositiveBigIntegerField(default=0)
    stamp = models.UUIDField(default=uuid.uuid4)
    """New with every change. After a restore, revisions repeat with other content."""
    state = models.JSONField(default=dict)
    next_deadline = models.DateTimeField(null=True, db_index=True)

    def __str__(self) -> str:
        return f"{self.region} at revision {self.revision}"


class LoggedEvent(models.Model):
    """Append-only, by a trigger. Each event is one revision, so the numbers have no gaps."""

    region = models.ForeignKey(Region, models.PROTECT, related_name="events", db_index=False)
    revision = models.PositiveBigIntegerField()
    kind = models.CharField(max_length=30)
    time = models.DateTimeField()
    recorded = models.DateTimeField()
    scope = models.CharField(max_length=60, blank=True)
    status = models.CharField(max_length=60, blank=True)
    rule = models.CharField(max_length=60, blank=True)
    actor = models.CharField(max_length=320, blank=True)
    role = models.CharField(max_length=20, blank=True)
    on_behalf_of = models.CharField(max_length=320, blank=True)
    plan_version = models.ForeignKey(PlanVersion, models.PROTECT, related_name="+", db_index=False)
    message = models.TextField()
    data = models.JSONField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["region", "revision"], name="one_revision")]
        indexes = [models.Index(fields=["region", "scope", "revision"], name="events_by_scope")]

    def __str__(self) -> str:
        return self.message


class LoggedRequest(models.Model):
    """A request as it was made, whatever came of it, so that another plan can be tried on it."""

    region = models.ForeignKey(Region, models.PROTECT, related_name="requests", db_index=False)
    time = models.DateTimeField()
    data = models.JSONField()

    class Meta:
        indexes = [models.Index(fields=["region", "time"], name="requests_by_time")]

    def __str__(self) -> str:
        return f"{self.region} at {self.time}"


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
    number = models.PositiveBigIntegerField()
    status = models.CharField(max_length=60)
    reason = models.TextField(blank=True)
    authorized_by = models.TextField(blank=True)
    answers = models.JSONField(default=dict)
    plan_version = models.ForeignKey(PlanVersion, models.PROTECT, related_name="+")
    ended_as = models.CharField(max_length=30, blank=True)
    ended_by_rule = models.CharField(max_length=60, blank=True)

    class Meta(Span.Meta):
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


class Numbered(models.Model):
    """Numbered within its region, so that nothing shows how busy other regions are."""

    region = models.ForeignKey(Region, models.PROTECT, db_index=False)
    number = models.PositiveIntegerField()

    class Meta:
        abstract = True
        constraints = [
            models.UniqueConstraint(fields=["region", "number"], name="%(class)s_number")
        ]


class Offload(Numbered):
    """One unit's run to one hospital. All but its name is worked out from its messages."""

    class Flag(models.TextChoices):
        NEVER_CLEARED = "never-cleared"
        TIME_MISSING = "time-missing"
        OUT_OF_ORDER = "out-of-order"

    reference = models.CharField(max_length=60)
    unit = models.CharField(max_length=40)
    first_revision = models.PositiveBigIntegerField()
    facility = models.ForeignKey(Facility, models.PROTECT, related_name="+")
    stage = models.CharField(max_length=12)
    began = models.DateTimeField()
    en_route = models.DateTimeField(null=True)
    arrived = models.DateTimeField(null=True)
    transferred = models.DateTimeField(null=True)
    in_service = models.DateTimeField(null=True)
    lapses = models.DateTimeField(null=True)
    """Set while it is on the board: when it will count as never cleared."""
    flag = models.CharField(max_length=20, choices=Flag, blank=True)
    diverting = models.JSONField(default=list)
    """The statuses that the hospital had when the unit set out for it."""
    reason = models.TextField(blank=True)

    class Meta(Numbered.Meta):
        indexes = [
            models.Index(fields=["lapses"], condition=Q(lapses__isnull=False), name="running_runs"),
            models.Index(fields=["region", "unit", "began"], name="runs_by_unit"),
        ]
        constraints = [
            *Numbered.Meta.constraints,
            models.UniqueConstraint(fields=["region", "reference", "unit"], name="one_run"),
        ]

    def __str__(self) -> str:
        return f"{self.unit} to {self.facility}"

    @property
    def wait(self) -> timedelta | None:
        """Only where both of its ends are known and sound, so that no guess enters a figure."""
        sound = self.flag != self.Flag.OUT_OF_ORDER
        return (
            self.transferred - self.arrived if sound and self.arrived and self.transferred else None
        )


class OffloadMessage(models.Model):
    class Stage(models.TextChoices):
        EN_ROUTE = "en-route"
        ARRIVED = "arrived"
        TRANSFERRED = "transferred"
        IN_SERVICE = "in-service"
        CANCELLED = "cancelled"

    offload = models.ForeignKey(Offload, models.PROTECT, related_name="messages")
    stage = models.CharField(max_length=12, choices=Stage)
    time = models.DateTimeField(null=True)
    facility = models.ForeignKey(
        Facility, models.PROTECT, null=True, related_name="+", db_index=False
    )
    reason = models.TextField(blank=True)
    correction = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"{self.stage} at {self.time}"


class RememberedAnswer(models.Model):
    """The answer to a request that came with an Idempotency-Key."""

    region = models.ForeignKey(Region, models.PROTECT, related_name="+", db_index=False)
    caller = models.CharField(max_length=40)
    key = models.CharField(max_length=200)
    fingerprint = models.CharField(max_length=64)
    answer = models.JSONField()
    created = models.DateTimeField(db_index=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["region", "caller", "key"], name="one_answer")
        ]

    def __str__(self) -> str:
        return self.key
