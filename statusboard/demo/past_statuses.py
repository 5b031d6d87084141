"""The statuses of the past: ordinary days, some bad afternoons, and a busy last day."""

from collections.abc import Iterator
from datetime import UTC, datetime, time, timedelta
from heapq import merge

from statusboard.demo import statuses
from statusboard.demo.agenda import Agenda, Story
from statusboard.demo.rhythm import LAST_SHIFT, PEAK_HOUR, minutes
from statusboard.demo.scene import Scene, visitors_hospital

BAD_DAYS = (0.3, 0.2, 0.1, 0.1, 0.15, 0.05, 0.1)
"""The chance, from Monday on, that several hospitals of a sector fill up together."""
ORDINARY_LOAD = 0.04
"""How many statuses an ordinary day has, as a share of the last day's."""
BUILD_UP = timedelta(days=2)
LAST_DAY = timedelta(hours=24)
LAST_HOURS = timedelta(hours=5)
REQUEST_WAITING_FOR = timedelta(minutes=9)
VISITORS_LAST_START = timedelta(hours=3)
"""The visitor's hospital starts no status later than this before the demo opens."""


def status_story(scene: Scene, agenda: Agenda, spared: frozenset[str]) -> Story:
    """Start statuses and see each one through.

    On the last day no hospital closes, and the `spared` ones start no status.
    """
    last_day = agenda.end - LAST_DAY
    wishes = merge(_ordinary_wishes(scene, agenda), _surges(scene, agenda.start, last_day))
    for moment, facility in wishes:
        yield from _follow_up_until(scene, moment)
        if facility:
            statuses.request_diversion(scene, facility)
        elif scene.now > last_day:
            statuses.start_status(scene, spared)
        else:
            statuses.start_status(scene, may_close=True)
    yield from _follow_up_until(scene, agenda.end)


def last_hours_story(scene: Scene, agenda: Agenda, spared: frozenset[str]) -> Story:
    """Tend the last hours as the running simulator does, and leave a request waiting."""
    moment = max(agenda.start, agenda.end - LAST_HOURS)
    while moment < agenda.end:
        moment = min(moment + minutes(scene.chance, 3, 9), agenda.end)
        yield moment
        statuses.follow_up(scene)
        statuses.keep_busy(scene, spared)
        statuses.confirm_when_due(scene)
        if agenda.end - moment < REQUEST_WAITING_FOR:
            statuses.request_approval(scene, spared)


def visitors_status_story(scene: Scene, agenda: Agenda) -> Story:
    """Put the visitor's hospital on diversion for a while in the last shift, as rules allow."""
    facility = visitors_hospital(scene.plan)
    if not facility or facility in scene.left_alone:
        return
    yield agenda.end - LAST_SHIFT + minutes(scene.chance, 30, 240)
    while scene.now < agenda.end - VISITORS_LAST_START:
        if statuses.start_diversion(scene, facility):
            yield scene.now + minutes(scene.chance, 45, 80)
            statuses.end_statuses(scene, facility)
            return
        yield scene.now + minutes(scene.chance, 5, 15)


def _follow_up_until(scene: Scene, moment: datetime) -> Story:
    """Wait for a moment, and on the way make each request that falls due."""
    while scene.now < moment:
        times = [each.due for each in statuses.follow_ups(scene)]
        # A deadline can raise an alarm, which then needs an answer.
        times.append(scene.state.next_deadline or moment)
        yield min([moment, *(due for due in times if due > scene.now)])
        statuses.follow_up(scene)


def _ordinary_wishes(scene: Scene, agenda: Agenda) -> Iterator[tuple[datetime, str]]:
    """Yield each time at which some hospital wants a status, with no hospital named."""
    hour = agenda.start
    while hour < agenda.end:
        load = max(ORDINARY_LOAD, 1 - (agenda.end - hour) / BUILD_UP)
        rate = load * statuses.starts_per_hour(scene.plan, hour)
        elapsed = scene.chance.expovariate(rate)
        while elapsed < 1:
            yield hour + timedelta(seconds=int(3600 * elapsed)), ""
            elapsed += scene.chance.expovariate(rate)
        hour += timedelta(hours=1)


def _surges(scene: Scene, start: datetime, end: datetime) -> Iterator[tuple[datetime, str]]:
    """Yield the times at which neighboring hospitals fill up together, each with its hospital."""
    plan = scene.plan
    chance = scene.chance
    groups = [sector.members for sector in plan.sectors if not sector.specialty]
    for days in range(1, (end - start).days):
        day = start.astimezone(plan.zone).date() + timedelta(days=days)
        if not groups or chance.random() > BAD_DAYS[day.weekday()]:
            continue
        peak = datetime.combine(day, time(PEAK_HOUR), plan.zone).astimezone(UTC)
        moment = peak + minutes(chance, -240, 120)
        group = chance.choice(groups)
        for facility in chance.sample(group, min(len(group), chance.randint(2, 4))):
            moment += minutes(chance, 5, 25)
            yield moment, facility
