"""Whether anyone at a hospital is looking. It is kept in the database, for every web process."""

from collections.abc import Collection
from contextlib import suppress
from datetime import timedelta

from django.db import DatabaseError
from django.utils import timezone

from regions.models import Facility

NOTED_EVERY = timedelta(seconds=5)
GONE_AFTER = timedelta(seconds=15)


def note_presence(region_id: int, user_ids: Collection[int]) -> None:
    """Note that these people have a page whose script is running. Only staff have facilities."""
    now = timezone.now()
    theirs = Facility.objects.filter(region_id=region_id, membership__user_id__in=user_ids)
    if due := list(theirs.exclude(last_connected__gt=now - NOTED_EVERY).values_list("pk")):
        # A database that cannot be written must still let the board be read.
        with suppress(DatabaseError):
            Facility.objects.filter(pk__in=[pk for (pk,) in due]).update(last_connected=now)


def connected(region_id: int) -> list[str]:
    since = timezone.now() - GONE_AFTER
    facilities = Facility.objects.filter(region_id=region_id, last_connected__gt=since)
    return list(facilities.values_list("slug", flat=True))
