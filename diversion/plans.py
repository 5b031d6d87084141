"""Stored versions of plans, each parsed once in a process."""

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


@lru_cache(maxsize=256)
def stored_version(version_id: UUID) -> Version:
    row = PlanVersion.objects.defer("source").get(pk=version_id)
    return Version(row.pk, row.number, plan_from_document(row.document))
