"""Putting a plan in force."""

from datetime import datetime
from typing import NamedTuple
from uuid import UUID

from django.db import transaction
from django.utils import timezone

from diversion.actions.ledger import Signature, locked
from diversion.models import RegionState
from diversion.offload.inbound import erase_disallowed_alerts
from diversion.planning.comparing import say_changes
from diversion.planning.impacts import Impact, PlanChange, impacts_of
from diversion.plans import Version, stored_version
from diversion.policy.adoption import adopt
from diversion.policy.events import Event
from diversion.policy.plan import Plan
from diversion.policy.planfile.reading import plan_to_document
from regions.access import Actor
from regions.audit import Area, record
from regions.models import Region
from regions.places import sync_places
from regions.roles import Role


class Publication(NamedTuple):
    region: Region
    number: int
    events: list[Event]
    """Empty if the plan was already in effect."""


class PlanComparison(NamedTuple):
    """How a plan differs from a stored version. It is slow to make, so make it before the lock."""

    version_id: UUID
    is_same: bool
    changes: list[str]

    @classmethod
    def of(cls, version: Version, plan: Plan) -> "PlanComparison":
        is_same = plan_to_document(version.plan) == plan_to_document(plan)
        return cls(version.id, is_same, list(say_changes(version.plan, plan)))


def publish_plan(
    plan: Plan, source: str, by: str, note: str = "", *, since: datetime | None = None
) -> Publication:
    """Create the region or update it. Raises PlanConflictError, and then changes nothing.

    `since` dates a new region's first version earlier, for history that is to be played under it.
    """
    state = RegionState.objects.filter(region__slug=plan.slug)
    version_id = state.values_list("plan_version", flat=True).first()
    comparison = PlanComparison.of(stored_version(version_id), plan) if version_id else None
    publication, _ = publish_with_impacts(
        plan, source, by, note, since=since, comparison=comparison
    )
    return publication


@transaction.atomic
def publish_with_impacts(
    plan: Plan,
    source: str,
    by: str,
    note: str = "",
    *,
    since: datetime | None = None,
    comparison: PlanComparison | None = None,
) -> tuple[Publication, list[Impact]]:
    """Publish as `publish_plan` does, and also return what it touched besides the board."""
    names = {"name": plan.name, "time_zone": plan.time_zone}
    region, created = Region.objects.get_or_create(slug=plan.slug, defaults=names)
    # Admins lock the region before its state, and so must this.
    Region.objects.select_for_update(no_key=True).get(pk=region.pk)
    document, since = plan_to_document(plan), since if created else None

    def store(number: int) -> Version:
        row = region.plan_versions.create(
            number=number,
            document=document,
            source=source,
            published=since or timezone.now(),
            published_by=by,
            note=note,
        )
        return Version(row.pk, number, plan)

    if created:
        RegionState.objects.create(region=region, plan_version_id=store(1).id)
    with locked(region.pk) as ledger:
        old = None if created else ledger.version.plan
        if old and (comparison is None or comparison.version_id != ledger.version.id):
            comparison = PlanComparison.of(ledger.version, plan)
        if comparison and comparison.is_same:
            return Publication(region, ledger.version.number, []), []
        impacts = impacts_of(PlanChange(region, old, plan, ledger.now)) if old else []
        if old:
            ledger.version = store(ledger.version.number + 1)
            Region.objects.filter(pk=region.pk).update(**names)
            region.refresh_from_db()
        sync_places(region, plan.facilities, plan.sectors, plan.neighbours)
        erase_disallowed_alerts(region.pk, plan)
        ledger.now = since or ledger.now
        state, events = adopt(old, plan, ledger.state, ledger.now)
        ledger.write(state, events, Signature(by))
        ledger.run_timekeepers()
        changes = comparison.changes if comparison else []
        details = filter(None, [note, *changes, *(impact.text for impact in impacts)])
        message = f"Published version {ledger.version.number} of the plan."
        record(Actor(region, by, Role.ADMIN), Area.PUBLISHING, message, details)
    return Publication(region, ledger.version.number, events), impacts
