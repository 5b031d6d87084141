"""Simulated measures: hospitals' systems post their crowding, and nurses report the rest."""

import math
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from random import Random
from typing import Any

from diversion.measures.actions import report_measures
from diversion.measures.catalog import ResolvedMeasure
from diversion.measures.models import MeasureValue
from diversion.measures.values import BadValueError, Reported, parse_value
from diversion.policy.plan import Plan
from regions.access import Actor
from regions.models import Region
from regions.roles import Role
from statusboard.demo.crowding import Surge, crowding_figures, surges_since
from statusboard.demo.inventions import NAMES, phone_number
from statusboard.demo.scene import Scene, live_scene

CENSUS = "ed-census"
"""The measure by whose age a system is due to post."""
POSTS_EVERY = timedelta(minutes=2)
POSTS_PER_ROUND = 3
NURSES_REPORT_EVERY = timedelta(hours=12)
DECON_WEIGHTS = {"Ready": 20, "Limited": 2, "Down": 1}


def acceptable(plan: Plan, facility: str, figures: dict[str, Any]) -> dict[str, Reported]:
    """Keep the figures that the plan takes from a facility. A visitor may have edited it."""
    measures = plan.measures_at.get(facility, {})
    values = {}
    for slug, figure in figures.items():
        with suppress(BadValueError):
            if slug in measures and (value := parse_value(measures[slug], figure)):
                values[slug] = value
    return values


def report(scene: Scene, actor: Actor, facility: str, figures: dict[str, Any]) -> None:
    """Report whichever of some figures the plan takes."""
    if values := acceptable(scene.plan, facility, figures):
        scene.ledger.by_system = actor.user_id is None
        report_measures(scene.ledger, actor, facility, {**values})


def system_of(scene: Scene, facility: str) -> Actor:
    """Make the actor of a hospital's tracking system."""
    name = f"{scene.plan.say_scope(facility)} tracking system (simulated)"
    return replace(scene.actor(Role.HOSPITAL, facility), name=name)


def post_crowding(scene: Scene, facility: str, surges: list[Surge]) -> None:
    """Post an ED's census and NEDOCS as its system."""
    figures = crowding_figures(scene.plan, facility, scene.now, surges)
    report(scene, system_of(scene, facility), facility, figures)


def nurses_figures(scene: Scene, facility: str) -> dict[str, Any]:
    """Invent what a nurse reports by hand today, by the slugs of the demo's measures."""
    today = scene.now.astimezone(scene.plan.zone).date()
    chance = Random(f"{facility} {today}")
    drill = today.replace(day=1) - timedelta(days=Random(facility).randint(1, 200))
    return {
        "decon": chance.choices(list(DECON_WEIGHTS), list(DECON_WEIGHTS.values()))[0],
        "supervisor-on-call": f"{chance.choice(NAMES)}, {phone_number(chance)}",
        "last-drill": drill.isoformat(),
        "o-negative": chance.randint(2, 24),
        "non-ed-beds": chance.randint(1, 9),
    }


def report_by_hand(scene: Scene, facility: str) -> None:
    """Report a facility's other measures as its nurse."""
    report(scene, scene.actor(Role.HOSPITAL, facility), facility, nurses_figures(scene, facility))


def report_on_request(scene: Scene, facility: str, asked: list[ResolvedMeasure]) -> None:
    """Report the measures that an announcement asks for, those that a visitor defined too."""
    if not asked:
        return
    surges = surges_since(scene, scene.now)[facility]
    crowding = crowding_figures(scene.plan, facility, scene.now, surges)
    known = crowding | nurses_figures(scene, facility)
    figures = {}
    for measure in asked:
        if acceptable(scene.plan, facility, {measure.slug: known.get(measure.slug)}):
            figures[measure.slug] = known[measure.slug]
        elif measure.type == "nedocs":
            figures[measure.slug] = crowding["nedocs"]
        else:
            figures[measure.slug] = _any_value(scene, measure)
    report(scene, scene.actor(Role.HOSPITAL, facility), facility, figures)


def _any_value(scene: Scene, measure: ResolvedMeasure) -> int | str:
    """Invent a value for a measure of which only the definition is known."""
    if measure.type == "choice":
        return scene.chance.choice(measure.choices)
    if measure.type == "date":
        return scene.now.astimezone(scene.plan.zone).date().isoformat()
    if measure.type == "text":
        return "Nothing unusual"
    lowest = math.ceil(measure.plausible_min or 0)
    value = lowest + scene.chance.randint(0, 12)
    return value if measure.plausible_max is None else min(value, math.floor(measure.plausible_max))


def last_reported(scene: Scene, *slugs: str) -> dict[str, datetime]:
    """Say when each facility last reported any of some measures."""
    values = MeasureValue.objects.filter(facility__region=scene.region, slug__in=slugs)
    return dict(values.order_by("time").values_list("facility__slug", "time"))


def _overdue(scene: Scene, slugs: list[str], interval: timedelta) -> list[str]:
    """List the attentive facilities that are due to report some measures, longest due first."""
    plan = scene.plan
    reporting = {
        name for slug in slugs if slug in plan.measure for name in plan.measure[slug].facilities
    }
    reporting -= scene.left_alone | scene.quiet
    last = last_reported(scene, *slugs)
    cutoff = scene.now - interval
    times = sorted((last.get(name, cutoff - interval), name) for name in reporting)
    return [name for time, name in times if time <= cutoff]


def start_measures(scene: Scene) -> None:
    """Have every ED's system post, in a region whose plan has just gained the demo's measures."""
    surges = surges_since(scene, scene.now)
    for facility in scene.plan.departments:
        post_crowding(scene, facility, surges[facility])


def post_measures(region: Region, chance: Random) -> None:
    """Make the next few reports that are due, but none for the visitor."""
    with live_scene(region, chance) as scene:
        if due := _overdue(scene, [CENSUS], POSTS_EVERY)[:POSTS_PER_ROUND]:
            surges = surges_since(scene, scene.now)
            for facility in due:
                post_crowding(scene, facility, surges[facility])
        for facility in _overdue(scene, ["decon", "non-ed-beds"], NURSES_REPORT_EVERY)[:1]:
            report_by_hand(scene, facility)
