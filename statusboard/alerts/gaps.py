"""The places that a subscription names but that can no longer cause its alerts."""

from collections.abc import Iterator
from typing import NamedTuple

from diversion.policy.messages import Topic
from diversion.policy.plan import Plan
from statusboard.alerts.models import Subscription
from statusboard.alerts.subscriptions import place_name

REACH_ANY_FACILITY = {Topic.ROLL_CALL, Topic.ANNOUNCEMENT, Topic.EVERYTHING}
REACH_REPORTERS = {Topic.BAND, Topic.STALE}
"""These concern any facility that has measures."""
REACH_STATUS_HOLDERS = {
    Topic.STATUS,
    Topic.CLOSURE,
    Topic.NOTICE,
    Topic.EXPIRY,
    Topic.OPENED,
    Topic.APPROVAL,
    Topic.VERDICT,
    Topic.PAPERWORK,
    Topic.TRANSPORT,
}
"""These concern any facility that can hold a status. The rest are only for EDs."""


class Gap(NamedTuple):
    slug: str
    cause: str
    """Follows the place's name in a sentence."""


def _topics_reaching(plan: Plan, facility: str) -> set[Topic]:
    if facility in plan.departments:
        return set(Topic)
    topics = set(REACH_ANY_FACILITY)
    if plan.measures_at.get(facility):
        topics |= REACH_REPORTERS
    if facility in plan.status_holders:
        topics |= REACH_STATUS_HOLDERS
    return topics


def gaps_in(plan: Plan, subscription: Subscription) -> Iterator[Gap]:
    """List the subscription's places that are silent under a plan."""
    for slug in subscription.sectors:
        if slug not in plan.sector:
            yield Gap(slug, "is no longer a sector")
        elif not plan.departments_in((slug,)):
            yield Gap(slug, "has no hospitals")
    for slug in subscription.facility_slugs():
        if slug not in plan.facility:
            yield Gap(slug, "is no longer one of the region's facilities")
        elif _topics_reaching(plan, slug).isdisjoint(subscription.topics):
            yield Gap(slug, "is not an emergency department")


def say_gaps(plan: Plan, subscription: Subscription) -> str:
    """Warn of the subscription's silent places. Empty if it has none."""
    gaps = list(gaps_in(plan, subscription))
    if not gaps:
        return ""
    region = subscription.recipient.region
    causes = [f"{place_name(plan, region, gap.slug)} {gap.cause}." for gap in gaps]
    if len(gaps) < len(subscription.sectors) + len(subscription.facility_slugs()):
        return " ".join([*causes, "This subscription covers only its other places."])
    return " ".join([*causes, "This subscription covers no hospital."])
