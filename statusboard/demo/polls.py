"""Simulated answers to roll calls, bed polls and incidents."""

from datetime import timedelta
from random import Random

from diversion.actions.performing import signed
from diversion.board.log import noteworthy_events
from diversion.measures.models import MeasureValue
from diversion.policy.availability import availability
from regions.models import Region
from regions.roles import Role
from rollcall.actions import conducting
from rollcall.actions.answering import record_answer
from rollcall.actions.beds import report_beds
from rollcall.actions.incidents import offer_room
from rollcall.actions.timekeeping import end, open_call
from rollcall.changes import changes_in, confirmed_through
from rollcall.models import Entry, Offer, RollCall
from rollcall.rows import with_beds
from statusboard.demo.measures import last_reported
from statusboard.demo.rhythm import minutes
from statusboard.demo.scene import Scene, live_scene

HOST_WAITS = timedelta(minutes=15)
"""How long a simulated host keeps a roll call open for the visitor's answer."""
CENTERS_CONFIRM_AFTER = timedelta(minutes=3)
INCIDENT_ANSWERS_PER_ROUND = 3


def answer_polls(region: Region, chance: Random) -> None:
    """Give the next few answers that a region is waiting for, but none for the visitor."""
    with live_scene(region, chance) as scene:
        if call := open_call(scene.ledger):
            _carry_on_roll_call(scene, call)
        _answer_incidents(scene)
        _report_old_beds(scene)
        _confirm_old_changes(scene)


def _carry_on_roll_call(scene: Scene, call: RollCall) -> None:
    """Give one answer. With none left, close the roll call unless the visitor runs it."""
    for entry in call.entries.all():
        if not entry.answered and can_answer(scene, entry.facility.slug):
            answer_roll_call(scene, entry)
            return
    visitor_runs_it = not call.scheduled or (call.host and call.host.slug in scene.left_alone)
    if not visitor_runs_it and scene.now - call.time > HOST_WAITS:
        finish_roll_call(scene, call)


def can_answer(scene: Scene, facility: str) -> bool:
    """Whether a simulated person may answer. An answer would reopen a closure that has expired."""
    if facility in scene.left_alone or facility not in scene.plan.facility:
        return False
    return not availability(scene.plan, scene.state, facility).lapsed


def answer_roll_call(scene: Scene, entry: Entry, *, by_phone: bool = False) -> None:
    """Answer with what the board shows. Dispatch records an answer that comes by phone."""
    facility = entry.facility.slug
    statuses = [status for holder, status in scene.state.episodes if holder == facility]
    gives_beds = entry.roll_call.augmented and facility in with_beds(scene.plan)
    beds = _bed_figures(scene, facility) if gives_beds else None
    actor = scene.actor(Role.DISPATCHER if by_phone else Role.HOSPITAL, facility)
    record_answer(scene.ledger, actor, entry, statuses, beds=beds, by_phone=by_phone)
    scene.confirmed[facility] = scene.now


def finish_roll_call(scene: Scene, call: RollCall) -> None:
    """Give the recap, have the dispatch centers confirm it, and close the roll call."""
    host = scene.actor(Role.HOSPITAL, call.host.slug) if call.host else scene.actor(Role.DISPATCHER)
    conducting.record_recap(scene.ledger, host, call)
    dispatcher = scene.actor(Role.DISPATCHER)
    for center in scene.plan.roll_calls.confirmed_by:
        through = scene.ledger.row.revision
        conducting.record_confirmation(scene.ledger, dispatcher, center, through, call)
    end(scene.ledger, call, scene.now, signed(host))


def confirm_changes(scene: Scene) -> None:
    """Have each dispatch center confirm every change of status so far."""
    dispatcher = scene.actor(Role.DISPATCHER)
    for center in scene.plan.roll_calls.confirmed_by:
        conducting.confirm(scene.ledger, dispatcher, center, scene.ledger.row.revision)


def _confirm_old_changes(scene: Scene) -> None:
    region_id = scene.region.pk
    old_changes = changes_in(region_id).filter(time__lt=scene.now - CENTERS_CONFIRM_AFTER)
    for center in scene.plan.roll_calls.confirmed_by:
        if old_changes.filter(revision__gt=confirmed_through(region_id, center)).exists():
            confirm_changes(scene)


def _bed_figures(scene: Scene, facility: str) -> dict[str, int | None]:
    """Invent bed counts that suit a hospital's size.

    One that is diverting has no free beds, and more boarding patients. A category with a
    `have_type` is taken to count free beds, and any other to count patients. A hospital with
    no ED has only medical-surgical beds.
    """
    is_open = availability(scene.plan, scene.state, facility).is_open
    size = Random(facility).uniform(0.06, 0.18)
    figures: dict[str, int | None] = {}
    for category in scene.plan.bed_categories:
        usual = category.plausible * size * scene.chance.uniform(0.3, 1)
        if facility not in scene.plan.departments and category.have_type != "MedicalSurgical":
            figures[category.slug] = 0
        elif category.have_type:
            figures[category.slug] = max(1, round(usual)) if is_open else 0
        else:
            figures[category.slug] = round(usual / 2 if is_open else usual)
    return figures


def count_beds(scene: Scene, facility: str) -> None:
    """Report a hospital's beds."""
    nurse = scene.actor(Role.HOSPITAL, facility)
    report_beds(scene.ledger, nurse, facility, _bed_figures(scene, facility))


def recount_beds(scene: Scene) -> None:
    """Report beds again for each ED whose figures no longer suit its status.

    Figures given since its last change of status stay, since a visitor may have entered them.
    """
    free_beds = [category.slug for category in scene.plan.bed_categories if category.have_type]
    if not free_beds:
        return
    counts = MeasureValue.objects.filter(facility__region=scene.region, slug=free_beds[0])
    simulated = set(scene.plan.departments) - scene.left_alone
    for facility, count, time in list(counts.values_list("facility__slug", "number", "time")):
        if facility not in simulated:
            continue
        is_open = availability(scene.plan, scene.state, facility).is_open
        changes = noteworthy_events(scene.region.pk).filter(scope=facility, time__gte=time)
        if bool(count) != is_open and changes.exists():
            count_beds(scene, facility)


def _report_old_beds(scene: Scene) -> None:
    """Report beds for one hospital whose figures are a few hours old."""
    if not scene.plan.bed_categories:
        return
    reported = last_reported(scene, *(category.slug for category in scene.plan.bed_categories))
    for facility in with_beds(scene.plan):
        last = reported.get(facility)
        due = last is None or scene.now - last > minutes(Random(f"{facility} {last}"), 120, 300)
        if due and facility not in scene.left_alone | scene.quiet:
            count_beds(scene, facility)
            return


def answer_incident(scene: Scene, number: int, facility: str) -> dict[str, int]:
    """Say how many patients a hospital can take from an incident. Returns what it said."""
    room = {
        "immediate": scene.chance.randint(1, 4),
        "delayed": scene.chance.randint(2, 8),
        "minor": scene.chance.randint(5, 20),
    }
    offer_room(scene.ledger, scene.actor(Role.HOSPITAL, facility), number, facility, room)
    return room


def _answer_incidents(scene: Scene) -> None:
    answering = set(scene.plan.departments) - scene.left_alone
    awaited = Offer.objects.filter(
        incident__region=scene.region,
        incident__closed=None,
        answered=None,
        facility__slug__in=answering,
    )
    questions = list(awaited.values_list("incident__number", "facility__slug"))
    scene.chance.shuffle(questions)
    for number, facility in questions[:INCIDENT_ANSWERS_PER_ROUND]:
        answer_incident(scene, number, facility)
