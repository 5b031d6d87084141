"""A ledger whose clock is set by hand, for playing history through the real actions."""

from datetime import datetime

from diversion.actions.ledger import Ledger, Signature
from diversion.models import LoggedEvent, LoggedRequest, Offload, OffloadMessage, RegionState
from diversion.policy.engine import advance
from diversion.policy.events import Event

ROWS_PER_FLUSH = 1000
PROGRESS_FIELDS = ["stage", "arrived", "transferred", "in_service", "lapses"]
"""The fields of a run that change after it begins."""


class PastLedger(Ledger):
    """Keeps its writes in memory and stores them in bulk, which is many times faster.

    Call `flush` at the end, and before any action that reads the log, the runs or the episodes.
    """

    def __init__(self, row: RegionState, start: datetime) -> None:
        super().__init__(row)
        self.now = start
        self._rows: list[LoggedEvent] = []
        self._events: dict[int, Event] = {}
        self._requests: list[LoggedRequest] = []
        self._runs: dict[int, Offload] = {}
        self._messages: list[OffloadMessage] = []
        self._last_run_number: int | None = None

    def move_to(self, moment: datetime) -> None:
        """Set the clock forward, and record each deadline that passes at its own time."""
        while (deadline := self._next_deadline()) and deadline <= moment:
            self.now = max(self.now, deadline)
            self.write(*advance(self.version.plan, self.state, self.now), Signature())
            if self.row.next_check and self.row.next_check <= self.now:
                self.run_timekeepers()
        self.now = max(self.now, moment)
        if len(self._rows) >= ROWS_PER_FLUSH:
            self.flush()

    def flush(self) -> None:
        """Store everything that has been written since the last flush."""
        super()._store(self._rows, self._events)
        super()._save(len(self._rows))
        LoggedRequest.objects.bulk_create(self._requests)
        Offload.objects.bulk_create(
            self._runs.values(),
            update_conflicts=True,
            unique_fields=["pk"],
            update_fields=PROGRESS_FIELDS,
        )
        OffloadMessage.objects.bulk_create(self._messages)
        self._rows = []
        self._events = {}
        self._requests = []
        self._runs = {}
        self._messages = []
        self._last_run_number = None

    def next_run_number(self) -> int:
        """Number a new run, counting those that are not stored yet."""
        if self._last_run_number is None:
            self._last_run_number = Offload.next_number(self.row.region_id)
        else:
            self._last_run_number += 1
        return self._last_run_number

    def keep_run(self, run: Offload) -> None:
        """Keep a run that has just reached a stage, with the message that says so."""
        self._runs[run.number] = run
        self._messages.append(
            OffloadMessage(offload=run, stage=run.stage, time=self.now, facility=run.facility)
        )

    def keep_request(self, request: LoggedRequest) -> None:
        self._requests.append(request)

    def _store(self, rows: list[LoggedEvent], events: dict[int, Event]) -> None:
        self._rows.extend(rows)
        self._events.update(events)

    def _save(self, added: int) -> None:
        """Leave the region's row to `flush`."""
