"""What a new plan means for open incidents, an open roll call and roll call arrangements."""

from collections.abc import Iterator

from diversion.planning.impacts import Impact, PlanChange
from regions.names import join
from rollcall import script
from rollcall.actions.arranging import describe
from rollcall.models import Arrangement, RollCall
from rollcall.rows import incidents_of, roll_calls_of
from rollcall.schedule import arrangements_of


def incident_impacts(change: PlanChange) -> Iterator[Impact]:
    """Name each open incident, with the hospitals that it loses."""
    removed = change.removed_departments
    for incident in incidents_of(change.region.pk).filter(closed=None):
        asked = [offer.facility.slug for offer in incident.offers.all()]
        text = f'Incident {incident.number}, "{incident}", stays open.'
        if lost := change.old.say_facilities(slug for slug in asked if slug in removed):
            text += f" It loses {lost}, whose capacity no longer counts."
        yield Impact.exactly(text)


def roll_call_impacts(change: PlanChange) -> Iterator[Impact]:
    """Name the open roll call, with the facilities and the host that it loses."""
    removed = change.removed_facilities
    calls = roll_calls_of(change.region.pk)
    for call in calls.filter(state=RollCall.State.OPEN, closes__gt=change.now):
        called = [entry.facility.slug for entry in call.entries.all()]
        called += [slug for slug in sorted(call.confirmations) if slug not in called]
        text = f"The {script.title(change.old, call)} stays open, and calls nobody new."
        if lost := change.old.say_facilities(slug for slug in called if slug in removed):
            text += f" It stops calling {lost}."
        if call.host and call.host.slug in removed:
            text += f" It loses its host, {change.old.say_scope(call.host.slug)}."
        yield Impact.exactly(text)


def arrangement_impacts(change: PlanChange) -> Iterator[Impact]:
    """Name each present or future arrangement that the new plan cannot follow."""
    today = change.now.astimezone(change.old.zone).date()
    for arrangement in arrangements_of(change.region.pk, today):
        if losses := list(_losses(change, arrangement)):
            terms = describe(change.old, arrangement)
            yield Impact.exactly(f"A roll call arrangement loses {join(losses)}: {terms}")


def _losses(change: PlanChange, arrangement: Arrangement) -> Iterator[str]:
    if arrangement.host and arrangement.host.slug in change.removed_facilities:
        yield "its host"
    dropped = set(change.old.roll_calls.times) - set(change.new.roll_calls.times)
    for clock in sorted(f"{time:%H:%M}" for time in dropped):
        if clock in arrangement.times:
            yield f"the {clock} roll call"
    if arrangement.augmented and change.old.bed_categories and not change.new.bed_categories:
        yield "its bed categories"
