"""The host's steps, and the dispatch centres' confirmations."""

from django.core.exceptions import PermissionDenied
from django.http import Http404

from diversion.actions.ledger import Ledger, Signature
from diversion.actions.performing import RefusedError, accepted, facility_of, oversees, signed
from diversion.actions.requests import Receipt
from diversion.policy.deadlines import conclude
from diversion.policy.rules.update_due import miss_roll_call_updates
from diversion.policy.run import Run
from regions.access import Actor
from rollcall import script
from rollcall.actions.timekeeping import end, open_call
from rollcall.board import host_now, upcoming
from rollcall.changes import confirmed_through
from rollcall.models import Confirmation, Entry, RollCall
from rollcall.rows import roll_calls_of

RADIO_CALLS = {"first-call": 1, "second-call": 2, "last-call": script.LAST_CALL}


def conducts(actor: Actor, call: RollCall) -> bool:
    return oversees(actor) or (call.host is not None and call.host.slug in actor.facilities)


def running_call(ledger: Ledger, actor: Actor, number: int, own: str | None = None) -> RollCall:
    """For its host and those who oversee the region, or else for the facility `own` itself."""
    call = roll_calls_of(actor.region.pk).filter(number=number).first()
    if call is None:
        raise Http404("There is no such roll call.")
    if not (conducts(actor, call) or own in actor.facilities):
        raise PermissionDenied("Only the host does this for another facility.")
    if call.state != RollCall.State.OPEN:
        raise RefusedError(f"The {script.title(ledger.version.plan, call)} is over.")
    return call


def entry_of(ledger: Ledger, call: RollCall, facility: str) -> Entry:
    for entry in call.entries.all():
        if entry.facility.slug == facility:
            return entry
    raise RefusedError(f"{ledger.version.plan.say_scope(facility)} is not in this roll call.")


def note_attempt(
    ledger: Ledger, actor: Actor, number: int, facility: str, attempt: str, note: str
) -> Receipt:
    """Saying the same attempt twice counts it once."""
    call = running_call(ledger, actor, number)
    entry, name = entry_of(ledger, call, facility), ledger.version.plan.say_scope(facility)
    if entry.answered:
        raise RefusedError(f"{name} has already answered: {entry.answer}.")
    entry.calls = max(entry.calls, RADIO_CALLS.get(attempt, script.LAST_CALL))
    entry.phoned |= attempt == "phone"
    entry.note = " ".join(filter(None, dict.fromkeys([entry.note, note])))
    entry.save()
    how = "the phone" if attempt == "phone" else f"the {attempt.replace('-', ' ')}"
    message = f"{name} did not answer {how}. {note}".strip()
    ledger.note("roll-call-attempt", message, signed(actor), facility, roll_call=number)
    return accepted(ledger, message)


def give_recap(ledger: Ledger, actor: Actor, number: int) -> Receipt:
    return record_recap(ledger, actor, running_call(ledger, actor, number))


def record_recap(ledger: Ledger, actor: Actor, call: RollCall) -> Receipt:
    """Record the recap of an open roll call, for an actor who conducts it."""
    message = script.recap(ledger.version.plan, ledger.state, call, list(call.entries.all()))
    if call.recap_revision is None:
        ledger.note("roll-call-recap", message, signed(actor), roll_call=call.number)
        call.recap_revision, call.recap = ledger.row.revision, message
        call.save()
    return accepted(ledger, "The recap is given.")


def close(ledger: Ledger, actor: Actor, number: int) -> Receipt:
    """Close a roll call ahead of its time. An update that a silent hospital owed it is missed."""
    call = running_call(ledger, actor, number)
    message = end(ledger, call, ledger.now, signed(actor))
    silent = [entry.facility.slug for entry in call.entries.all() if not entry.answered]
    run = Run(ledger.version.plan, ledger.state.copy())
    run.now = max(run.now, ledger.now)
    miss_roll_call_updates(run, silent)
    if run.events:
        conclude(run)
        ledger.write(run.state, run.events, Signature())
    return accepted(ledger, message)


def confirm(ledger: Ledger, actor: Actor, centre: str, through: int) -> Receipt:
    """`through` is the revision that was read out or on screen, so a later change stays open."""
    plan, region_id = ledger.version.plan, actor.region.pk
    if not (oversees(actor) or centre in actor.facilities):
        host = host_now(roll_calls_of(region_id).last(), upcoming(region_id, plan, ledger.now))
        if host not in actor.facilities:
            raise PermissionDenied("Only dispatch or the host records a confirmation.")
    name = plan.say_scope(centre)
    if centre not in plan.roll_calls.confirmed_by:
        raise RefusedError(f"{name} is not asked to confirm anything.")
    if through > ledger.row.revision:
        raise RefusedError(f"The board is only at revision {ledger.row.revision}.")
    if through <= confirmed_through(region_id, centre):
        return accepted(ledger, f"{name} has confirmed that already.")
    return record_confirmation(ledger, actor, centre, through, open_call(ledger))


def record_confirmation(
    ledger: Ledger, actor: Actor, centre: str, through: int, call: RollCall | None
) -> Receipt:
    """Record a dispatch center's new confirmation. `call` is the open roll call, if any."""
    plan = ledger.version.plan
    name = plan.say_scope(centre)
    Confirmation.objects.create(
        centre=facility_of(ledger, centre), through=through, time=ledger.now
    )
    what = "the changes so far"
    if (
        call
        and call.recap_revision
        and call.recap_revision <= through
        and call.confirmations.get(centre, "not asked") is None
    ):
        call.confirmations[centre] = ledger.now.astimezone(plan.zone).isoformat()
        call.save()
        what = "the recap"
    message = f"{name} confirmed {what}."
    ledger.note("changes-confirmed", message, signed(actor, name), centre, through=through)
    return accepted(ledger, message)
