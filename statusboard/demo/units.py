"""Simulated ambulances, which take minutes to arrive and longer to offload."""

import math
from collections.abc import Collection
from datetime import datetime, timedelta
from random import Random
from typing import NamedTuple

from diversion.actions.offloads import report
from diversion.models import Offload
from diversion.offload.rows import running_offloads
from diversion.policy.availability import availability
from regions.models import Region
from regions.roles import Role
from statusboard.demo.rhythm import minutes, units_on_runs
from statusboard.demo.scene import Scene, live_scene

PREFIX = "SIM "
"""Begins the reference of each simulated run. Any other run is a visitor's, and is left alone."""
NEXT = {
    "en-route": ("arrived", 6, 16),
    "arrived": ("transferred", 6, 22),
    "transferred": ("in-service", 2, 6),
}
"""For each stage: the next one, and the least and the most minutes that it usually takes."""
LONG_WAIT_MINUTES = (35, 95)
SHARE_WITH_ALERT = 0.15
CALL_SIGNS = [f"{kind} {number}" for kind in ("MEDIC", "RESCUE") for number in range(21, 60)]


class Trip(NamedTuple):
    """One simulated run. Its reference and its hospital decide how long each stage takes."""

    reference: str
    unit: str
    facility: str

    def time_in(self, stage: str) -> timedelta:
        """Say how long the unit stays in a stage. Some hospitals keep units waiting more often."""
        chance = Random(f"{self.reference} {stage}")
        _, least, most = NEXT[stage]
        share_of_long_waits = Random(self.facility).uniform(0.02, 0.2)
        if stage == "arrived" and chance.random() < share_of_long_waits:
            least, most = LONG_WAIT_MINUTES
        return minutes(chance, least, most)

    @property
    def length(self) -> timedelta:
        """How long the run takes, until the unit is back in service."""
        return sum(map(self.time_in, NEXT), timedelta())


def new_trip(scene: Scene, facility: str, busy_units: Collection[str] = ()) -> Trip:
    """Invent a run to a hospital, by a unit that is free."""
    unit = scene.chance.choice([sign for sign in CALL_SIGNS if sign not in busy_units])
    return Trip(f"{PREFIX}{scene.chance.randrange(10**8):08}", unit, facility)


def open_hospitals(scene: Scene) -> list[str]:
    """List the emergency departments that take any patient."""
    plan = scene.plan
    return [slug for slug in plan.departments if availability(plan, scene.state, slug).is_open]


def choose_destination(scene: Scene, hospitals: list[str]) -> str:
    """Choose one of some hospitals. Those with more services get more patients."""
    weights = [1 + len(scene.plan.facility[slug].capabilities) for slug in hospitals]
    return scene.chance.choices(hospitals, weights)[0]


def send(scene: Scene, trip: Trip, reason: str = "", *, may_alert: bool = True) -> None:
    """Report a unit en route, with its ETA and now and then one of the plan's alerts."""
    alerts = scene.plan.inbound_alerts
    has_alert = may_alert and alerts and scene.chance.random() < SHARE_WITH_ALERT
    report(
        scene.ledger,
        scene.actor(Role.CREW),
        trip.reference,
        trip.unit,
        "en-route",
        trip.facility,
        reason=reason,
        eta_minutes=math.ceil(trip.time_in("en-route") / timedelta(minutes=1)),
        alert=scene.chance.choice(alerts) if has_alert else None,
    )


def report_stage(scene: Scene, trip: Trip, stage: str) -> None:
    """Report that a unit has reached a later stage."""
    report(scene.ledger, scene.actor(Role.CREW), trip.reference, trip.unit, stage, trip.facility)


def trip_of(run: Offload) -> Trip:
    """Recover the trip of a stored run."""
    return Trip(run.reference, run.unit, run.facility.slug)


def next_stage_due(run: Offload) -> datetime:
    """Say when a simulated run moves on."""
    return (run.transferred or run.arrived or run.began) + trip_of(run).time_in(run.stage)


def move_units(region: Region, chance: Random) -> None:
    """Move on each simulated unit whose time has come, and send out another if too few are out."""
    with live_scene(region, chance) as scene:
        runs = list(running_offloads(region.pk))
        for run in runs:
            if run.reference.startswith(PREFIX) and next_stage_due(run) <= scene.now:
                report_stage(scene, trip_of(run), NEXT[run.stage][0])
        _send_unit(scene, runs)


def _send_unit(scene: Scene, runs: list[Offload]) -> None:
    """Send out a unit if too few are out, or if the visitor's hospital has none to see."""
    destinations = open_hospitals(scene)
    served = {run.facility.slug for run in runs}
    if unserved := [slug for slug in destinations if slug in scene.left_alone - served]:
        destinations = unserved
    elif len(runs) >= units_on_runs(scene.plan, scene.now):
        return
    busy_units = {run.unit for run in runs}
    if destinations and not busy_units.issuperset(CALL_SIGNS):
        trip = new_trip(scene, choose_destination(scene, destinations), busy_units)
        send(scene, trip)
