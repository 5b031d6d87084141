"""Stored versions of plans, each parsed once in a process."""

from datetime import datetime
from functools import lru_cache
from typing import NamedTuple
from uuid import UUID

from diversion.policy.plan import Plan
from diversion.policy.planfile.reading import plan_from_document
from regions.models import PlanVersion


class Version(NamedTuple):
    id: UUID
    number: int
    plan: Plan


@lru_cache(maxsize=1024)
def stored_version(version_id: UUID) -> Version:
    row = PlanVersion.objects.defer("source").get(pk=version_id)
    return Version(row.pk, row.number, plan_from_document(row.document))


def plans_during(region_id: int, start: datetime, end: datetime) -> list[tuple[datetime, Plan]]:
    """Those in force in a period, each with the time from which it was, in order."""
    versions = PlanVersion.objects.filter(region_id=region_id).order_by("number")
    found = versions.values_list("published", "pk")
    first = found.filter(published__lte=start).last()
    during = found.filter(published__gt=start, published__lt=end)
    return [
        (max(since, start), stored_version(pk).plan) for since, pk in filter(None, [first, *during])
    ]
