from django.db import models

import statusboard.alerts.models  # noqa: F401


class Pulse(models.Model):
    """When a scheduled job last finished. A scheduler can hang while it still looks alive."""

    job = models.CharField(max_length=30, primary_key=True)
    finished = models.DateTimeField()
    failed_regions = models.JSONField(default=list)

    def __str__(self) -> str:
        return f"{self.job} at {self.finished}"
