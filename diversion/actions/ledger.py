"""A region's state while its row is locked."""

import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Any, NamedTuple

import msgspec
from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone

from diversion.actions.history import Projection
from diversion.measures.kept_reports import record_reports
from diversion.models import Checkpoint, LoggedEvent, LoggedRequest, RegionState
from diversion.plans import stored_version
from diversion.policy.engine import advance
from diversion.policy.events import Event, Kind
from diversion.policy.records import Report
from diversion.policy.replay.instants import instants_of
from diversion.policy.state import State
from diversion.policy.wording.narrate import narrate, subject_of
from regions.storage import write_failures

BETWEEN_CHECKPOINTS = 500
STAYED_CLOSED = "stayed_closed"
"""Marks the data of an event whose hospital took no patient either before or after its instant."""
region_changed = Signal()
"""Sent after each commit that changes a board, with `region_id` and `is_routine`."""
TIMEKEEPERS: list[Callable[["Ledger"], datetime | None]] = []
"""For deadlines that are not the engine's. Filled at startup.

Each does what is due at `ledger.now` under the plan in effect, and returns its next deadline.
All run when the earliest comes, after a plan is published, and after the clock is corrected.
"""


class Signature(NamedTuple):
    """The names that go into the log, as they are now."""

    actor: str = ""
    role: str = ""
    on_behalf_of: str = ""


class Entry(NamedTuple):
    event: Event
    signature: Signature
    recorded: datetime


class Ledger:
    def __init__(self, row: RegionState) -> None:
        self.row = row
        self.version = stored_version(row.plan_version_id)
        self.state = State.from_json(row.state)
        # Read under the lock, so that the order of times is the order of commits.
        self.now = timezone.now()
        self.by_system = False
        """Whether the change comes from a program, such as a token's, and not from a person."""
        self.is_routine = False
        """Whether the change is a system's report, which screens may get with others."""

    def write(self, state: State, events: list[Event], signature: Signature) -> None:
        self.append(state, [Entry(event, signature, self.now) for event in events])

    def append(self, state: State, entries: list[Entry]) -> None:
        """`state` is the one that these events lead to."""
        row, rows = self.row, []
        plan = self.version.plan
        events = [entry.event for entry in entries]
        instants = instants_of(self.state, events)
        for (event, signature, recorded), instant in zip(entries, instants, strict=True):
            row.revision += 1
            scope, status = subject_of(event)
            data = msgspec.to_builtins(event)
            if status and instant.stayed_closed(plan, scope):
                data[STAYED_CLOSED] = True
            rows.append(
                LoggedEvent(
                    region_id=row.region_id,
                    revision=row.revision,
                    kind=event.kind,
                    time=event.time,
                    recorded=recorded,
                    scope=scope,
                    status=status,
                    rule=event.rule or "",
                    plan_version_id=self.version.id,
                    message=narrate(plan, event, instant),
                    data=data,
                    **signature._asdict(),
                )
            )
        self._store(rows, {logged.revision: e for logged, e in zip(rows, events, strict=True)})
        if state != self.state:
            self.state = state
            row.state, row.next_deadline = state.to_json(), self._next_deadline()
        elif not entries:
            return
        self._save(len(entries))
        self._record_reports(entries)

    def _record_reports(self, entries: list[Entry]) -> None:
        """Copy the reports among some events to their measures."""
        reports: dict[tuple[Signature, str], list[Report]] = {}
        for event, signature, _ in entries:
            if event.kind is Kind.REPORTED and isinstance(event.record, Report):
                reports.setdefault((signature, event.record.facility), []).append(event.record)
        for (signature, _), own in reports.items():
            record_reports(self, signature, own)

    def check_at(self, moment: datetime | None) -> None:
        """Have the timekeepers run at a moment, unless they are to run before it."""
        if moment and (self.row.next_check is None or moment < self.row.next_check):
            self._schedule_check(moment)

    def run_timekeepers(self) -> None:
        deadlines = [keep_time(self) for keep_time in TIMEKEEPERS]
        self._schedule_check(min(filter(None, deadlines), default=None))

    def stamp_measures(self) -> None:
        """Mark the board as changed, with no new revision."""
        row = self.row
        row.measures_stamp = uuid.uuid4()
        row.latest_time = max(row.latest_time or self.now, self.now)
        row.save(update_fields=["measures_stamp", "latest_time"])

    def _schedule_check(self, moment: datetime | None) -> None:
        self.row.next_check = moment
        self.row.next_deadline = self._next_deadline()
        self.row.save(update_fields=["next_check", "next_deadline"])

    def _next_deadline(self) -> datetime | None:
        return min(filter(None, [self.state.next_deadline, self.row.next_check]), default=None)

    def note(
        self, kind: str, message: str, signature: Signature, scope: str = "", **data: Any
    ) -> None:
        """Log something that no rule depends on. It is a revision too, so screens follow it."""
        self.row.revision += 1
        logged = LoggedEvent(
            region_id=self.row.region_id,
            revision=self.row.revision,
            kind=kind,
            time=data.pop("time", self.now),
            recorded=self.now,
            scope=scope,
            plan_version_id=self.version.id,
            message=message,
            data={"record": data},
            **signature._asdict(),
        )
        self._store([logged], {})
        self._save(1)

    def keep_request(self, request: LoggedRequest) -> None:
        """Store a request as it was made, so that another plan can be tried on it."""
        request.save()

    def _store(self, rows: list[LoggedEvent], events: dict[int, Event]) -> None:
        """Add rows to the log. `events` are the engine's among them, by revision."""
        projection = Projection(self.row.region_id, self.version, list(events.values()))
        for revision, event in events.items():
            projection.follow(event, revision)
        projection.save()
        LoggedEvent.objects.bulk_create(rows, batch_size=1000)

    def _save(self, added: int) -> None:
        row = self.row
        row.plan_version_id, row.stamp = self.version.id, uuid.uuid4()
        row.latest_time = max(row.latest_time or self.now, self.now, self.state.as_of)
        row.save(force_update=True)
        if row.revision % BETWEEN_CHECKPOINTS < added:
            self.keep_checkpoint()

    def keep_checkpoint(self) -> None:
        """Store the state as it is, for past boards and reports to start from."""
        Checkpoint.objects.create(
            region_id=self.row.region_id,
            revision=self.row.revision,
            time=self.state.as_of,
            plan_version_id=self.version.id,
            state=self.row.state,
        )


@contextmanager
def locked(region_id: int) -> Iterator[Ledger]:
    """Lock a region and record the deadlines that have passed, each at its true time."""
    with write_failures.noted(), transaction.atomic():
        # No join here: PostgreSQL would pair the fresh row with a stale partner after waiting.
        row = RegionState.objects.select_for_update().get(pk=region_id)
        before = row.revision, row.measures_stamp
        ledger = Ledger(row)
        ledger.write(*advance(ledger.version.plan, ledger.state, ledger.now), Signature())
        if row.next_check and row.next_check <= ledger.now:
            ledger.run_timekeepers()
        yield ledger

        def announce() -> None:
            region_changed.send_robust(Ledger, region_id=region_id, is_routine=ledger.is_routine)

        if (row.revision, row.measures_stamp) != before:
            transaction.on_commit(announce)
