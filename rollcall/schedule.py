"""Which roll calls a day has, who hosts them and who is called."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from typing import NamedTuple, get_args

from diversion.policy.plan import Plan
from diversion.policy.polling import Month, Weekday
from rollcall.models import Arrangement


class Slot(NamedTuple):
    time: datetime
    host: str | None
    augmented: bool
    participants: list[str]


def arrangements_of(region_id: int, since: date) -> list[Arrangement]:
    standing = Arrangement.objects.filter(region_id=region_id, last_day__gte=since, cancelled=False)
    return list(standing.select_related("host").order_by("number"))


def slot_at(
    plan: Plan, arrangements: Sequence[Arrangement], moment: datetime, clock: time | None
) -> Slot:
    """`clock` is its time in the plan. An extra roll call has none, and calls every ED."""
    day = moment.astimezone(plan.zone).date()
    month, weekday = get_args(Month)[day.month - 1], get_args(Weekday)[day.weekday()]
    host = next((entry.slug for entry in plan.roll_call_order if month in entry.hosts_in), None)
    augmented = False
    for change in arrangements:
        at_this_time = not change.times or (clock and f"{clock:%H:%M}" in change.times)
        if change.first_day <= day <= change.last_day and at_this_time:
            host = change.host.slug if change.host and change.host.slug in plan.facility else host
            augmented |= change.augmented
    called = [
        entry.slug
        for entry in plan.roll_call_order
        if (clock is None and entry.slug in plan.departments)
        or ((not entry.times or clock in entry.times) and weekday in (entry.weekdays or [weekday]))
    ]
    participants = called if plan.roll_call_order else list(plan.departments)
    return Slot(moment, host, augmented and bool(plan.bed_categories), participants)


def slots_on(plan: Plan, arrangements: Sequence[Arrangement], day: date) -> list[Slot]:
    return [slot_at(plan, arrangements, *call) for call in plan.roll_calls_on(day).items()]


def slots_between(
    plan: Plan, arrangements: Sequence[Arrangement], after: datetime, until: datetime
) -> Iterator[Slot]:
    first, last = (moment.astimezone(plan.zone).date() for moment in (after, until))
    for days in range((last - first).days + 1 if plan.roll_calls.times else 0):
        slots = slots_on(plan, arrangements, first + timedelta(days))
        yield from (slot for slot in slots if after < slot.time <= until)
