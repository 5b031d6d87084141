"""A region's running state, and the log that it is the fold of."""

import uuid

from django.db import models

from regions.models import PlanVersion, Region


class RegionState(models.Model):
    """The row that every change to a region locks."""

    region = models.OneToOneField(Region, models.PROTECT, primary_key=True, related_name="state")
    plan_version = models.ForeignKey(PlanVersion, models.PROTECT, related_name="+")
    revision = models.PositiveBigIntegerField(default=0)
    stamp = models.UUIDField(default=uuid.uuid4)
    """New with every change. After a restore, revisions repeat with other content."""
    state = models.JSONField(default=dict)
    next_deadline = models.DateTimeField(null=True, db_index=True)
    """The earlier of the engine's next deadline and `next_check`."""
    next_check = models.DateTimeField(null=True)
    """When the ledger's timekeepers are next to run."""
    measures_stamp = models.UUIDField(default=uuid.uuid4)
    """New whenever a measure's value changes, which need not be a revision."""
    latest_time = models.DateTimeField(null=True)
    """The furthest that the clock had got at any change, since it was last corrected."""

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
        indexes = [
            models.Index(fields=["region", "scope", "revision"], name="events_by_scope"),
            models.Index(fields=["region", "kind", "time"], name="events_by_kind"),
        ]

    def __str__(self) -> str:
        return self.message


class Checkpoint(models.Model):
    """The state at a revision, so that a past board is rebuilt from a few events only."""

    region = models.ForeignKey(Region, models.PROTECT, related_name="+", db_index=False)
    revision = models.PositiveBigIntegerField()
    time = models.DateTimeField()
    plan_version = models.ForeignKey(PlanVersion, models.PROTECT, related_name="+", db_index=False)
    state = models.JSONField()

    class Meta:
        indexes = [models.Index(fields=["region", "time"], name="checkpoints_by_time")]

    def __str__(self) -> str:
        return f"{self.region} at revision {self.revision}"


class LoggedRequest(models.Model):
    """A request as it was made, whatever came of it, so that another plan can be tried on it."""

    region = models.ForeignKey(Region, models.PROTECT, related_name="requests", db_index=False)
    time = models.DateTimeField()
    data = models.JSONField()
    facility = models.CharField(max_length=60, blank=True)
    status = models.CharField(max_length=60, blank=True)
    """Both are blank unless it asked for a status."""
    outcome = models.CharField(max_length=10)
    rule = models.CharField(max_length=60, blank=True)

    class Meta:
        indexes = [models.Index(fields=["region", "time"], name="requests_by_time")]

    def __str__(self) -> str:
        return f"{self.region} at {self.time}"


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


class Numbered(models.Model):
    """Numbered within its region, so that nothing shows how busy other regions are."""

    region = models.ForeignKey(Region, models.PROTECT, db_index=False)
    number = models.PositiveIntegerField()

    class Meta:
        abstract = True
        constraints = [
            models.UniqueConstraint(fields=["region", "number"], name="%(class)s_number")
        ]

    @classmethod
    def next_number(cls, region_id: int) -> int:
        """Only while the region is locked."""
        rows = cls._default_manager.filter(region_id=region_id)
        return int(rows.aggregate(last=models.Max("number"))["last"] or 0) + 1
