"""Invented ambulances, which take minutes to arrive and longer to hand over."""

from datetime import timedelta
from random import Random

from django.utils import timezone

from diversion.actions.offloads import report
from diversion.actions.performing import perform
from diversion.actions.timekeeping import current
from diversion.board.document import board_document
from diversion.offload.rows import running_offloads
from regions.access import Actor
from regions.models import Region
from regions.roles import Role

PREFIX = "SIM "
# The next stage, and the least and the most minutes until it.
NEXT = {
    "en-route": ("arrived", 1, 4),
    "arrived": ("transferred", 3, 18),
    "transferred": ("in-service", 0, 1),
}


def move_units(region: Region, chance: Random) -> None:
    actor, now = Actor(region, "Crew (simulated)", Role.CREW), timezone.now()
    runs = list(running_offloads(region.pk).filter(unit__startswith=PREFIX))
    for run in runs:
        stage, least, most = NEXT[run.stage]
        takes = timedelta(minutes=Random(run.number).uniform(least, most))
        if now - (run.transferred or run.arrived or run.began) > takes:
            perform(actor, report, reference=run.reference, unit=run.unit, stage=stage)
    rows = board_document(current(region.pk))["facilities"]
    idle = sorted({f"{PREFIX}{n + 1}" for n in range(len(rows) // 2)} - {run.unit for run in runs})
    if idle and (open_ones := [row["slug"] for row in rows if row["open"]]):
        where = {"unit": idle[0], "facility": chance.choice(open_ones)}
        perform(actor, report, reference=now.isoformat(), stage="en-route", **where)
