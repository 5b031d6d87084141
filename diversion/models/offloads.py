"""Units' runs, and the messages that they are worked out from."""

from collections.abc import Callable
from datetime import timedelta

from django.db import models
from django.db.models import Q

from diversion.models.log import Numbered
from regions.models import Facility


class Offload(Numbered):
    """One unit's run to one hospital. Its messages decide all but its name and its ETA."""

    class Flag(models.TextChoices):
        NEVER_CLEARED = "never-cleared"
        TIME_MISSING = "time-missing"
        OUT_OF_ORDER = "out-of-order"
        TOO_LONG = "too-long"
        DUPLICATE = "duplicate"

    UNSOUND = (Flag.OUT_OF_ORDER, Flag.TOO_LONG, Flag.DUPLICATE)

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
    lapsed_closure = models.CharField(max_length=60, blank=True, default="")
    """Of those, a closure that had lapsed by then with nobody confirming that it was over."""
    reason = models.TextField(blank=True)
    eta = models.DateTimeField(null=True)
    eta_sent = models.DateTimeField(null=True)
    """The time of the message that gave the ETA, so that an older one cannot replace it."""

    class Meta(Numbered.Meta):
        indexes = [
            models.Index(fields=["lapses"], condition=Q(lapses__isnull=False), name="running_runs"),
            models.Index(fields=["region", "unit", "began"], name="runs_by_unit"),
            models.Index(fields=["region", "arrived"], name="runs_by_arrival"),
        ]

    def __str__(self) -> str:
        return f"{self.unit} to {self.facility}"

    def say_diverting(self, name_of: Callable[[str], str]) -> list[str]:
        """Name the statuses in `diverting`, marking a closure that had lapsed."""
        return [
            f"{name_of(status)} (expired, not confirmed)"
            if status == self.lapsed_closure
            else name_of(status)
            for status in self.diverting
        ]

    @property
    def is_inbound(self) -> bool:
        """Whether the run is on the board, and the unit still has its patient."""
        return self.lapses is not None and self.transferred is None

    @property
    def wait(self) -> timedelta | None:
        """Only where both of its ends are known and sound, so that no guess enters a figure."""
        sound = self.flag not in self.UNSOUND
        return (
            self.transferred - self.arrived if sound and self.arrived and self.transferred else None
        )


class InboundAlert(models.Model):
    """The alert, such as STEMI, that a unit has sent ahead.

    It is health information, so it has a table of its own, which backups leave out.
    """

    offload = models.OneToOneField(
        Offload, models.CASCADE, primary_key=True, related_name="inbound_alert"
    )
    name = models.TextField(blank=True)
    """Empty once the crew has cleared it."""
    sent = models.DateTimeField()
    """The time of the message that gave it, so that an older one cannot replace it."""

    def __str__(self) -> str:
        return f"Alert of {self.offload}"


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
