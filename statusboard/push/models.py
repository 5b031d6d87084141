from django.db import models

from statusboard.alerts.models import Destination


class ServerKey(models.Model):
    """The installation's one VAPID key, to which every browser's subscription is bound.

    It is kept in the database, so that all processes share it and backups hold it.
    """

    private_pem = models.TextField()

    def __str__(self) -> str:
        return "VAPID key"


class Device(models.Model):
    """The browser behind a push destination. The destination's address is its endpoint."""

    destination = models.OneToOneField(
        Destination, models.CASCADE, primary_key=True, related_name="device"
    )
    browser = models.CharField(max_length=64, db_index=True)
    """The digest of the browser's cookie. All who use that browser share it, in every region."""
    keys = models.JSONField()
    """The subscription's `p256dh` and `auth`."""
    contact = models.CharField(max_length=300)
    """This site's address as the browser knows it. Push services ask who is sending."""

    def __str__(self) -> str:
        return str(self.destination)
