"""The settings that a page hands to its scripts. static/app/types.d.ts has their types."""

from collections.abc import Collection
from typing import Any

from allauth.mfa.utils import is_mfa_enabled
from django.conf import settings

from regions.access import Actor
from regions.models import User
from regions.roles import Role

# These roles are paged: they hear from all their regions, whichever one the page is about.
PAGED = (Role.HOSPITAL, Role.DUTY_OFFICER)


def watched_regions(
    user: User | None, actor: Actor | None, also: Collection[str] = ()
) -> list[dict[str, Any]]:
    """List the regions from which a page takes alarms, its own first.

    `actor` is the viewer in the page's own region, if it has one. `also` names other regions whose
    boards the page shows.
    """
    watched = []
    if actor:
        watched.append(_watch(actor.region.slug, actor.region.name, actor.role, actor.facilities))
    if user is None:
        return watched
    memberships = user.memberships.select_related("region").prefetch_related("facilities")
    for membership in memberships.order_by("region__name"):
        region = membership.region
        if actor and region.pk == actor.region.pk:
            continue
        if region.requires_two_factor and not is_mfa_enabled(user):
            continue
        paged = membership.role in PAGED and settings.ALARMS_FROM_OTHER_REGIONS
        if actor is None or paged or region.slug in also:
            own = membership.facilities.all() if membership.role == Role.HOSPITAL else []
            slugs = [facility.slug for facility in own]
            watched.append(_watch(region.slug, region.name, membership.role, slugs))
    return watched


def _watch(slug: str, name: str, role: str, facilities: Collection[str]) -> dict[str, Any]:
    return {"region": slug, "name": name, "role": role, "facilities": sorted(facilities)}
