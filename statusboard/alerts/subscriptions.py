"""Finding subscriptions, and putting them into words."""

from django.db.models import QuerySet

from diversion.policy.plan import Plan
from regions.models import Region
from regions.names import join
from statusboard.alerts.models import Subscription
from statusboard.alerts.topics import LABELS


def subscriptions_in(region: Region) -> QuerySet[Subscription]:
    """Find everyone's subscriptions, with what it takes to describe them."""
    found = Subscription.objects.filter(recipient__region=region)
    found = found.select_related("recipient__person__user", "recipient__region")
    return found.prefetch_related("recipient__person__facilities")


def place_name(plan: Plan, region: Region, slug: str) -> str:
    """Name a sector or facility, even one that the plan no longer has."""
    if slug in plan.sector or slug in plan.facility:
        return plan.say_scope(slug)
    row = region.sectors.filter(slug=slug).first() or region.facilities.filter(slug=slug).first()
    return row.name if row else slug


def say_subscription(plan: Plan, subscription: Subscription) -> str:
    """Say what a subscription sends, for which places and after what wait."""
    topics = "; ".join(LABELS[topic] for topic in subscription.topics)
    return f"{topics}. {say_terms(plan, subscription)}"


def say_terms(plan: Plan, subscription: Subscription) -> str:
    """Say which places a subscription covers, and after what wait."""
    region = subscription.recipient.region
    slugs = subscription.sectors + subscription.facilities
    places = [place_name(plan, region, slug) for slug in slugs]
    places += ["their own hospital"] * subscription.own_facilities
    wait = subscription.wait_minutes
    ending = f", only if unanswered after {wait} min." if wait else "."
    return f"For {join(places) or 'the whole region'}{ending}"
