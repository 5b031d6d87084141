"""The measures of the last day: each facility's latest reports, and the history for its chart."""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime, timedelta
from random import Random

from diversion.measures.models import MeasureReport, MeasureValue
from diversion.measures.readings import readings_from, stored_type
from statusboard.demo import measures
from statusboard.demo.agenda import Agenda, Story
from statusboard.demo.crowding import Surge, crowding_figures, surges_since
from statusboard.demo.rhythm import minutes
from statusboard.demo.scene import Scene

CHARTED = timedelta(hours=26)
BETWEEN_POINTS = timedelta(hours=1)
FRESH_MINUTES = (1, 6)
STALE_MINUTES = (270, 420)


def crowding_story(
    scene: Scene, agenda: Agenda, facilities: Collection[str], ages: tuple[int, int]
) -> Story:
    """Have some EDs' systems each post once, between so many minutes before the end."""
    chance = Random(f"{scene.plan.slug} {agenda.end}")
    posts = sorted((agenda.end - minutes(chance, *ages), slug) for slug in sorted(facilities))
    surges = None
    for moment, facility in posts:
        if moment <= agenda.start:
            continue
        yield moment
        if surges is None:
            agenda.ledger.flush()
            surges = surges_since(scene, moment)
        measures.post_crowding(scene, facility, surges[facility])


def by_hand_story(scene: Scene, agenda: Agenda, facility: str) -> Story:
    """Have a nurse report her other measures once in the last shift."""
    moment = agenda.end - minutes(Random(f"{agenda.end} {facility}"), 480, 660)
    if moment > agenda.start:
        yield moment
        measures.report_by_hand(scene, facility)


def fill_charts(scene: Scene) -> None:
    """Give each ED a point of history for every hour of the last day in which it has none.

    The points are stored in bulk, as a system's routine reports: the action would take minutes.
    """
    census = scene.plan.measure.get(measures.CENSUS)
    if census is None:
        return
    start = scene.now - CHARTED
    reports = MeasureReport.objects.filter(facility__region=scene.region, time__gte=start)
    covered = defaultdict(set)
    for facility, time in reports.filter(values__has_key=census.slug).values_list(
        "facility__slug", "time"
    ):
        covered[facility].add((time - start) // BETWEEN_POINTS)
    latest = measures.last_reported(scene, census.slug)
    surges = surges_since(scene, start)
    for facility in census.facilities:
        points = []
        for hour in range((latest.get(facility, scene.now) - start) // BETWEEN_POINTS):
            if hour not in covered[facility]:
                moment = start + hour * BETWEEN_POINTS
                points.append(_point(scene, facility, moment, surges[facility]))
        MeasureReport.objects.bulk_create(points)


def _point(scene: Scene, facility: str, moment: datetime, surges: list[Surge]) -> MeasureReport:
    plan = scene.plan
    figures = crowding_figures(plan, facility, moment, surges)
    given = measures.acceptable(plan, facility, figures)
    rows = [
        MeasureValue(
            slug=slug, type=stored_type(plan.measure[slug]), number=each.value, time=moment
        )
        for slug, each in given.items()
    ]
    readings = readings_from(plan, facility, rows)
    return MeasureReport(
        facility=scene.facilities[facility],
        time=moment,
        actor=measures.system_of(scene, facility).name,
        values={slug: each.value for slug, each in readings.items() if each.value is not None},
        inputs={slug: each.inputs for slug, each in given.items() if each.inputs},
        routine=True,
    )
