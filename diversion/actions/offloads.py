"""Taking in what units report, and telling the engine who is waiting where."""

from datetime import datetime, timedelta

from django.core.exceptions import PermissionDenied
from django.db.models import Q
from django.http import Http404
from django.utils import timezone

from diversion.actions.duties import review_transport
from diversion.actions.ledger import Ledger, Signature, locked
from diversion.actions.performing import RefusedError, accepted, facility_of, signed
from diversion.actions.requests import Receipt, apply_request
from diversion.actions.timekeeping import sweep_each
from diversion.models import Offload, OffloadMessage, RegionState
from diversion.offload.destinations import destination_name
from diversion.offload.folding import fold
from diversion.offload.inbound import erase_alert_if_ended, update_alert, update_eta
from diversion.offload.rows import offloads_of, running_offloads
from diversion.offload.runs import LONGEST_JOURNEY, run_about, work_out
from diversion.policy.requests import UnitsWaiting
from regions.access import Actor
from regions.models import Facility
from regions.names import join
from regions.places import neighbor_row
from regions.roles import ACTS_FOR_ANY_FACILITY, Role

Stage, Flag = OffloadMessage.Stage, Offload.Flag
CLOCK_DRIFT = timedelta(minutes=2)
REPORTS_UNITS = ACTS_FOR_ANY_FACILITY | {Role.CREW}
DEEDS: dict[str, str] = {
    Stage.EN_ROUTE: "was en route to {}",
    Stage.ARRIVED: "arrived at {}",
    Stage.TRANSFERRED: "transferred care at {}",
    Stage.IN_SERVICE: "was back in service from {}",
    Stage.CANCELLED: "canceled transport to {}",
}


def _authorise(actor: Actor, stage: str, run: Offload | None, facility: str | None = None) -> None:
    own = run and run.facility.slug in actor.facilities and facility in (None, run.facility.slug)
    if actor.role not in REPORTS_UNITS and not (own and stage == Stage.TRANSFERRED):
        raise PermissionDenied(
            "Hospital staff confirm only the transfer of care at their hospital."
        )


def _not_ahead(ledger: Ledger, time: datetime | None) -> None:
    if time and time > ledger.now + CLOCK_DRIFT:
        raise RefusedError("That time has not come yet. Check the sender's clock.", ("time",))


def _destination(ledger: Ledger, actor: Actor, run: Offload | None, slug: str) -> Facility:
    """Find the hospital that a message names. A run may go on naming one that was removed."""
    plan = ledger.version.plan
    if slug in plan.receiving_facilities:
        return facility_of(ledger, slug)
    for entry in plan.neighbours:
        if entry.slug == slug:
            return neighbor_row(actor.region, entry)
    earlier = run.messages.filter(facility__slug=slug).first() if run else None
    if earlier is None or earlier.facility is None:
        raise RefusedError(f'"{slug}" is no longer a destination. Choose another.', ("facility",))
    return earlier.facility


def report(
    ledger: Ledger,
    actor: Actor,
    reference: str,
    unit: str,
    stage: str,
    facility: str | None = None,
    time: datetime | None = None,
    reason: str = "",
    eta_minutes: int | None = None,
    alert: str | None = None,
) -> Receipt:
    """Record one stage of a run, which is known by its reference and its unit together.

    None leaves the ETA or the alert as it is. The answer and the log name neither, so that they
    do not show which of the two a unit sent.
    """
    plan = ledger.version.plan
    sent = time or ledger.now
    run = run_about(actor.region.pk, reference, unit, stage, sent)
    _authorise(actor, stage, run, facility)
    _not_ahead(ledger, time)
    if alert and alert not in plan.inbound_alerts:
        raise RefusedError("This region does not allow that alert.", ("alert",))
    place = _destination(ledger, actor, run, facility) if facility else None
    if run is None:
        if place is None:
            raise RefusedError("This run is new, so it needs its facility.", ("facility",))
        run = Offload.objects.create(
            region=actor.region,
            number=Offload.next_number(actor.region.pk),
            reference=reference,
            unit=unit,
            first_revision=ledger.row.revision + 1,
            facility=place,
            began=ledger.now,
        )
    # With no time of its own, a message repeats the last one of its stage if it says the same.
    last = run.messages.filter(stage=stage, correction=False).order_by("time").last()
    same = last and last.facility_id == (place.pk if place else last.facility_id)
    time = time or (last.time if last and same else ledger.now)
    _, new = run.messages.get_or_create(
        stage=stage, time=time, facility=place, reason=reason, correction=False
    )
    hospital = destination_name(plan, place or run.facility)
    message = (
        f"{unit} {DEEDS[stage].format(hospital)} at {plan.say_time(time or sent, ledger.now)}."
    )
    sends_ahead = eta_minutes is not None or alert is not None
    if sends_ahead and stage == run.stage and place in (None, run.facility):
        message = f"{unit} updated its run to {hospital}."
    if new:
        message += _bring_up_to_date(ledger, run, signed(actor), "offload-reported", message)
    changed = sends_ahead and _send_ahead(run, sent, place, eta_minutes, alert)
    if changed and not new:
        ledger.note(
            "offload-reported", message, signed(actor), run.facility.slug, offload=run.number
        )
    return accepted(ledger, message, run.number)


def _send_ahead(
    run: Offload, sent: datetime, place: Facility | None, eta_minutes: int | None, alert: str | None
) -> bool:
    """Store a message's ETA and alert. Return whether either changed."""
    # Settling the queues may have found that the run is over.
    run.refresh_from_db()
    new_eta = eta_minutes is not None and update_eta(run, sent, eta_minutes, place)
    new_alert = alert is not None and update_alert(run, sent, alert)
    return new_eta or new_alert


def correct(
    ledger: Ledger, actor: Actor, number: int, stage: str, time: datetime | None, reason: str
) -> Receipt:
    """None says that the stage has not happened. What was first reported is kept."""
    run, plan = offloads_of(actor.region.pk).filter(number=number).first(), ledger.version.plan
    if run is None:
        raise Http404("There is no such run.")
    _authorise(actor, stage, run)
    _not_ahead(ledger, time)
    old = fold(list(run.messages.all())).times.get(stage)
    run.messages.create(stage=stage, time=time, reason=reason, correction=True)
    was, now = (
        plan.say_time(moment, ledger.now) if moment else "no time" for moment in (old, time)
    )
    deed = DEEDS[stage].format(destination_name(plan, run.facility))
    message = f"Corrected when {run.unit} {deed}, from {was} to {now}. Reason: {reason}"
    return accepted(
        ledger,
        message + _bring_up_to_date(ledger, run, signed(actor), "offload-corrected", message),
        number,
    )


def _bring_up_to_date(
    ledger: Ledger, run: Offload, signature: Signature, kind: str, message: str
) -> str:
    """Returns what the engine made of it, such as a suggestion to the duty officer."""
    was_diverting = run.diverting
    changed = work_out(ledger.version.plan, run)
    ledger.note(kind, message, signature, run.facility.slug, offload=run.number)
    if run.diverting and run.diverting != was_diverting:
        plan = ledger.version.plan
        text = (
            f"{run.unit} took a patient to {destination_name(plan, run.facility)}, which was on "
            f"{join(run.say_diverting(plan.say_status))}. Reason: {run.reason or 'none given'}"
        )
        ledger.note("diverting-transport", text, signature, run.facility.slug, offload=run.number)
    for each in changed:
        review_transport(ledger, each)
    return settle_runs(ledger, signature)


def settle_runs(ledger: Ledger, signature: Signature) -> str:
    """Flag the runs that will never be cleared, and give the engine the queues that remain."""
    region_id, plan = ledger.row.region_id, ledger.version.plan
    queues: dict[str, list[datetime]] = {facility: [] for facility in ledger.state.queues}
    receiving = plan.receiving_facilities
    for run in running_offloads(region_id):
        last = run.transferred or run.arrived or run.began
        moved_on = Q(began__gt=last) | Q(began__gt=last - LONGEST_JOURNEY, arrived__gt=last)
        later = Offload.objects.filter(moved_on, region_id=region_id, unit=run.unit)
        later = later.exclude(Q(pk=run.pk) | Q(flag=Flag.DUPLICATE))
        if (run.lapses and run.lapses <= ledger.now) or later.exists():
            run.lapses, run.flag = None, run.flag or Flag.NEVER_CLEARED
            run.save()
            erase_alert_if_ended(run)
            text = f"{run.unit} was never cleared from {destination_name(plan, run.facility)}."
            ledger.note("offload-lapsed", text, Signature(), run.facility.slug, offload=run.number)
        elif run.stage == Stage.ARRIVED and run.arrived and run.facility.slug in receiving:
            queues.setdefault(run.facility.slug, []).append(run.arrived)
    told = ""
    for facility, arrivals in queues.items():
        known = ledger.state.queues.get(facility)
        if tuple(sorted(arrivals)) != (known.arrivals if known else ()):
            request = UnitsWaiting(Role.CREW, facility, tuple(sorted(arrivals)))
            told += f" {apply_request(ledger, request, signature).message}"
    return told


def sweep() -> list[str]:
    def work(region_id: int) -> None:
        with locked(region_id) as ledger:
            settle_runs(ledger, Signature())

    due = Offload.objects.filter(lapses__lte=timezone.now()).values("region")
    return sweep_each(RegionState.objects.filter(pk__in=due), work)
