"""Opening and closing roll calls, by the clock and by hand."""

from collections.abc import Iterator
from datetime import datetime

from django.db.models import F, Q
from django.utils import timezone

from diversion.actions.ledger import Ledger, Signature, locked
from diversion.actions.timekeeping import sweep_each
from diversion.models import RegionState
from diversion.plans import stored_version
from regions.models import Facility, PlanVersion
from rollcall import script
from rollcall.models import Entry, RollCall, Timetable
from rollcall.rows import roll_calls_of
from rollcall.schedule import Slot, arrangements_of, slots_between

State = RollCall.State


def sweep() -> list[str]:
    def work(region_id: int) -> None:
        with locked(region_id) as ledger:
            catch_up(ledger)

    due = (
        Q(region__timetable=None)
        | Q(region__timetable__next_due__lte=timezone.now())
        | ~Q(region__timetable__plan_version=F("plan_version"))
    )
    return sweep_each(RegionState.objects.filter(due), work)


def open_call(ledger: Ledger) -> RollCall | None:
    return roll_calls_of(ledger.row.region_id).filter(state=State.OPEN).first()


def catch_up(ledger: Ledger) -> None:
    """Only the latest roll call can still be held. Those before it were missed."""
    region_id, plan, now = ledger.row.region_id, ledger.version.plan, ledger.now
    timetable = Timetable.objects.filter(pk=region_id).first()
    slots = list(_slots_since(ledger, timetable.done_until if timetable else None))
    running = open_call(ledger)
    if running and (slots or running.closes <= now):
        end(ledger, running, min([running.closes, *(slot.time for slot in slots)]), Signature())
    held = slots.pop() if slots and now < slots[-1].time + plan.roll_calls.open_for else None
    for slot in slots:
        _store(ledger, slot, State.MISSED, scheduled=True)
    if slots:
        first, last = (plan.say_time(slot.time, now) for slot in (slots[0], slots[-1]))
        message = f"{len(slots)} roll calls, from {first} to {last}, were missed."
        message = message if len(slots) > 1 else f"The roll call of {first} was missed."
        ledger.note("roll-call-missed", message, Signature(), time=slots[-1].time, count=len(slots))
    if held:
        begin(ledger, held, Signature(), scheduled=True)
    # A clock that is set back must not bring a roll call round again.
    _set_timetable(ledger, max(now, timetable.done_until) if timetable else now)


def _slots_since(ledger: Ledger, done_until: datetime | None) -> Iterator[Slot]:
    """Each stretch of time is taken under the plan that was then in force."""
    region_id = ledger.row.region_id
    versions = PlanVersion.objects.filter(region_id=region_id).order_by("-number")
    stretches, until = [], ledger.now
    for version_id, published in versions.values_list("pk", "published").iterator(chunk_size=5):
        stretches.append((version_id, max(published, done_until or published), until))
        until = published
        if done_until and published <= done_until:
            break
    for version_id, after, until in reversed(stretches):
        plan = stored_version(version_id).plan
        arrangements = arrangements_of(region_id, after.astimezone(plan.zone).date())
        yield from slots_between(plan, arrangements, after, until)


def _set_timetable(ledger: Ledger, done_until: datetime) -> None:
    plan, running = ledger.version.plan, open_call(ledger)
    due = [running.closes] if running else []
    due += [plan.next_roll_call(done_until)] if plan.roll_calls.times else []
    values = {"done_until": done_until, "next_due": min(due, default=None)}
    Timetable.objects.update_or_create(
        region_id=ledger.row.region_id, defaults=values | {"plan_version_id": ledger.version.id}
    )


def _store(ledger: Ledger, slot: Slot, state: str, *, scheduled: bool) -> RollCall:
    region_id, settings = ledger.row.region_id, ledger.version.plan.roll_calls
    running = state == State.OPEN
    return RollCall.objects.create(
        region_id=region_id,
        number=RollCall.next_number(region_id),
        time=slot.time,
        plan_version_id=ledger.version.id,
        scheduled=scheduled,
        augmented=slot.augmented,
        host=Facility.objects.filter(region_id=region_id, slug=slot.host).first(),
        state=state,
        closes=slot.time + settings.open_for if running else slot.time,
        confirmations=dict.fromkeys(settings.confirmed_by if running else ()),
    )


def begin(ledger: Ledger, slot: Slot, signature: Signature, *, scheduled: bool) -> RollCall:
    call = _store(ledger, slot, State.OPEN, scheduled=scheduled)
    facilities = {f.slug: f for f in Facility.objects.filter(region_id=call.region_id)}
    Entry.objects.bulk_create(
        Entry(roll_call=call, facility=facilities[s]) for s in slot.participants
    )
    message = f"The {script.title(ledger.version.plan, call)} opened."
    ledger.note("roll-call-opened", message, signature, time=slot.time, roll_call=call.number)
    Timetable.objects.filter(
        Q(next_due=None) | Q(next_due__gt=call.closes), pk=call.region_id
    ).update(next_due=call.closes)
    return call


def end(ledger: Ledger, call: RollCall, time: datetime, signature: Signature) -> str:
    plan, entries = ledger.version.plan, list(call.entries.all())
    call.state, call.closes, call.closed_by = State.CLOSED, time, signature.actor
    call.save()
    answered = sum(entry.answered is not None for entry in entries)
    message = f"The {script.title(plan, call)} closed. {answered} of {len(entries)} answered."
    ledger.note("roll-call-closed", message, signature, time=time, roll_call=call.number)
    return message
