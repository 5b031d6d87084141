from datetime import timedelta
from random import Random

import pytest

from diversion.actions.publishing import publish_plan
from diversion.actions.timekeeping import current
from diversion.board.document import board_document
from diversion.measures.models import MeasureValue
from rollcall.board import polls_document
from statusboard import timers
from statusboard.board import served_board
from statusboard.demo import history
from statusboard.demo.scene import visitors_hospital
from statusboard.demo.simulator import Simulator
from tests.support.plans import instant, named_plan


class Demo:
    """One shipped region as the demo sets it up, with a clock that the test moves."""

    def __init__(self, time_machine, name, clock="15:00", past=timedelta(hours=15), plan=None):
        self.time_machine = time_machine
        self.plan = plan or named_plan(name)
        self.own = visitors_hospital(self.plan)
        self.simulator = Simulator(seed=1)
        self.now = instant(self.plan, clock)
        self.wait()
        self.region = publish_plan(self.plan, "", by="Demo", since=self.now - past).region
        history.play(self.region, Random(f"{name} {clock}"))
        timers.sweep()

    def wait(self, **length):
        self.now += timedelta(**length)
        self.time_machine.move_to(self.now.timestamp(), tick=False)

    def play(self, rounds, **step):
        for _ in range(rounds):
            self.wait(**step)
            assert timers.sweep() == []
            self.simulator.play_round()

    @property
    def state(self):
        return current(self.region.pk).state

    @property
    def board(self):
        return board_document(current(self.region.pk))

    @property
    def served(self):
        return served_board(current(self.region.pk))

    @property
    def polls(self):
        return polls_document(current(self.region.pk))

    @property
    def news(self):
        return [row["slug"] for row in self.served["facilities"] if row["news"]]

    @property
    def with_status(self):
        return {facility for facility, _ in self.state.episodes}

    @property
    def without_ed_beds(self):
        eds = self.plan.departments
        counts = MeasureValue.objects.filter(slug="ed", number=0, facility__slug__in=eds)
        return set(counts.values_list("facility__slug", flat=True))

    @property
    def usual_counts(self):
        return range(4, 8) if len(self.plan.departments) == 36 else range(1, 3)


@pytest.fixture
def open_demo(db, time_machine):
    return lambda *arguments, **options: Demo(time_machine, *arguments, **options)
