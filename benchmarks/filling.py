"""Data for the benchmarks. These run inside an installation."""

import time
from collections.abc import Iterable, Sequence
from datetime import timedelta
from itertools import cycle, islice
from random import Random
from statistics import median
from typing import Any

from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from diversion.actions.requests import submit
from diversion.actions.timekeeping import current
from diversion.board.history import last_day
from diversion.models import EpisodeHistory, HonouredSpan, LoggedEvent, RegionState
from diversion.policy.requests import ClearStatus, SetStatus
from regions.access import Actor, command_line
from regions.models import Region, Token
from regions.roles import Role
from regions.tokens import digest, issue_token
from statusboard.board import served_board
from statusboard.timers import sweep
from tests.support.cast import Stage
from tests.support.plans import calm_zone, small_plan

SECTOR = 10
REASONS = ("ED full", "No inpatient beds", "Short of staff", "Several critical patients")


def region(slug: str, hospitals: int, measures: Iterable[dict[str, Any]] = ()) -> dict[str, str]:
    """Sectors of ten, each with a rotation. Returns a token for each role, and a session."""
    names = [f"h{number}" for number in range(hospitals)]
    groups = {f"s{first}": names[first : first + SECTOR] for first in range(0, hospitals, SECTOR)}
    plan = small_plan(
        *(
            f"kind: rotation, sector: {sector}, status: divert, condition: rotation, limit: 3"
            for sector in groups
        ),
        "kind: time-limit, statuses: [divert], length: 3h",
        "kind: time-limit, statuses: [no-ct], length: 2s",
        slug=slug,
        measures=list(measures),
        time_zone=calm_zone(),
        facilities=[{"slug": name, "name": f"Hospital {name[1:]}"} for name in names],
        sectors=[{"slug": s, "name": f"Sector {s[1:]}", "members": m} for s, m in groups.items()],
    )
    stage = Stage(plan)
    tokens = {
        role.value: stage.token(role) for role in (Role.VIEWER, Role.DISPATCHER, Role.HOSPITAL)
    }
    return tokens | {"session": stage.signed_in("viewer").session.session_key}


def hospital_tokens(slug: str) -> dict[str, str]:
    """Make a token for each hospital's system."""
    place = Region.objects.get(slug=slug)
    admin = command_line(place)
    return {row.slug: issue_token(admin, Role.HOSPITAL, [row]) for row in place.facilities.all()}


def more_regions(count: int, hospitals: int) -> None:
    for number in range(count):
        region(f"region-{number}", hospitals)
    sweep()


def displays(slug: str, count: int) -> list[str]:
    place, secrets = Region.objects.get(slug=slug), [f"sb_display{n}" for n in range(count)]
    Token.objects.bulk_create(
        Token(region=place, role=Role.DISPLAY, name=s, digest=digest(s)) for s in secrets
    )
    return secrets


def costs(slug: str) -> dict[str, tuple[float, int]]:
    """The median milliseconds and the queries of each step, with no HTTP server in the way."""
    place = Region.objects.get(slug=slug)
    nurse = Actor(place, "Nurse", Role.HOSPITAL, frozenset(["h2"]))
    requests = cycle(kind(Role.HOSPITAL, "h2", "divert") for kind in (SetStatus, ClearStatus))
    steps = {
        "decision": lambda: submit(nurse, next(requests)),
        "changed board": lambda: served_board(current(place.pk)),
        "last day": lambda: last_day(place.pk, current(place.pk).version.plan, timezone.now()),
        "idle sweep": sweep,
    }
    found: dict[str, list[tuple[float, int]]] = {name: [] for name in steps}
    for _ in range(60):
        for name, step in steps.items():
            with CaptureQueriesContext(connection) as queries:
                started = time.perf_counter()
                step()
                found[name].append((1000 * (time.perf_counter() - started), len(queries)))
    return {
        name: (median(t for t, _ in runs), max(n for _, n in runs[2:]))
        for name, runs in found.items()
    }


def _insert(model: Any, columns: str, rows: Iterable[Sequence[object]]) -> None:
    names = ", ".join(f'"{name}"' for name in columns.split())
    target, remaining = f"{model._meta.db_table} ({names})", iter(rows)
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in remaining:
                    copy.write_row(row)
            return
        marks = ", ".join(["%s"] * len(columns.split()))
        while batch := list(islice(remaining, 10_000)):
            cursor.executemany(f"INSERT INTO {target} VALUES ({marks})", batch)


def episodes(slug: str, count: int, years: int) -> None:
    """Spread evenly up to now, each with its honoured span and the event that ended it."""
    place, chance = Region.objects.get(slug=slug), Random(1)
    hospitals = list(place.facilities.values_list("pk", "slug"))
    state = RegionState.objects.get(pk=place.pk)
    version = RegionState._meta.get_field("plan_version").get_db_prep_value(
        state.plan_version_id, connection
    )
    now = timezone.now().replace(tzinfo=None) - timedelta(hours=6)
    step, rows = timedelta(days=365 * years) / count, []
    for number in range(1, count + 1):
        start = now - step * (count - number)
        end = start + timedelta(minutes=chance.uniform(20, 240))
        status = chance.choices(["divert", "caution", "no-trauma", "closed"], [30, 6, 6, 1])[0]
        rows.append((-number, chance.choice(hospitals), status, str(start), str(end)))
    declared = "R. Quill", "{}", version, "cleared", ""
    cleared = place.pk, "cleared", "", "Nurse", "hospital", "", version, "It came off.", "{}"
    with transaction.atomic():
        _insert(
            EpisodeHistory,
            "id number facility_id status start end reason "
            "authorized_by answers plan_version_id ended_as ended_by_rule",
            ((n, 10**9 - n, h[0], s, a, b, REASONS[n % 4], *declared) for n, h, s, a, b in rows),
        )
        _insert(HonouredSpan, "episode_id start end", ((n, a, b) for n, _, _, a, b in rows))
        _insert(
            LoggedEvent,
            "revision time recorded scope status "
            "region_id kind rule actor role on_behalf_of plan_version_id message data",
            ((state.revision - n, b, b, h[1], s, *cleared) for n, h, s, _, b in rows),
        )
        RegionState.objects.filter(pk=place.pk).update(revision=state.revision + count)
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")
