"""How full a simulated ED is at a moment: by its size, the hour, chance and its statuses."""

import math
from collections import defaultdict
from datetime import datetime, timedelta
from functools import lru_cache
from random import Random
from typing import Any, NamedTuple

from diversion.models import EpisodeHistory
from diversion.policy.plan import Plan
from statusboard.demo.rhythm import busyness
from statusboard.demo.scene import Scene

RAMP = timedelta(hours=2)
"""How long an ED takes to fill up before a status, and to recover after it."""
STRAINS = {"most": 1.0, "nobody": 0.6}
"""How crowded an ED is under a status, by whom the status turns away."""
WAVE_HOURS = (2.3, 5.9, 17.0)
"""The periods of the waves that make one day unlike the next."""


class Surge(NamedTuple):
    """A time for which an ED had a status that tells of crowding."""

    start: datetime
    end: datetime | None
    strain: float

    def strain_at(self, moment: datetime) -> float:
        distance = max(self.start - moment, moment - (self.end or moment), timedelta())
        return self.strain * max(0, 1 - distance / RAMP)


class Profile(NamedTuple):
    """What is constant about an ED."""

    spaces: int
    inpatient_beds: int
    usual_load: float
    phases: tuple[float, ...]


@lru_cache(maxsize=1000)
def _profile(facility: str) -> Profile:
    chance = Random(facility)
    spaces = chance.randint(18, 60)
    return Profile(
        spaces=spaces,
        inpatient_beds=spaces * chance.randint(7, 10),
        usual_load=chance.uniform(0.1, 0.35),
        phases=tuple(chance.uniform(0, math.tau) for _ in WAVE_HOURS),
    )


def surges_since(scene: Scene, start: datetime) -> dict[str, list[Surge]]:
    """List, for each hospital, the stored statuses that bear on its crowding from `start` on."""
    strains = {s.slug: STRAINS.get(s.turns_away) for s in scene.plan.statuses if not s.outage}
    episodes = EpisodeHistory.objects.filter(facility__region=scene.region)
    episodes = episodes.exclude(end__lt=start - RAMP)
    surges = defaultdict(list)
    for facility, status, began, ended in episodes.values_list(
        "facility__slug", "status", "start", "end"
    ):
        if strain := strains.get(status):
            surges[facility].append(Surge(began, ended, strain))
    return surges


def crowding_figures(
    plan: Plan, facility: str, moment: datetime, surges: list[Surge]
) -> dict[str, Any]:
    """Invent what an ED's system reports at a moment, by the slugs of the demo's measures."""
    profile = _profile(facility)
    hours = moment.timestamp() / 3600
    waves = zip(WAVE_HOURS, profile.phases, strict=True)
    drift = sum(math.sin(math.tau * hours / period + phase) for period, phase in waves)
    strain = max((surge.strain_at(moment) for surge in surges), default=0)
    load = max(0, profile.usual_load * busyness(plan, moment) + 0.03 * drift + 0.65 * strain)
    patients = round(profile.spaces * (0.4 + load))
    nedocs = {
        "patients": patients,
        "ed_beds": profile.spaces,
        "admits": round(patients * 0.3 * load),
        "inpatient_beds": profile.inpatient_beds,
        "ventilated": int(load > 0.7),
        "longest_admit_hours": round(12 * load, 1),
        "door_to_bed_hours": round(2.5 * load, 1),
    }
    return {"ed-census": patients, "ed-spaces": profile.spaces, "nedocs": nedocs}
