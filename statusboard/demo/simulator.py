"""The running demo: simulated people who act every few seconds, through the real actions."""

import logging
import random
import threading
import time
from collections.abc import Callable
from datetime import datetime, timedelta

from django.db import connections
from django.utils import timezone

from diversion.actions.ledger import Ledger
from diversion.actions.timekeeping import current
from diversion.board.log import events_of
from diversion.measures.logbook import REPORTED
from diversion.models import RegionState
from diversion.policy.events import Kind
from regions.models import Region
from statusboard.demo import history, past_measures, statuses
from statusboard.demo.announcements import tend_announcements
from statusboard.demo.comments import tend_comments
from statusboard.demo.disasters import tend_disasters
from statusboard.demo.forms import file_forms
from statusboard.demo.measures import post_measures
from statusboard.demo.news import acknowledge_news
from statusboard.demo.polls import answer_polls, recount_beds
from statusboard.demo.scene import Scene, live_scene, quiet_hospitals, visitors_hospital
from statusboard.demo.statuses import TIME_FOR_THE_VISITOR
from statusboard.demo.units import move_units

__all__ = ["SECONDS_BETWEEN_ROUNDS", "TIME_FOR_THE_VISITOR", "Simulator", "logger", "simulator"]

logger = logging.getLogger(__name__)
SECONDS_BETWEEN_ROUNDS = 8
LONGEST_STEP = timedelta(minutes=15)
"""After a pause, no more than this is made up for."""
VISIT_LASTS = timedelta(minutes=30)
"""For this long after a page was opened, the regions are livelier than real ones."""
LONGEST_LULL = timedelta(seconds=25)
LONGEST_STATUS_LULL = timedelta(minutes=8)
CALM_START = timedelta(minutes=30)
"""No hospital closes this soon after the simulator starts, so that no visit opens on an alarm."""
STATUS_CHANGES = (Kind.DECLARED, Kind.CLEARED, Kind.EXPIRED, Kind.PENDING, Kind.DENIED)


class Simulator:
    """Plays every region's hospitals, crews and duty officer, except the visitor's hospital."""

    def __init__(self, seed: int | None = None) -> None:
        self.random = random.Random(seed)
        self.paused = False
        self._last_visit: datetime | None = None
        self._first_move: datetime | None = None
        self._last_moves: dict[int, datetime] = {}

    def start(self) -> None:
        """Play rounds in a thread until the process ends."""
        threading.Thread(target=self._run, name="simulator", daemon=True).start()

    def _run(self) -> None:
        _attempt(self.fill_charts)
        while True:
            _attempt(self.play_round)
            time.sleep(SECONDS_BETWEEN_ROUNDS)

    def fill_charts(self) -> None:
        """Give the measures a day of history. The demo opens without waiting for this."""
        for region in Region.objects.all():
            # With no lock, since nothing else could be saved while the points are worked out.
            ledger = Ledger(RegionState.objects.get(pk=region.pk))
            past_measures.fill_charts(Scene(region, ledger, self.random))

    def note_visit(self) -> None:
        """Record that somebody is looking."""
        self._last_visit = timezone.now()

    def play_round(self) -> None:
        """Do in each region whatever has fallen due."""
        for region in Region.objects.all():
            show_screens_connected(region)
            if not self.paused:
                answer_polls(region, self.random)
                move_units(region, self.random)
                self.move(region)
                post_measures(region, self.random)
                tend_announcements(region, self.random)

    def warm_up(self) -> None:
        """Fill in the time for which the demo was stopped."""
        for region in Region.objects.all():
            history.play(region, self.random)

    def move(self, region: Region, *, busier: bool = False) -> None:
        """Tend a region's statuses, beds, comments, news and forms. `busier` starts a status."""
        with live_scene(region, self.random) as scene:
            self._first_move = self._first_move or scene.now
            may_close = scene.now - self._first_move > CALM_START
            hours = self._hours_since_last_move(scene)
            statuses.follow_up(scene)
            if (
                self.random.random() < hours * statuses.starts_per_hour(scene.plan, scene.now)
                or busier
            ):
                statuses.start_status(scene, may_close=may_close)
            if may_close:
                tend_disasters(scene, hours)
            tend_comments(scene, hours)
            statuses.keep_busy(scene)
            statuses.confirm_when_due(scene)
            acknowledge_news(scene)
            file_forms(scene)
            if self._last_visit and scene.now - self._last_visit < VISIT_LASTS:
                _break_lull(scene)
            recount_beds(scene)

    def _hours_since_last_move(self, scene: Scene) -> float:
        """Note this move in a region, and say how much time it has to make up for."""
        last_move = self._last_moves.get(scene.region.pk, scene.now)
        self._last_moves[scene.region.pk] = scene.now
        return min(scene.now - last_move, LONGEST_STEP) / timedelta(hours=1)


def _attempt(work: Callable[[], None]) -> None:
    """Do some of the simulator's work, and log a failure so that its thread goes on."""
    try:
        work()
    except Exception:
        logger.exception("The simulator failed a round")
    finally:
        connections.close_all()


def show_screens_connected(region: Region) -> None:
    """Mark the simulated hospitals as having the board open, all but the quiet ones."""
    now = timezone.now()
    plan = current(region.pk).version.plan
    absent = quiet_hospitals(plan, now.astimezone(plan.zone).date()) | {visitors_hospital(plan)}
    present = region.facilities.filter(slug__in=plan.board_facilities).exclude(slug__in=absent)
    # Dated at the next round, so that a slow one does not disconnect every hospital.
    present.update(last_connected=now + timedelta(seconds=SECONDS_BETWEEN_ROUNDS))


def _break_lull(scene: Scene) -> None:
    """Give a visitor something to see, if the region has been still for too long."""
    events = events_of(scene.region.pk).exclude(kind=REPORTED)
    last_event = events.values_list("recorded", flat=True).last()
    if last_event and scene.now - last_event < LONGEST_LULL:
        return
    revision = scene.ledger.row.revision
    if not events.filter(
        kind__in=STATUS_CHANGES, time__gt=scene.now - LONGEST_STATUS_LULL
    ).exists():
        statuses.request_approval(scene)
        if scene.ledger.row.revision == revision and not statuses.start_status(scene):
            statuses.end_oldest_status(scene)
    if scene.ledger.row.revision == revision and scene.attentive:
        statuses.confirm(scene, scene.chance.choice(scene.attentive))


simulator = Simulator()
