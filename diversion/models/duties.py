"""Forms that are owed, and what has been done with each."""

from django.db import models
from django.db.models import Q

from diversion.models.history import ConditionSpan, EpisodeHistory
from diversion.models.log import Numbered
from diversion.models.offloads import Offload
from regions.models import PlanVersion


class Duty(Numbered):
    class State(models.TextChoices):
        OPEN = "open"
        SUBMITTED = "submitted"
        RETURNED = "returned"
        ACCEPTED = "accepted"
        WAIVED = "waived"

    title = models.CharField(max_length=160)
    rule = models.CharField(max_length=60, blank=True)
    plan_version = models.ForeignKey(PlanVersion, models.PROTECT, related_name="+", db_index=False)
    """Its questions are those of this version, whatever the plan says later."""
    fields = models.JSONField(default=list)
    scope = models.CharField(max_length=60)
    owed_by = models.CharField(max_length=10)
    author = models.CharField(max_length=40, blank=True)
    """The key of whoever started it by hand. The log does not name such a form."""

    episode = models.ForeignKey(EpisodeHistory, models.PROTECT, null=True, related_name="duties")
    condition = models.ForeignKey(ConditionSpan, models.PROTECT, null=True, related_name="+")
    offload = models.ForeignKey(Offload, models.PROTECT, null=True, related_name="duties")
    follows = models.ForeignKey("self", models.PROTECT, null=True, related_name="sequels")

    state = models.CharField(max_length=10, choices=State, default=State.OPEN)
    first_revision = models.PositiveBigIntegerField()
    revision = models.PositiveBigIntegerField()
    """Of its last change by a person, so that two people cannot overwrite each other."""
    opened = models.DateTimeField()
    due = models.DateTimeField(null=True)
    reminder = models.DateTimeField(null=True)
    submitted = models.DateTimeField(null=True)
    """For the first time."""
    late = models.BooleanField(default=False)
    answers = models.JSONField(null=True)
    """Null until it is first saved."""
    remarks = models.TextField(blank=True)
    facts = models.JSONField(null=True)
    """As they stood when it was submitted."""

    class Meta(Numbered.Meta):
        indexes = [
            models.Index(fields=["reminder"], condition=Q(reminder__isnull=False), name="to_chase"),
            models.Index(fields=["region", "state", "scope"], name="duties_by_state"),
            models.Index(fields=["region", "opened"], name="duties_by_time"),
        ]

    def __str__(self) -> str:
        return self.title

    @property
    def owed(self) -> bool:
        return self.state in OWED


OWED = (Duty.State.OPEN, Duty.State.RETURNED)


class DutyStep(models.Model):
    duty = models.ForeignKey(Duty, models.PROTECT, related_name="steps")
    state = models.CharField(max_length=10, choices=Duty.State)
    time = models.DateTimeField()
    by = models.CharField(max_length=320)
    note = models.TextField(blank=True)
    answers = models.JSONField(null=True)
    """What a submission said, which a later one may change."""

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.duty}: {self.state}"
