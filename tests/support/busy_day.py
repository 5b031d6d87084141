"""A day of invented history that ends now, made through the real actions."""

import re
from datetime import UTC, datetime, timedelta
from typing import get_args
from zoneinfo import ZoneInfo

import time_machine

from diversion.actions.requests import submit
from diversion.board.forms import status_forms
from diversion.policy.planfile.reading import parse_plan
from diversion.policy.polling import Month
from diversion.policy.requests import ClearStatus, Confirm, SetStatus
from regions.access import Actor
from regions.models import Facility
from regions.roles import Role
from rollcall.models import Timetable
from statusboard.demo.inventions import filled_in
from statusboard.demo.simulator import Simulator
from tests.support.cast import Stage
from tests.support.plans import SHIPPED, calm_zone, named_plan

NURSE = Role.HOSPITAL
# Minutes before now, a hospital, and what it declares.
ENDINGS = {
    "central-arizona": [
        (150, "phoenix-va", "divert"),
        (95, "good-samaritan", "divert"),
        (80, "desert", "divert-facility"),
        (70, "st-josephs", "divert"),
        (55, "boswell", "divert"),
        (45, "osborn", "trauma-divert"),
        (38, "del-webb", "divert"),
        (31, "estrella", "caution"),
        (22, "maricopa", "divert"),
        (12, "shea", "code-purple"),
        (6, "gilbert", "closed"),
    ],
    "rhode-island": [(64, "landmark", "diverting"), (25, "memorial", "diverting")],
    "alameda": [(50, "highland", "ed-saturation"), (4, "summit", "ed-saturation")],
}


def play():
    now, simulator = datetime.now(UTC), Simulator(seed=3)
    with time_machine.travel(now - timedelta(hours=24), tick=False) as clock:
        for name, ending in ENDINGS.items():
            stage = Stage(named_plan(name))
            for minutes in range(24 * 60, 180, -500 // len(stage.plan.departments)):
                clock.move_to(now - timedelta(minutes=minutes))
                simulator.move(stage.region)
            _calm_down(stage)
            for minutes, facility, status in ending:
                clock.move_to(now - timedelta(minutes=minutes))
                forms = status_forms(stage.plan, stage.standing.state, facility, NURSE, now)
                form = filled_in(next(f for f in forms if f.slug == status), simulator.random)
                nurse = Actor(stage.region, "Charge nurse", NURSE, frozenset([facility]))
                submit(nurse, SetStatus(NURSE, facility, status, form))
            _confirm_open_hospitals(stage, clock, now)


def _confirm_open_hospitals(stage, clock, now):
    """Leave a few with an old confirmation, and give the rest a recent one."""
    busy = {
        facility for facility, _ in [*stage.standing.state.episodes, *stage.standing.state.pending]
    }
    for position, facility in enumerate(stage.plan.departments):
        if facility not in busy and position % 6:
            clock.move_to(now - timedelta(seconds=200 - 5 * position))
            stage.submit(Confirm(NURSE, facility))


def _calm_down(stage):
    state = stage.standing.state
    for key in [
        *state.episodes,
        *state.pending,
        *((f.facility, f.status) for f in state.flags.values()),
    ]:
        stage.submit(ClearStatus(NURSE, *key))
    for facility in stage.plan.departments:
        stage.submit(Confirm(NURSE, facility))


def connect_hospitals():
    """Have most hospitals show as connected for the next hour, as they would on a real day."""
    facilities = list(Facility.objects.values_list("pk", flat=True))
    connected = Facility.objects.filter(pk__in=facilities).exclude(pk__in=facilities[3::7])
    connected.update(last_connected=datetime.now(UTC) + timedelta(hours=1))


def bring_roll_call():
    """Move Rhode Island's morning roll call to a minute ago, and make Fatima its host."""
    zone, due = calm_zone(), datetime.now(UTC) - timedelta(minutes=1)
    text = SHIPPED["rhode-island"].read_text().replace("America/New_York", zone)
    text = text.replace("08:00", f"{due.astimezone(ZoneInfo(zone)):%H:%M}")
    text = re.sub(r", hosts_in: \[.*?\]", "", text)
    text = text.replace("{slug: fatima}", f"{{slug: fatima, hosts_in: {list(get_args(Month))}}}")
    published = due - timedelta(minutes=2)
    with time_machine.travel(published):
        stage = Stage(parse_plan(text))
    # An installation that was seeded moments ago has already dealt with that minute.
    Timetable.objects.filter(region=stage.region).update(done_until=published)
