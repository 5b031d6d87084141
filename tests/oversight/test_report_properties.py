"""The totals equal a plain count of minutes, across every kind of change of the clocks."""

from collections import Counter
from datetime import date, timedelta

from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from diversion.models import HistoryImport, ImportedEpisode
from diversion.policy.plan import WEEKDAYS
from diversion.policy.requests import ClearStatus, SetStatus
from regions.roles import Role
from tests.support.plans import ROTATION

MINUTE = timedelta(minutes=1)
NIGHTS = [
    ("America/New_York", date(2026, 3, 8)),
    ("America/New_York", date(2026, 11, 1)),
    ("Australia/Lord_Howe", date(2026, 4, 5)),
    ("America/Santiago", date(2026, 9, 6)),
    ("Asia/Kathmandu", date(2026, 6, 1)),
]
keys = st.tuples(
    st.sampled_from(["ash", "birch", "cedar"]), st.sampled_from(["divert", "closed", "no-ct"])
)
minutes = st.integers(0, 3 * 1440)
SECTORS = [{"slug": "north", "name": "North", "members": ["ash", "birch"], "listed": ["cedar"]}]


def test_the_totals_equal_a_count_minute_by_minute(cast):
    @settings(max_examples=20)
    @given(
        st.sampled_from(NIGHTS),
        st.lists(
            st.tuples(minutes, keys, st.sampled_from([SetStatus, SetStatus, ClearStatus])),
            max_size=8,
        ),
        st.lists(st.tuples(minutes, st.integers(1, 1500), keys), max_size=8, unique=True),
        st.integers(1500, 4 * 1440),
        st.integers(0, 1),
    )
    @transaction.atomic
    def check(night, requests, imported, now, extra_days):
        zone, day = night
        stage = cast.region(
            f"{ROTATION}, limit: 1, turn: 7h",
            start=f"{day - timedelta(days=1)}T12:00",
            time_zone=zone,
            sectors=SECTORS,
            roll_calls={},
        )
        zero, last = cast.at(f"{day - timedelta(days=1)}T12:00"), day + timedelta(days=extra_days)
        api, states = stage.api("viewer"), {}
        # The state is noted at every request and deadline, with no use of the history's tables.
        moments = sorted({0, now, *(at for at, *_ in requests if at < now)})
        while moments:
            at = moments.pop(0)
            cast.time_machine.move_to((zero + at * MINUTE).timestamp(), tick=False)
            for key, kind in [request[1:] for request in requests if request[0] == at]:
                stage.submit(kind(Role.HOSPITAL, *key))
            states[at] = stage.standing.state
            due = states[at].next_deadline
            if due and moments and (due - zero) // MINUTE < moments[0]:
                moments.insert(0, (due - zero) // MINUTE)
        source = HistoryImport.objects.create(
            region=stage.region, number=1, began=zero, touched=zero, total=0
        )
        for at, length, (facility, status) in imported:
            ImportedEpisode.objects.create(
                source=source,
                facility=stage.region.facilities.get(slug=facility),
                status=status,
                start=zero + at * MINUTE,
                end=zero + (at + length) * MINUTE,
            )

        honoured, declared, shut, week, uncovered, state = *(Counter() for _ in range(5)), None
        for at in range(now):
            state, local = states.get(at, state), (zero + at * MINUTE).astimezone(stage.plan.zone)
            if day <= local.date() <= last:
                old = {key for start, length, key in imported if start <= at < start + length}
                held = old | {key for key, episode in state.episodes.items() if not episode.hold}
                closed = {facility for facility, status in held if status != "no-ct"}
                honoured.update(held)
                declared.update(old | set(state.episodes))
                shut.update(closed)
                week[WEEKDAYS[local.weekday()], local.hour] += len(closed)
                uncovered["north"] += {"ash", "birch"} <= closed

        def reported(table, column, *names):
            rows = api.get(f"reports/{table}/?from={day}&to={last}")["rows"]
            key = lambda row: tuple(map(row.get, names)) if names[1:] else row[names[0]]  # noqa: E731
            return Counter({key(row): round(row[column] * 60) for row in rows})

        assert reported("hours", "hours", "facility", "status") == honoured
        assert reported("hours", "declared_hours", "facility", "status") == declared
        assert reported("hospitals", "hours", "facility") == shut
        assert reported("week", "hours", "weekday", "hour") == week
        assert reported("sectors", "uncovered_hours", "sector") == uncovered
        transaction.set_rollback(True)

    check()
