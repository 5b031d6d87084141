"""Putting a plan in force."""

from typing import NamedTuple

from django.db import transaction
from django.utils import timezone

from diversion.actions.ledger import Signature, locked
from diversion.models import RegionState
from diversion.plans import Version
from diversion.policy.adoption import adopt
from diversion.policy.events import Event
from diversion.policy.plan import Plan
from diversion.policy.planfile.reading import plan_to_document
from regions.models import Region
from regions.places import sync_places


class Publication(NamedTuple):
    region: Region
    number: int
    events: list[Event]
    """Empty if the plan was already in force."""


@transaction.atomic
def publish_plan(plan: Plan, source: str, by: str) -> Publication:
    """Create the region or update it. Raises PlanConflictError, and then changes nothing."""
    names = {"name": plan.name, "time_zone": plan.time_zone}
    region, created = Region.objects.get_or_create(slug=plan.slug, defaults=names)
    document = plan_to_document(plan)

    def store(number: int) -> Version:
        row = region.plan_versions.create(
            number=number,
            document=document,
            source=source,
            published=timezone.now(),
            published_by=by,
        )
        return Version(row.pk, number, plan)

    if created:
        RegionState.objects.create(region=region, plan_version_id=store(1).id)
    with locked(region.pk) as ledger:
        old = None if created else ledger.version.plan
        if old and plan_to_document(old) == document:
            return Publication(region, ledger.version.number, [])
        if old:
            ledger.version = store(ledger.version.number + 1)
            Region.objects.filter(pk=region.pk).update(**names)
            region.refresh_from_db()
        sync_places(region, plan.facilities, plan.sectors)
        state, events = adopt(old, plan, ledger.state, ledger.now)
        ledger.write(state, events, Signature(by))
    return Publication(region, ledger.version.number, events)
