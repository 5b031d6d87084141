"""From stored roll calls, bed figures and incidents to their shapes."""

from collections.abc import Iterable
from typing import Any

from django.db.models import Prefetch, QuerySet

from diversion.actions.timekeeping import current
from diversion.board.rows import local
from diversion.board.shapes import Named
from diversion.measures.board import region_readings, total_for
from diversion.measures.catalog import facilities_with_beds as with_beds
from diversion.measures.kept_reports import answers_on_file
from diversion.measures.readings import Readings
from diversion.plans import stored_version
from diversion.policy.plan import Plan
from diversion.policy.records import Report
from diversion.policy.state import State
from diversion.policy.vocabulary import FormField
from regions.distances import kilometres, to_miles
from regions.models import Facility
from rollcall import script, shapes
from rollcall.closures import closure_of, removal_of
from rollcall.models import Entry, Incident, Offer, RollCall
from rollcall.schedule import Slot

TRIAGE = ("immediate", "delayed", "minor")


def named(plan: Plan, facility: Facility) -> dict[str, Any]:
    known = plan.facility.get(facility.slug)
    return {"slug": facility.slug, "name": known.label if known else facility.name}


def scheduled_row(plan: Plan, slot: Slot) -> shapes.ScheduledCall:
    facts = slot._replace(time=local(plan, slot.time))._asdict()
    return shapes.ScheduledCall(**facts, confirmed_by=list(plan.roll_calls.confirmed_by))


def roll_calls_of(region_id: int) -> QuerySet[RollCall]:
    entries = Prefetch("entries", Entry.objects.select_related("facility"))
    calls = RollCall.objects.filter(region_id=region_id).order_by("number")
    return calls.select_related("host").prefetch_related(entries)


def roll_call_row(plan: Plan, state: State, call: RollCall) -> shapes.RollCallRow:
    entries, running = list(call.entries.all()), call.state == RollCall.State.OPEN
    then = stored_version(call.plan_version_id).plan
    hospitals = with_beds(then)
    return shapes.RollCallRow.model_validate(
        {
            **{name: getattr(call, name) for name in ("number", "scheduled", "augmented", "state")},
            "time": local(plan, call.time),
            "title": script.title(plan, call),
            "host": call.host and Named(**named(plan, call.host)),
            "closes": local(plan, call.closes),
            "closed_by": call.closed_by or None,
            "entries": [_entry_row(plan, entry, running, hospitals) for entry in entries],
            "recapped": call.recap_revision is not None,
            "recap": call.recap or (script.recap(plan, state, call, entries) if running else ""),
            "centres": [
                {"slug": slug, "name": then.say_scope(slug), "confirmed": call.confirmations[slug]}
                for slug in then.roll_calls.confirmed_by
                if slug in call.confirmations
            ],
            "next": script.next_step(plan, state, call, entries) if running else None,
        }
    )


def _entry_row(plan: Plan, entry: Entry, running: bool, hospitals: list[str]) -> dict[str, Any]:
    return {
        **named(plan, entry.facility),
        **{name: getattr(entry, name) for name in ("calls", "phoned", "note", "beds", "statuses")},
        "phone": entry.facility.phone or None,
        "answered": local(plan, entry.answered),
        "by": entry.by or None,
        "answer": entry.answer or ("Awaiting response" if running else "No answer"),
        "has_beds": entry.facility.slug in hospitals or bool(entry.beds),
        "limited_to": _limited_to(plan, entry.facility.slug),
        "ed_state": entry.ed_state or None,
        "shut_by": entry.shut_by or None,
    }


def _limited_to(plan: Plan, facility: str) -> list[str] | None:
    if facility in plan.departments:
        return None
    return [status for status in plan.status if plan.may_hold(facility, status)]


def beds_of(region_id: int, plan: Plan, state: State | None = None) -> shapes.Beds:
    """List every hospital's figures, and total those of the hospitals that are not closed.

    With no `state`, the region's present one is read.
    """
    if not plan.bed_categories:
        return shapes.Beds(categories=[], facilities=[])
    state = state or current(region_id).state
    readings = region_readings(region_id, plan)
    rows = [
        shapes.BedRow(
            slug=slug,
            name=plan.say_scope(slug),
            figures=_bed_figures(plan, readings.get(slug, {})),
            unavailable=closure_of(plan, state, slug),
        )
        for slug in with_beds(plan)
    ]
    totals = []
    for entry in plan.bed_categories:
        total = total_for(plan, state, plan.measure[entry.slug], readings)
        totals.append(
            shapes.BedTotal(
                **entry.model_dump(exclude={"plausible", "eds_only"}),
                total=total.value,
                reporting=total.reporting,
                oldest=total.oldest,
            )
        )
    return shapes.Beds(categories=totals, facilities=rows)


def _bed_figures(plan: Plan, readings: Readings) -> dict[str, shapes.BedFigure]:
    return {
        entry.slug: shapes.BedFigure(count=reading.value, time=reading.time, stale=reading.stale)
        for entry in plan.bed_categories
        if (reading := readings.get(entry.slug))
    }


def incidents_of(region_id: int) -> QuerySet[Incident]:
    offers = Offer.objects.select_related("facility").prefetch_related("transports")
    incidents = Incident.objects.filter(region_id=region_id).order_by("number")
    return incidents.prefetch_related(Prefetch("offers", offers))


def _sum(rows: Iterable[Any]) -> shapes.Patients:
    """A shortfall counts as none."""
    given = [row for row in rows if row]
    return shapes.Patients(**{k: sum(max(getattr(row, k), 0) for row in given) for k in TRIAGE})


def _unavailable(
    plan: Plan, incident: Incident, offer: Offer, state: State | None
) -> shapes.Unavailable | None:
    if incident.closed:
        stored = offer.unavailable_at_close
        return shapes.Unavailable(**stored) if stored else None
    if offer.facility.slug not in plan.departments:
        return removal_of(named(plan, offer.facility)["name"])
    return closure_of(plan, state or current(incident.region_id).state, offer.facility.slug)


def offer_row(
    plan: Plan, incident: Incident, offer: Offer, state: State | None = None
) -> shapes.OfferRow:
    """Build a hospital's row of an incident. With no `state`, the region's present one is read."""
    unavailable = _unavailable(plan, incident, offer, state)
    sent = _sum(transport for transport in offer.transports.all() if not transport.cancelled)
    left = shapes.Patients(**{k: getattr(offer, k) - getattr(sent, k) for k in TRIAGE})
    if unavailable:
        left = shapes.Patients(**{kind: min(count, 0) for kind, count in left})
    there, distance = plan.facility.get(offer.facility.slug), None
    if (
        there
        and there.position
        and incident.latitude is not None
        and incident.longitude is not None
    ):
        distance = kilometres((incident.latitude, incident.longitude), there.position)
    return shapes.OfferRow(
        **named(plan, offer.facility),
        phone=offer.facility.phone or None,
        kilometres=None if distance is None else round(distance, 1),
        miles=None if distance is None else round(to_miles(distance), 1),
        asked=local(plan, offer.asked),
        answered=local(plan, offer.answered),
        can_take=_sum([offer]) if offer.answered else None,
        sent=sent,
        left=left if offer.answered else None,
        unavailable=unavailable,
    )


def incident_row(plan: Plan, incident: Incident, state: State | None = None) -> shapes.IncidentRow:
    """Build an incident with its totals. With no `state`, the region's present one is read."""
    offers = list(incident.offers.all())
    rows = [offer_row(plan, incident, offer, state) for offer in offers]
    transports = [
        shapes.TransportRow(
            **dict(_sum([sent])),
            number=sent.number,
            facility=offer.facility.slug,
            unit=sent.unit,
            time=local(plan, sent.time),
        )
        for offer in offers
        for sent in offer.transports.all()
        if not sent.cancelled
    ]
    copied = "number", "title", "description", "drill", "latitude", "longitude"
    return shapes.IncidentRow(
        **{name: getattr(incident, name) for name in copied},
        opened=local(plan, incident.opened),
        closed=local(plan, incident.closed),
        facilities=rows,
        transports=sorted(transports, key=lambda sent: sent.number),
        can_take=_sum(row.can_take for row in rows if not row.unavailable),
        sent=_sum(row.sent for row in rows),
        left=_sum(row.left for row in rows),
        silent=[row.slug for row in rows if not row.answered and not _is_removed(row)],
    )


def _is_removed(row: shapes.OfferRow) -> bool:
    return row.unavailable is not None and row.unavailable.reason == "removed"


def reported_beds(region_id: int, facility: str, questions: list[FormField]) -> list[Report]:
    """A facility's latest figures, as answers to the questions that ask for them."""
    return answers_on_file(region_id, facility, [q for q in questions if q.bed_category])
