"""Taking in what units report, and telling the engine who is waiting where."""

from datetime import datetime, timedelta

from django.core.exceptions import PermissionDenied
from django.db.models import Q
from django.http import Http404
from django.utils import timezone

from diversion.actions.duties import open_transport_reviews
from diversion.actions.ledger import Ledger, Signature, locked
from diversion.actions.performing import RefusedError, accepted, facility_of, signed
from diversion.actions.requests import Receipt, apply_request
from diversion.actions.timekeeping import sweep_each
from diversion.models import HonouredSpan, Offload, OffloadMessage, RegionState
from diversion.offload.folding import Folded, fold
from diversion.offload.rows import offloads_of, running_offloads
from diversion.policy.requests import UnitsWaiting
from regions.access import Actor
from regions.roles import ACTS_FOR_ANY_FACILITY, Role

Stage, Flag = OffloadMessage.Stage, Offload.Flag
CLOCK_DRIFT = timedelta(minutes=2)
LONGEST_JOURNEY = timedelta(hours=2)
REPORTS_UNITS = ACTS_FOR_ANY_FACILITY | {Role.CREW}
DEEDS: dict[str, str] = {
    Stage.EN_ROUTE: "set out for {}",
    Stage.ARRIVED: "arrived at {}",
    Stage.TRANSFERRED: "transferred care at {}",
    Stage.IN_SERVICE: "was back in service from {}",
    Stage.CANCELLED: "gave up going to {}",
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


def report(
    ledger: Ledger,
    actor: Actor,
    reference: str,
    unit: str,
    stage: str,
    facility: str | None = None,
    time: datetime | None = None,
    reason: str = "",
) -> Receipt:
    """A run is known by its reference and its unit together."""
    run = offloads_of(actor.region.pk).filter(reference=reference, unit=unit).first()
    _authorise(actor, stage, run, facility)
    _not_ahead(ledger, time)
    place = facility_of(ledger, facility) if facility else None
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
    plan = ledger.version.plan
    deed = DEEDS[stage].format(plan.say_scope(facility or run.facility.slug))
    message = f"{unit} {deed} at {plan.say_time(time or ledger.now, ledger.now)}."
    if new:
        message += _bring_up_to_date(ledger, run, signed(actor), "offload-reported", message)
    return accepted(ledger, message, run.number)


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
    deed = DEEDS[stage].format(plan.say_scope(run.facility.slug))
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
    folded, was_diverting = fold(list(run.messages.all())), run.diverting
    _take_over(ledger, run, folded)
    ledger.note(kind, message, signature, run.facility.slug, offload=run.number)
    if run.diverting and run.diverting != was_diverting:
        plan = ledger.version.plan
        text = (
            f"{run.unit} took a patient to {plan.say_scope(run.facility.slug)}, which was on "
            f"{plan.say_statuses(run.diverting)}. Reason: {run.reason or 'none given'}"
        )
        ledger.note("diverting-transport", text, signature, run.facility.slug, offload=run.number)
    if run.diverting and (run.arrived or run.transferred):
        open_transport_reviews(ledger, run)
    return _settle(ledger, signature)


def _take_over(ledger: Ledger, run: Offload, folded: Folded) -> None:
    times, plan = folded.times, ledger.version.plan
    run.facility_id, run.reason = folded.facility_id, folded.reason
    run.en_route, run.arrived = times.get(Stage.EN_ROUTE), times.get(Stage.ARRIVED)
    run.transferred, run.in_service = times.get(Stage.TRANSFERRED), times.get(Stage.IN_SERVICE)
    run.began = min(times.values(), default=folded.bound_since)
    steps = [times[stage] for stage in Stage if stage in times and stage != Stage.CANCELLED]
    # A unit that is back in service without ever arriving took nobody there.
    called_off = not (run.arrived or run.transferred) and (
        run.in_service or Stage.CANCELLED in times or not steps
    )
    run.stage = (
        Stage.CANCELLED
        if called_off
        else [s for s in Stage if s in times and s != Stage.CANCELLED][-1]
    )
    run.flag, run.lapses = "", None
    if run.stage not in (Stage.CANCELLED, Stage.IN_SERVICE):
        run.lapses = steps[-1] + (
            LONGEST_JOURNEY if run.stage == Stage.EN_ROUTE else plan.offload.lost_after
        )
    if steps != sorted(steps):
        run.flag = Flag.OUT_OF_ORDER
    elif run.stage in (Stage.TRANSFERRED, Stage.IN_SERVICE) and not (
        run.arrived and run.transferred
    ):
        run.flag = Flag.TIME_MISSING
    moment = folded.bound_since
    spans = HonouredSpan.lasting_past(moment, Q(facility=run.facility_id)).filter(start__lte=moment)
    # A status for some patients counts only if the crew says that it concerned theirs.
    concerning = ("most", "all", "some") if run.reason else ("most", "all")
    held = set(spans.values_list("episode__status", flat=True))
    run.diverting = [
        s.slug
        for s in plan.statuses
        if s.slug in held and s.turns_away in concerning and not called_off
    ]
    run.save()


def _settle(ledger: Ledger, signature: Signature) -> str:
    """Flag the runs that will never be cleared, and give the engine the queues that remain."""
    region_id, plan = ledger.row.region_id, ledger.version.plan
    queues: dict[str, list[datetime]] = {facility: [] for facility in ledger.state.queues}
    for run in running_offloads(region_id):
        last = run.transferred or run.arrived or run.began
        later = Offload.objects.filter(region_id=region_id, unit=run.unit, began__gt=last)
        if (run.lapses and run.lapses <= ledger.now) or later.exists():
            run.lapses, run.flag = None, run.flag or Flag.NEVER_CLEARED
            run.save()
            text = f"{run.unit} was never cleared from {plan.say_scope(run.facility.slug)}."
            ledger.note("offload-lapsed", text, Signature(), run.facility.slug, offload=run.number)
        elif run.stage == Stage.ARRIVED and run.arrived and run.facility.slug in plan.departments:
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
            _settle(ledger, Signature())

    due = Offload.objects.filter(lapses__lte=timezone.now()).values("region")
    return sweep_each(RegionState.objects.filter(pk__in=due), work)
