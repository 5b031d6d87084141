"""What a new plan means for subscriptions and message groups."""

from collections.abc import Iterator

from diversion.planning.impacts import Impact, PlanChange
from regions.names import fold
from statusboard.alerts.gaps import gaps_in, say_gaps
from statusboard.alerts.groups import planned_groups, reaching_nobody
from statusboard.alerts.subscriptions import say_subscription, subscriptions_in


def subscription_impacts(change: PlanChange) -> Iterator[Impact]:
    """Name each subscription that loses a sector or a facility."""
    for subscription in subscriptions_in(change.region):
        silent_before = {gap.slug for gap in gaps_in(change.old, subscription)}
        silent_after = {gap.slug for gap in gaps_in(change.new, subscription)}
        if silent_after - silent_before:
            terms = say_subscription(change.old, subscription)
            warning = say_gaps(change.new, subscription)
            yield Impact.exactly(f"Notifications for {subscription.recipient}: {warning} ({terms})")


def group_impacts(change: PlanChange) -> Iterator[Impact]:
    """Name the groups that the rules stop notifying, and new ones that reach nobody."""
    before = planned_groups(change.old)
    after = planned_groups(change.new)
    for group in change.region.recipients.filter(person=None).order_by("pk"):
        key = fold(group.group_name)
        if key in before and key not in after:
            yield Impact.exactly(f"The rules no longer send notices to the message group {group}.")
    for name in reaching_nobody(change.region, change.new):
        if fold(name) not in before:
            yield Impact.exactly(
                f"The rules send notices to the message group {name}, which has no address."
            )
