"""The ambulance runs of the past weeks, and the units that are out when the demo opens."""

from datetime import datetime, timedelta

from diversion.actions.ledger import Signature
from diversion.actions.offloads import DEEDS
from diversion.actions.performing import signed
from diversion.actions.requests import apply_request
from diversion.models import Offload, OffloadMessage
from diversion.offload.rows import running_offloads
from diversion.policy.availability import EdState, availability
from diversion.policy.requests import UnitsWaiting
from regions.roles import Role
from statusboard.demo import units
from statusboard.demo.agenda import Agenda, Story
from statusboard.demo.rhythm import busyness, minutes, units_on_runs
from statusboard.demo.scene import Scene, visitors_hospital
from statusboard.demo.units import NEXT, Trip

RUNS = 200
"""The most runs in a region's history. They are a sample, since all of them would take minutes."""
RUNS_PER_HOSPITAL = 7
RUNS_TO_DIVERTING = 1
LONGEST_RUN = timedelta(hours=2)
OPENING = timedelta(minutes=70)
"""The units that are out when the demo opens left within this time."""


def finish_story(scene: Scene, run: Offload) -> Story:
    """Finish a simulated run that was under way when the demo last stopped."""
    while run.stage in NEXT and run.lapses:
        yield units.next_stage_due(run)
        units.report_stage(scene, units.trip_of(run), NEXT[run.stage][0])
        run.refresh_from_db()


def runs_story(scene: Scene, agenda: Agenda, length: timedelta) -> Story:
    """Play a sample of runs over the last `length`, one after another."""
    facilities = {facility.slug: facility for facility in scene.region.facilities.all()}
    runs: list[Offload] = []
    to_diverting = 0
    sample_size = min(RUNS, RUNS_PER_HOSPITAL * (len(scene.plan.departments) + 1))
    moment = max(agenda.start + LONGEST_RUN, agenda.end - length)
    while moment < agenda.end - OPENING - LONGEST_RUN:
        yield moment
        diverting = _diverting_hospitals(scene)
        if diverting and to_diverting < RUNS_TO_DIVERTING and scene.chance.random() < 0.2:
            to_diverting += 1
            _store(runs)
            agenda.ledger.flush()
            trip = units.new_trip(scene, scene.chance.choice(diverting))
            yield from _reported_run(scene, trip, "Critical patient, closest hospital.")
        elif destinations := units.open_hospitals(scene):
            trip = units.new_trip(scene, units.choose_destination(scene, destinations))
            number = runs[-1].number + 1 if runs else Offload.next_number(scene.region.pk)
            run = Offload(region=scene.region, number=number, facility=facilities[trip.facility])
            runs.append(run)
            yield from _unsaved_run(scene, trip, run)
        usual_gap = length / sample_size / busyness(scene.plan, scene.now) / 2
        moment = scene.now + usual_gap * scene.chance.uniform(0.2, 2.2)
    _store(runs)


def _diverting_hospitals(scene: Scene) -> list[str]:
    return [
        facility
        for facility, _ in scene.state.episodes
        if availability(scene.plan, scene.state, facility).state is EdState.DIVERTING
    ]


def _reported_run(scene: Scene, trip: Trip, reason: str) -> Story:
    """Play a run through the real action, which opens any review that it calls for."""
    units.send(scene, trip, reason)
    for stage, (following, _, _) in NEXT.items():
        yield scene.now + trip.time_in(stage)
        units.report_stage(scene, trip, following)


def _unsaved_run(scene: Scene, trip: Trip, run: Offload) -> Story:
    """Play a run to an open hospital in the log and the engine, and fill in its row for later."""
    run.reference = trip.reference
    run.unit = trip.unit
    run.began = scene.now
    run.first_revision = scene.ledger.row.revision + 1
    crew = signed(scene.actor(Role.CREW))
    _reach(scene, run, "en-route", crew)
    for stage, (following, _, _) in NEXT.items():
        yield scene.now + trip.time_in(stage)
        _reach(scene, run, following, crew)


def _reach(scene: Scene, run: Offload, stage: str, crew: Signature) -> None:
    """Log that a run has reached a stage, and tell the engine who is waiting."""
    facility = run.facility.slug
    run.stage = stage
    setattr(run, stage.replace("-", "_"), scene.now)
    deed = DEEDS[stage].format(scene.plan.say_scope(facility))
    message = f"{run.unit} {deed} at {scene.plan.say_time(scene.now, scene.now)}."
    scene.ledger.note("offload-reported", message, crew, facility, offload=run.number)
    if stage in ("arrived", "transferred"):
        queue = scene.state.queues.get(facility)
        waiting = [time for time in (queue.arrivals if queue else ()) if time != run.arrived]
        if stage == "arrived":
            waiting.append(scene.now)
        apply_request(scene.ledger, UnitsWaiting(Role.CREW, facility, tuple(waiting)), crew)


def _store(runs: list[Offload]) -> None:
    """Store finished runs with their messages, and empty the list."""
    Offload.objects.bulk_create(runs)
    OffloadMessage.objects.bulk_create(
        OffloadMessage(
            offload=run,
            stage=stage,
            time=getattr(run, stage.replace("-", "_")),
            facility=run.facility,
        )
        for run in runs
        for stage in (*NEXT, "in-service")
    )
    runs.clear()


def opening_story(scene: Scene, agenda: Agenda) -> Story:
    """Send out the units that the opening board shows: one long wait, short waits and en route."""
    yield agenda.end - OPENING
    chance = scene.chance
    busy_units = {run.unit for run in running_offloads(scene.region.pk)}
    count = units_on_runs(scene.plan, agenda.end)
    waits = [minutes(chance, 38, 52)] + [minutes(chance, 1, 14) for _ in range(count // 4)]
    for wait in waits:
        agenda.add(_waiting_unit(scene, agenda, agenda.end - wait, busy_units))
    agenda.add(_inbound_unit(scene, agenda, busy_units, to_visitor=True))
    for _ in range(count - len(waits) - 1):
        agenda.add(_inbound_unit(scene, agenda, busy_units, to_visitor=False))


def _waiting_unit(scene: Scene, agenda: Agenda, arrival: datetime, busy_units: set[str]) -> Story:
    yield arrival
    if facility := _other_open_hospital(scene):
        trip = _trip_lasting(scene, facility, "arrived", agenda.end - arrival, busy_units)
        agenda.ledger.flush()
        units.report_stage(scene, trip, "arrived")


def _inbound_unit(scene: Scene, agenda: Agenda, busy_units: set[str], *, to_visitor: bool) -> Story:
    yield agenda.end - minutes(scene.chance, 0, 2 if to_visitor else 10)
    facility = visitors_hospital(scene.plan) if to_visitor else _other_open_hospital(scene)
    if facility in units.open_hospitals(scene):
        trip = _trip_lasting(scene, facility, "en-route", agenda.end - scene.now, busy_units)
        agenda.ledger.flush()
        # With no alert, the visitor's hospital opens calm.
        units.send(scene, trip, may_alert=not to_visitor)


def _other_open_hospital(scene: Scene) -> str:
    """Choose an open hospital that is not the visitor's. Empty if there is none."""
    others = [slug for slug in units.open_hospitals(scene) if slug != visitors_hospital(scene.plan)]
    return units.choose_destination(scene, others) if others else ""


def _trip_lasting(
    scene: Scene, facility: str, stage: str, least: timedelta, busy_units: set[str]
) -> Trip:
    """Invent a run that stays in a stage for at least so long, and mark its unit as busy."""
    trip = units.new_trip(scene, facility, busy_units)
    while trip.time_in(stage) <= least:
        trip = units.new_trip(scene, facility, busy_units)
    busy_units.add(trip.unit)
    return trip
