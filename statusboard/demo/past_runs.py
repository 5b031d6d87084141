"""The ambulance runs of the past weeks, and the units that are out when the demo opens."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from diversion.actions.offloads import DEEDS
from diversion.actions.performing import signed
from diversion.actions.requests import apply_request
from diversion.models import Offload
from diversion.offload.runs import longest_silence
from diversion.policy.availability import EdState, availability
from diversion.policy.requests import UnitsWaiting
from regions.roles import Role
from statusboard.demo import units
from statusboard.demo.agenda import Agenda, Story
from statusboard.demo.rhythm import LAST_SHIFT, busyness, minutes, units_on_runs
from statusboard.demo.scene import Scene, visitors_hospital
from statusboard.demo.units import NEXT, Trip

RUNS = 100
"""The most runs before the last shift. They are a sample, since all of them would take minutes."""
RUNS_PER_HOSPITAL = 5
RUNS_TO_DIVERTING = 1
LONGEST_RUN = timedelta(hours=2)
PEAK_GAP = timedelta(hours=2)
"""The usual time between one hospital's runs in the last shift, at the busiest hour."""
VISITORS_PEAK_GAP = timedelta(minutes=35)
"""The same for the visitor's hospital, which the running simulator also keeps busier."""
OPENING = timedelta(minutes=70)
"""The units that are out when the demo opens left within this time."""


def finish_story(scene: Scene, agenda: Agenda, run: Offload) -> Story:
    """Finish a simulated run that was under way when the demo last stopped."""
    while run.stage in NEXT and run.lapses:
        yield units.next_stage_due(run)
        agenda.ledger.flush()
        units.report_stage(scene, units.trip_of(run), NEXT[run.stage][0])
        run.refresh_from_db()
    scene.busy_units.discard(run.unit)


def runs_story(scene: Scene, agenda: Agenda, length: timedelta) -> Story:
    """Play a sample of runs over the last `length`, one after another, up to the last shift."""
    to_diverting = 0
    sample_size = min(RUNS, RUNS_PER_HOSPITAL * (len(scene.plan.departments) + 1))
    moment = max(agenda.start + LONGEST_RUN, agenda.end - length)
    while moment < agenda.end - LAST_SHIFT:
        yield moment
        diverting = _diverting_hospitals(scene)
        if diverting and to_diverting < RUNS_TO_DIVERTING and scene.chance.random() < 0.2:
            to_diverting += 1
            trip = units.new_trip(scene, scene.chance.choice(diverting), scene.busy_units)
            yield from _reported_run(scene, agenda, trip, "Critical patient, closest hospital.")
        elif destinations := units.open_hospitals(scene):
            facility = units.choose_destination(scene, destinations)
            yield from _run(scene, agenda, units.new_trip(scene, facility, scene.busy_units))
        usual_gap = length / sample_size / busyness(scene.plan, scene.now) / 2
        moment = scene.now + usual_gap * scene.chance.uniform(0.2, 2.2)


def last_shift_story(scene: Scene, agenda: Agenda) -> Story:
    """Send units to the other hospitals all through the last shift."""
    others = max(1, len(scene.plan.departments) - 1)
    for moment in _departures(scene, agenda, PEAK_GAP / others):
        yield moment
        if facility := _other_open_hospital(scene):
            _add_finished_run(scene, agenda, facility)


def visitors_shift_story(scene: Scene, agenda: Agenda) -> Story:
    """Send units to the visitor's hospital all through the last shift, while it is open."""
    facility = visitors_hospital(scene.plan)
    for moment in _departures(scene, agenda, VISITORS_PEAK_GAP):
        yield moment
        if facility in units.open_hospitals(scene):
            _add_finished_run(scene, agenda, facility)


def _departures(scene: Scene, agenda: Agenda, peak_gap: timedelta) -> Iterator[datetime]:
    """Yield uneven times through the last shift, farther apart in the quiet hours."""
    moment = max(agenda.start, agenda.end - LAST_SHIFT)
    while moment < agenda.end:
        gap = peak_gap / busyness(scene.plan, moment) / timedelta(minutes=1)
        moment += minutes(scene.chance, 0.3 * gap, 1.7 * gap)
        yield moment


def _add_finished_run(scene: Scene, agenda: Agenda, facility: str) -> None:
    """Start a run, if it will be over by the opening. `opening_story` has those that are not."""
    trip = units.new_trip(scene, facility, scene.busy_units)
    if scene.now + trip.length <= agenda.end:
        agenda.add(_run(scene, agenda, trip))


def _diverting_hospitals(scene: Scene) -> list[str]:
    return [
        facility
        for facility, _ in scene.state.episodes
        if availability(scene.plan, scene.state, facility).state is EdState.DIVERTING
    ]


def _reported_run(scene: Scene, agenda: Agenda, trip: Trip, reason: str) -> Story:
    """Play a run through the real action, which opens any review that it calls for."""
    scene.busy_units.add(trip.unit)
    agenda.ledger.flush()
    units.send(scene, trip, reason)
    for stage, (following, _, _) in NEXT.items():
        yield scene.now + trip.time_in(stage)
        agenda.ledger.flush()
        units.report_stage(scene, trip, following)
    scene.busy_units.discard(trip.unit)


def _run(scene: Scene, agenda: Agenda, trip: Trip) -> Story:
    """Play a run to an open hospital in memory, which is many times faster than the action."""
    scene.busy_units.add(trip.unit)
    run = Offload(
        region=scene.region,
        number=agenda.ledger.next_run_number(),
        facility=scene.facilities[trip.facility],
        reference=trip.reference,
        unit=trip.unit,
        began=scene.now,
        first_revision=scene.ledger.row.revision + 1,
    )
    _reach(scene, agenda, run, "en-route")
    for stage, (following, _, _) in NEXT.items():
        yield scene.now + trip.time_in(stage)
        _reach(scene, agenda, run, following)
    scene.busy_units.discard(trip.unit)


def _reach(scene: Scene, agenda: Agenda, run: Offload, stage: str) -> None:
    """Record that a run has reached a stage, and tell the engine who is waiting."""
    facility = run.facility.slug
    crew = signed(scene.actor(Role.CREW))
    run.stage = stage
    run.lapses = scene.now + longest_silence(scene.plan, stage) if stage in NEXT else None
    setattr(run, stage.replace("-", "_"), scene.now)
    agenda.ledger.keep_run(run)
    deed = DEEDS[stage].format(scene.plan.say_scope(facility))
    message = f"{run.unit} {deed} at {scene.plan.say_time(scene.now, scene.now)}."
    scene.ledger.note("offload-reported", message, crew, facility, offload=run.number)
    if stage in ("arrived", "transferred"):
        queue = scene.state.queues.get(facility)
        waiting = list(queue.arrivals if queue else ())
        if stage == "arrived":
            waiting.append(scene.now)
        elif run.arrived in waiting:
            waiting.remove(run.arrived)
        apply_request(scene.ledger, UnitsWaiting(Role.CREW, facility, tuple(waiting)), crew)


def opening_story(scene: Scene, agenda: Agenda) -> Story:
    """Send out the units that the opening board shows: one long wait, short waits and en route."""
    yield agenda.end - OPENING
    chance = scene.chance
    count = units_on_runs(scene.plan, agenda.end)
    # The drive takes 6 to 16 minutes of each of these.
    times_out = [minutes(chance, 54, 62)] + [minutes(chance, 17, 20) for _ in range(count // 4)]
    for time_out in times_out:
        agenda.add(_waiting_unit(scene, agenda, agenda.end - time_out))
    agenda.add(_inbound_unit(scene, agenda, to_visitor=True))
    for _ in range(count - len(times_out) - 1):
        agenda.add(_inbound_unit(scene, agenda, to_visitor=False))


def _waiting_unit(scene: Scene, agenda: Agenda, departure: datetime) -> Story:
    yield departure
    if facility := _other_open_hospital(scene):
        trip = _trip_outlasting(scene, agenda, facility, ("en-route", "arrived"))
        yield from _run(scene, agenda, trip)


def _inbound_unit(scene: Scene, agenda: Agenda, *, to_visitor: bool) -> Story:
    yield agenda.end - minutes(scene.chance, 0, 2 if to_visitor else 10)
    facility = visitors_hospital(scene.plan) if to_visitor else _other_open_hospital(scene)
    if facility in units.open_hospitals(scene):
        trip = _trip_outlasting(scene, agenda, facility, ("en-route",))
        scene.busy_units.add(trip.unit)
        agenda.ledger.flush()
        # With no alert, the visitor's hospital opens calm.
        units.send(scene, trip, may_alert=not to_visitor)


def _other_open_hospital(scene: Scene) -> str:
    """Choose an open hospital that is not the visitor's. Empty if there is none."""
    others = [slug for slug in units.open_hospitals(scene) if slug != visitors_hospital(scene.plan)]
    return units.choose_destination(scene, others) if others else ""


def _trip_outlasting(scene: Scene, agenda: Agenda, facility: str, stages: tuple[str, ...]) -> Trip:
    """Invent a run that leaves now, and is not through some stages when the demo opens."""
    while True:
        trip = units.new_trip(scene, facility, scene.busy_units)
        if scene.now + sum(map(trip.time_in, stages), timedelta()) > agenda.end:
            return trip
