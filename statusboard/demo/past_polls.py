"""The roll calls, bed counts and incidents of the past weeks."""

from datetime import UTC, datetime, time, timedelta
from random import Random
from typing import NamedTuple

from django.db.models import Prefetch, prefetch_related_objects

from diversion.actions.ledger import Signature
from diversion.actions.performing import signed
from regions.roles import Role
from rollcall.actions import incidents
from rollcall.actions.timekeeping import begin
from rollcall.models import Entry
from rollcall.schedule import Slot, arrangements_of, slot_at, slots_between
from statusboard.demo import polls
from statusboard.demo.agenda import Agenda, Story
from statusboard.demo.rhythm import minutes
from statusboard.demo.scene import Scene

WEEKLY_CHECK_DAY = 2
WEEKLY_CHECK_TIME = time(10)
"""A plan with no roll calls of its own has an extra one each Wednesday at this time."""
HOSPITALS_ASKED = 3


class PastIncident(NamedTuple):
    days_ago: int
    clock: time
    title: str
    description: str
    drill: bool


INCIDENTS = (
    PastIncident(12, time(9, 30), "Stadium stand collapse", "Quarterly MCI drill.", drill=True),
    PastIncident(4, time(17, 12), "Bus crash on the interstate", "About 15 patients.", drill=False),
)


def roll_call_story(scene: Scene, agenda: Agenda, length: timedelta) -> Story:
    """Hold each roll call of the last `length`. One that would still be open ends early."""
    scheduled = bool(scene.plan.roll_calls.times)
    signature = Signature() if scheduled else signed(scene.actor(Role.DUTY_OFFICER))
    for slot in _slots(scene, max(agenda.start, agenda.end - length), agenda.end):
        yield slot.time
        call = begin(scene.ledger, slot, signature, scheduled=scheduled)
        prefetch_related_objects(
            [call], Prefetch("entries", Entry.objects.select_related("facility"))
        )
        for entry in call.entries.all():
            yield min(scene.now + minutes(scene.chance, 0.1, 0.7), agenda.end)
            facility = entry.facility.slug
            if facility in scene.quiet or not polls.can_answer(scene, facility):
                continue
            # Some facilities are much harder to raise than others.
            attention = scene.chance.random() / Random(facility).uniform(0.1, 0.45) ** 2
            if attention > 0.5 or scene.now > agenda.end - scene.plan.roll_calls.open_for:
                polls.answer_roll_call(scene, entry, by_phone=attention < 1)
        polls.finish_roll_call(scene, call)


def _slots(scene: Scene, start: datetime, end: datetime) -> list[Slot]:
    plan = scene.plan
    first_day = start.astimezone(plan.zone).date()
    arrangements = arrangements_of(scene.region.pk, first_day)
    if plan.roll_calls.times:
        return list(slots_between(plan, arrangements, start, end))
    days = [first_day + timedelta(days=n) for n in range((end - start).days + 2)]
    checks = [
        datetime.combine(day, WEEKLY_CHECK_TIME, plan.zone).astimezone(UTC)
        for day in days
        if day.weekday() == WEEKLY_CHECK_DAY
    ]
    return [slot_at(plan, arrangements, check, None) for check in checks if start < check <= end]


def bed_count_story(scene: Scene, agenda: Agenda, facility: str) -> Story:
    """Report a hospital's beds once in the last few hours."""
    yield agenda.end - minutes(scene.chance, 5, 200)
    if facility not in scene.left_alone:
        polls.count_beds(scene, facility)


def incident_story(scene: Scene, agenda: Agenda, incident: PastIncident) -> Story:
    """Alert a few hospitals, send them patients, and close the incident."""
    plan = scene.plan
    day = agenda.end.astimezone(plan.zone).date() - timedelta(days=incident.days_ago)
    opened = datetime.combine(day, incident.clock, plan.zone).astimezone(UTC)
    if opened < agenda.start or not plan.departments:
        return
    yield opened
    dispatcher = scene.actor(Role.DISPATCHER)
    asked = list(plan.departments[:HOSPITALS_ASKED])
    receipt = incidents.open_incident(
        scene.ledger,
        dispatcher,
        incident.title,
        incident.description,
        incident.drill,
        location=None,
        facilities=asked,
        sectors=[],
        within_km=None,
    )
    number = receipt.number or 0
    room = {}
    for facility in asked:
        yield scene.now + minutes(scene.chance, 0.3, 1.5)
        room[facility] = polls.answer_incident(scene, number, facility)
    for unit, facility in enumerate(asked, start=11):
        yield scene.now + minutes(scene.chance, 3, 9)
        patients = {
            kind: min(count, scene.chance.randint(0, 2)) for kind, count in room[facility].items()
        }
        patients["minor"] += 1
        incidents.send_patients(
            scene.ledger, dispatcher, number, facility, f"MEDIC {unit}", patients
        )
    yield scene.now + minutes(scene.chance, 20, 40)
    incidents.close_incident(scene.ledger, dispatcher, number)
