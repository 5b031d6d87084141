"""Turning new events into deliveries. The bookmark moves in the same commit, so none is missed."""

from collections.abc import Iterator
from datetime import timedelta

from django.db import transaction
from django.db.models import F

from diversion.actions.timekeeping import Standing, sweep_each
from diversion.board.log import events_of
from diversion.measures.visibility import Visibility
from diversion.models import LoggedEvent, RegionState
from diversion.policy.events import Kind
from diversion.policy.forecast import forecast_turns
from diversion.policy.messages import Topic
from diversion.policy.plan import Plan
from diversion.policy.rules.rotation import Rotation
from regions.names import fold
from regions.roles import Role
from statusboard.alerts.models import Bookmark, Delivery, Destination, Recipient, Subscription
from statusboard.alerts.topics import (
    ANSWERED,
    STOPPED,
    concerned_by,
    measures_of,
    record_of,
    topics_of,
)

BATCH = 500


def route() -> list[str]:
    """Returns the regions in which it failed."""
    behind = RegionState.objects.filter(revision__gt=F("region__bookmark__revision"))
    return sweep_each(behind, route_region)


@transaction.atomic
def route_region(region_id: int) -> None:
    bookmark = Bookmark.objects.select_for_update().get(pk=region_id)
    standing = Standing(RegionState.objects.get(pk=region_id))
    last = min(standing.revision, bookmark.revision + BATCH)
    audience = Audience(region_id, standing.version.plan)
    events = events_of(region_id).filter(revision__gt=bookmark.revision, revision__lte=last)
    deliveries = [delivery for event in events for delivery in audience.deliveries_of(event)]
    deliveries += audience.turn_warnings(standing)
    Delivery.objects.bulk_create(deliveries, ignore_conflicts=True, batch_size=500)
    bookmark.revision = last
    bookmark.save()


class Audience:
    def __init__(self, region_id: int, plan: Plan) -> None:
        self.plan = plan
        self.recipients = list(
            Recipient.objects.filter(region_id=region_id).prefetch_related(
                "destinations",
                "subscriptions",
                "person__facilities",
                "members__recipient__destinations",
            )
        )

    def _reached_through(self, recipient: Recipient) -> list[Destination]:
        people = [m.recipient for m in recipient.members.all() if hasattr(m, "recipient")]
        destinations = [d for holder in (recipient, *people) for d in holder.destinations.all()]
        parents = {destination.parent_id for destination in destinations}
        return [d for d in destinations if not d.stopped and d.pk not in parents]

    def _watched(self, subscription: Subscription) -> set[str] | None:
        """None if it is not narrowed."""
        if not (subscription.sectors or subscription.facilities or subscription.own_facilities):
            return None
        sectors = [slug for slug in subscription.sectors if slug in self.plan.sector]
        in_sectors = self.plan.departments_in(tuple(sectors)) if sectors else ()
        return {*subscription.facility_slugs(), *in_sectors}

    def _wanted(
        self, topics: set[Topic], concerned: list[str] | None, revision: int, sector: str = ""
    ) -> Iterator[tuple[Destination, int, set[Topic], list[str]]]:
        """Each match: where to, after what wait, for which topics and about which facilities."""
        for recipient in self.recipients:
            for subscription in recipient.subscriptions.all():
                wait, watched = subscription.wait_minutes, self._watched(subscription)
                shared = topics & {*subscription.topics} & {*(ANSWERED if wait else Topic)}
                if sector and subscription.sectors and sector not in subscription.sectors:
                    # Sectors overlap, and one's subscribers have not asked about the others.
                    watched = set(subscription.facilities)
                about = [slug for slug in concerned or () if watched is None or slug in watched]
                if (
                    shared
                    and revision > subscription.after_revision
                    and (about or concerned is None)
                ):
                    for destination in self._reached_through(recipient):
                        yield destination, wait, shared, about

    def _ends_word_of_a_closure(self, event: LoggedEvent) -> bool:
        """A group that was told to stay away must hear when that is over."""
        statuses = getattr(self.plan.rule.get(event.rule), "statuses", ())
        return event.kind == Kind.NOTICE_ENDED and any(
            self.plan.status[s].is_closure for s in statuses
        )

    def _sees_measures(self, destination: Destination, event: LoggedEvent) -> bool:
        """Whether an address's owner may see any of an event's measures. A group's own does."""
        hidden = self.plan.measures_hidden_from
        slugs = measures_of(event)
        if not slugs or not any(hidden.values()) or not (person := destination.recipient.person):
            return True
        own = [facility.slug for facility in person.facilities.all()]
        visibility = Visibility.of(self.plan, Role(person.role), own)
        return any(visibility.sees(slug, event.scope) for slug in slugs)

    def deliveries_of(self, event: LoggedEvent) -> Iterator[Delivery]:
        topics, concerned = topics_of(event), concerned_by(self.plan, event)
        if Topic.PAPERWORK in topics and not event.scope:
            # The log does not say whose a form started by hand is, and neither may an alert.
            topics.remove(Topic.PAPERWORK)
        sector = event.scope if event.scope in self.plan.sector else ""
        matches = list(self._wanted(topics, concerned, event.revision, sector))
        if event.kind == Kind.NOTICE_RAISED or self._ends_word_of_a_closure(event):
            named = {fold(name) for name in record_of(event).get("groups", ())}
            groups = [r for r in self.recipients if not r.person and fold(r.group_name) in named]
            reached = (d for group in groups for d in self._reached_through(group))
            matches += [(d, 0, {Topic.NOTICE}, concerned or []) for d in reached]
        if event.kind == STOPPED:
            # A person hears at their other addresses, with no subscription. A group's members
            # can do nothing about its webhook, and are left in peace.
            owners = [r for r in self.recipients if r.pk == record_of(event)["recipient"]]
            reached = (d for owner in owners if owner.person for d in self._reached_through(owner))
            matches += [(d, 0, {Topic.FAILURE}, []) for d in reached]
        merged: dict[tuple[int, int], Delivery] = {}
        for destination, wait, shared, about in matches:
            if not self._sees_measures(destination, event):
                continue
            blank = Delivery(
                destination=destination,
                key=f"{event.revision}+{wait}",
                event=event,
                topics=[],
                time=event.time,
                wait_minutes=wait,
                due=event.recorded + timedelta(minutes=wait),
            )
            delivery = merged.setdefault((destination.pk, wait), blank)
            delivery.topics = sorted({*delivery.topics, *shared})
            delivery.facilities = sorted({*delivery.facilities, *about})
        yield from merged.values()

    def turn_warnings(self, standing: Standing) -> Iterator[Delivery]:
        """No event announces a turn, so they come from the forecast, which is checked again."""
        as_of = standing.state.as_of
        coming = [turn for turn in forecast_turns(self.plan, standing.state) if turn.start > as_of]
        for rule in self.plan.rules_of(Rotation):
            turns = [turn for turn in coming if turn.rule == rule.slug]
            # Later ones are dealt with when the first one's start is logged.
            for turn in (t for t in turns if t.start - rule.warning <= turns[0].start):
                matches = self._wanted(
                    {Topic.TURN}, [turn.facility], standing.revision + 1, rule.sector
                )
                for destination, *_ in matches:
                    yield Delivery(
                        destination=destination,
                        key=f"{turn.facility}@{turn.start.isoformat()}",
                        topics=[Topic.TURN],
                        facilities=[turn.facility],
                        time=turn.start,
                        due=max(turn.start - rule.warning, as_of),
                    )
