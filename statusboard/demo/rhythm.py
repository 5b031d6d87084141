"""How busy a simulated region is, by its size and the hour."""

import math
from datetime import datetime, timedelta
from random import Random
from typing import NamedTuple

from diversion.policy.plan import Plan

PEAK_HOUR = 16
QUIETEST = 0.4
"""How busy the small hours are, as a share of the peak."""
LAST_SHIFT = timedelta(hours=12)
"""How far back the past is played at full pace, which is as far as a shift summary looks."""


class Bounds(NamedTuple):
    fewest: int
    most: int


def busyness(plan: Plan, moment: datetime) -> float:
    """Rate an hour from `QUIETEST`, before dawn, to 1 in the afternoon."""
    local = moment.astimezone(plan.zone)
    hours_from_peak = local.hour + local.minute / 60 - PEAK_HOUR
    wave = (1 + math.cos(hours_from_peak / 24 * math.tau)) / 2
    return QUIETEST + (1 - QUIETEST) * wave


def status_bounds(plan: Plan) -> Bounds:
    """Say how many hospitals have a status at once: 4 to 7 of 36, or 1 or 2 of a dozen."""
    hospitals = len(plan.departments)
    return Bounds(fewest=max(1, hospitals // 9), most=max(2, hospitals // 5))


def units_on_runs(plan: Plan, moment: datetime) -> int:
    """Say how many units are en route to a hospital or at one."""
    return 3 + round(len(plan.departments) / 3 * busyness(plan, moment))


def minutes(chance: Random, least: float, most: float) -> timedelta:
    """Draw a length between two numbers of minutes, in whole seconds."""
    return timedelta(seconds=round(60 * chance.uniform(least, most)))
