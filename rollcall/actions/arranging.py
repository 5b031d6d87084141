"""What an admin, or the health department's duty officer, orders beyond the plan."""

from datetime import date

from django.core.exceptions import PermissionDenied
from django.http import Http404

from diversion.actions.ledger import Ledger
from diversion.actions.performing import RefusedError, accepted, facility_of, signed
from diversion.actions.requests import Receipt
from diversion.policy.plan import Plan
from regions.access import Actor
from regions.audit import Area, record
from regions.names import join
from regions.roles import Role
from rollcall.actions.timekeeping import begin, open_call
from rollcall.models import Arrangement
from rollcall.schedule import arrangements_of, slot_at

ORDERED_BY = (Role.ADMIN, Role.DUTY_OFFICER)
NO_CATEGORIES = "The plan has no bed categories, so there are no counts to request."


def require_authority(actor: Actor) -> None:
    if actor.role not in ORDERED_BY:
        raise PermissionDenied("Only an admin or the duty officer arranges roll calls.")


def call_extra(ledger: Ledger, actor: Actor, augmented: bool, host: str | None) -> Receipt:
    require_authority(actor)
    plan = ledger.version.plan
    if open_call(ledger):
        raise RefusedError("A roll call is open. Close it first.")
    if augmented and not plan.bed_categories:
        raise RefusedError(NO_CATEGORIES)
    arrangements = arrangements_of(actor.region.pk, ledger.now.astimezone(plan.zone).date())
    slot = slot_at(plan, arrangements, ledger.now, None)
    if not slot.participants:
        raise RefusedError("The plan has nobody to call.")
    slot = slot._replace(host=host or slot.host, augmented=augmented)
    call = begin(ledger, slot, signed(actor), scheduled=False)
    record(actor, Area.ROLL_CALLS, "Called an extra roll call.")
    message = f"The roll call asks {len(slot.participants)} facilities for their status."
    return accepted(ledger, message, call.number)


def describe(plan: Plan, change: Arrangement) -> str:
    first, last = (f"{day:%b} {day.day}, {day.year}" for day in (change.first_day, change.last_day))
    days = f"On {first}" if first == last else f"From {first} to {last}"
    times = f", at {join(change.times)}" if change.times else ""
    what = [f"{plan.say_scope(change.host.slug)} hosts"] if change.host else []
    return f"{days}{times}, {join(what + ['bed counts are requested'] * change.augmented)}."


def arrange(
    ledger: Ledger,
    actor: Actor,
    first_day: date,
    last_day: date,
    times: list[str],
    host: str | None,
    augmented: bool,
) -> Receipt:
    require_authority(actor)
    plan = ledger.version.plan
    if augmented and not plan.bed_categories:
        raise RefusedError(NO_CATEGORIES)
    if last_day < ledger.now.astimezone(plan.zone).date():
        raise RefusedError("Those days are past.")
    change = Arrangement.objects.create(
        region=actor.region,
        number=Arrangement.next_number(actor.region.pk),
        first_day=first_day,
        last_day=last_day,
        times=times,
        host=facility_of(ledger, host) if host else None,
        augmented=augmented,
    )
    return _put_in_force(ledger, actor, change, describe(plan, change))


def cancel_arrangement(ledger: Ledger, actor: Actor, number: int) -> Receipt:
    require_authority(actor)
    change = Arrangement.objects.filter(region=actor.region, number=number, cancelled=False).first()
    if change is None:
        raise Http404("There is no such arrangement.")
    change.cancelled = True
    change.save()
    return _put_in_force(
        ledger, actor, change, f"Canceled: {describe(ledger.version.plan, change)}"
    )


def _put_in_force(ledger: Ledger, actor: Actor, change: Arrangement, message: str) -> Receipt:
    """A swap also reaches a running roll call, whose host may have dropped out."""
    plan = ledger.version.plan
    if call := open_call(ledger):
        day = call.time.astimezone(plan.zone).date()
        clock = plan.roll_calls_on(day).get(call.time)
        slot = slot_at(plan, arrangements_of(actor.region.pk, day), call.time, clock)
        # An extra one keeps what it was called with, unless this change names its host.
        if call.scheduled or (change.host and not change.times and change.first_day <= day):
            call.host = facility_of(ledger, slot.host) if slot.host else None
        call.augmented = slot.augmented if call.scheduled else call.augmented
        call.save()
    ledger.note("roll-call-arranged", message, signed(actor), arrangement=change.number)
    record(actor, Area.ROLL_CALLS, message)
    return accepted(ledger, message, change.number)
