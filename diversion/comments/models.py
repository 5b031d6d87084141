"""Comments as they stand. Earlier ones are in the log. Only `actions` writes these."""

from django.db import models

from regions.models import Facility


class Comment(models.Model):
    facility = models.OneToOneField(Facility, models.PROTECT, primary_key=True, related_name="+")
    text = models.TextField()
    time = models.DateTimeField()
    until = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"Comment of {self.facility}"
