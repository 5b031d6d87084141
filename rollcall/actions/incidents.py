"""Mass-casualty polls: ask hospitals what they can take, and count what is sent to them."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404

from diversion.actions.ledger import Ledger
from diversion.actions.performing import (
    RefusedError,
    accepted,
    facility_of,
    oversees,
    signed,
)
from diversion.actions.requests import Receipt
from regions.access import Actor
from regions.distances import kilometres
from regions.names import join
from rollcall.closures import closure_of
from rollcall.models import Incident, Offer, Transport
from rollcall.rows import TRIAGE, incidents_of, named, offer_row

MOST_OPEN = 20
Patients = dict[str, int]


def _require_dispatch(actor: Actor) -> None:
    if not oversees(actor):
        raise PermissionDenied("Only dispatch, the duty officer or an admin runs an incident.")


def _running(actor: Actor, number: int) -> Incident:
    incident = incidents_of(actor.region.pk).filter(number=number).first()
    if incident is None:
        raise Http404("There is no such incident.")
    if incident.closed:
        raise RefusedError(f"{incident} is closed.")
    return incident


def _offer(ledger: Ledger, incident: Incident, facility: str) -> Offer:
    for offer in incident.offers.all():
        if offer.facility.slug == facility:
            return offer
    raise RefusedError(
        f"{ledger.version.plan.say_scope(facility)} has not been alerted. Alert it first."
    )


def _log(
    ledger: Ledger,
    actor: Actor,
    incident: Incident,
    kind: str,
    text: str,
    facility: str = "",
    **more: Any,
) -> Receipt:
    message = f"{incident}. {text}"
    facts = {"incident": incident.number, "drill": incident.drill}
    facts |= {name: more[name] for name in ("asked", "transport") if name in more}
    ledger.note(
        f"incident-{kind}", message, signed(actor, more.get("on_behalf_of", "")), facility, **facts
    )
    return accepted(ledger, message, more.get("number"))


def _say(patients: Patients) -> str:
    return ", ".join(f"{patients[kind]} {kind}" for kind in TRIAGE)


def _say_load(transport: Transport) -> str:
    """Say whom a transport carries, as in "2 immediate, 1 minor"."""
    counts = {kind: getattr(transport, kind) for kind in TRIAGE}
    return ", ".join(f"{count} {kind}" for kind, count in counts.items() if count)


def _ask(
    ledger: Ledger,
    incident: Incident,
    facilities: list[str],
    sectors: list[str],
    within_km: float | None,
) -> tuple[list[str], str]:
    """Those named, those in the sectors and those within the distance, all together."""
    plan = ledger.version.plan
    wanted = {*facilities, *(plan.departments_in(tuple(sectors)) if sectors else ())}
    unplaced = []
    if within_km is not None:
        if incident.latitude is None or incident.longitude is None:
            raise RefusedError("A distance needs the incident's location.", ("location",))
        scene = incident.latitude, incident.longitude
        for slug in plan.departments:
            if (there := plan.facility[slug].position) is None:
                unplaced.append(slug)
            elif kilometres(scene, there) <= within_km:
                wanted.add(slug)
    asked = set(incident.offers.values_list("facility__slug", flat=True))
    new = [slug for slug in plan.departments if slug in wanted - asked]
    if not new:
        raise RefusedError("Choose at least one hospital that has not been alerted yet.")
    for slug in new:
        Offer.objects.create(
            incident=incident, facility=facility_of(ledger, slug), asked=ledger.now
        )
    missed = plan.say_facilities(slug for slug in unplaced if slug not in wanted | asked)
    sentences = [f"MCI alert sent to: {plan.say_facilities(new)}."]
    if missed:
        sentences.append(f"Not alerted, no location on file: {missed}.")
    for slug in new:
        if closure := closure_of(plan, ledger.state, slug):
            sentences.append(closure.message)
    return new, " ".join(sentences)


def open_incident(
    ledger: Ledger,
    actor: Actor,
    title: str,
    description: str,
    drill: bool,
    location: dict[str, float] | None,
    **choice: Any,
) -> Receipt:
    _require_dispatch(actor)
    others = Incident.objects.filter(region=actor.region)
    if others.filter(closed=None).count() >= MOST_OPEN:
        raise RefusedError(f"{MOST_OPEN} incidents are open. Close those that are over.")
    incident = Incident.objects.create(
        region=actor.region,
        number=Incident.next_number(actor.region.pk),
        title=title,
        description=description,
        drill=drill,
        opened=ledger.now,
        first_revision=ledger.row.revision + 1,
        **(location or {}),
    )
    asked, words = _ask(ledger, incident, **choice)
    text = f"{description} {words}".strip()
    return _log(ledger, actor, incident, "opened", text, number=incident.number, asked=asked)


def ask_more(ledger: Ledger, actor: Actor, number: int, **choice: Any) -> Receipt:
    _require_dispatch(actor)
    incident = _running(actor, number)
    asked, words = _ask(ledger, incident, **choice)
    return _log(ledger, actor, incident, "widened", words, asked=asked)


def update_incident(ledger: Ledger, actor: Actor, number: int, description: str) -> Receipt:
    _require_dispatch(actor)
    incident = _running(actor, number)
    incident.description = description
    incident.save()
    return _log(ledger, actor, incident, "updated", f"Update: {description}")


def offer_room(
    ledger: Ledger, actor: Actor, number: int, facility: str, patients: Patients
) -> Receipt:
    if not actor.acts_for(facility):
        raise PermissionDenied("You can act only for your own hospital.")
    incident = _running(actor, number)
    offer, entry = _offer(ledger, incident, facility), ledger.version.plan.facility[facility]
    verb = "can now take" if offer.answered else "can take"
    Offer.objects.filter(pk=offer.pk).update(**patients, answered=ledger.now)
    text = f"{entry.label} {verb} {_say(patients)}.{_warning(ledger, incident, offer)}"
    hospital = "" if facility in actor.facilities else entry.name
    return _log(ledger, actor, incident, "answered", text, facility, on_behalf_of=hospital)


def _warning(ledger: Ledger, incident: Incident, offer: Offer) -> str:
    """Say why a hospital may not be able to take what it was sent. Empty if it can."""
    row = offer_row(ledger.version.plan, incident, Offer.objects.get(pk=offer.pk), ledger.state)
    if row.unavailable:
        return f" {row.unavailable.message} Its capacity is not counted."
    if row.left is None:
        return " It has not reported its capacity."
    over = [f"{-count} {kind}" for kind, count in row.left if count < 0]
    return f" It is over capacity by {join(over)}." if over else ""


def send_patients(
    ledger: Ledger, actor: Actor, number: int, facility: str, unit: str, patients: Patients
) -> Receipt:
    """Record patients sent. It is a fact, so a full or closed hospital brings only a warning."""
    _require_dispatch(actor)
    incident = _running(actor, number)
    offer, plan = _offer(ledger, incident, facility), ledger.version.plan
    sent = Transport.objects.create(
        offer=offer,
        number=Transport.objects.filter(offer__incident=incident).count() + 1,
        unit=unit,
        time=ledger.now,
        **patients,
    )
    carrier = f" with {unit}" if unit else ""
    name = named(plan, offer.facility)["name"]
    text = f"Sent to {name}{carrier}: {_say_load(sent)}.{_warning(ledger, incident, offer)}"
    return _log(
        ledger, actor, incident, "sent", text, facility, number=sent.number, transport=sent.number
    )


def cancel_transport(ledger: Ledger, actor: Actor, number: int, transport: int) -> Receipt:
    _require_dispatch(actor)
    incident = _running(actor, number)
    sent = Transport.objects.filter(
        offer__incident=incident, number=transport, cancelled=False
    ).first()
    if sent is None:
        raise RefusedError("No such patients are recorded. The entry may have been undone already.")
    sent.cancelled = True
    sent.save()
    facility = sent.offer.facility.slug
    name = named(ledger.version.plan, sent.offer.facility)["name"]
    carrier = f" with {sent.unit}" if sent.unit else ""
    text = f"Transport to {name}{carrier} canceled: {_say_load(sent)}."
    return _log(ledger, actor, incident, "unsent", text, facility, transport=sent.number)


def close_incident(ledger: Ledger, actor: Actor, number: int) -> Receipt:
    """Close an incident, and keep for its review which hospitals were then unavailable."""
    _require_dispatch(actor)
    incident = _running(actor, number)
    for offer in incident.offers.all():
        if unavailable := offer_row(ledger.version.plan, incident, offer, ledger.state).unavailable:
            offer.unavailable_at_close = unavailable.model_dump()
            offer.save()
    incident.closed = ledger.now
    incident.save()
    return _log(ledger, actor, incident, "closed", "The incident is closed.")
