"""A ledger whose clock is set by hand, for playing history through the real actions."""

from datetime import datetime

from diversion.actions.ledger import Ledger, Signature
from diversion.models import LoggedEvent, LoggedRequest, RegionState
from diversion.policy.engine import advance
from diversion.policy.events import Event

ROWS_PER_FLUSH = 1000


class PastLedger(Ledger):
    """Keeps its writes in memory and stores them in bulk, which is many times faster.

    Call `flush` at the end, and before any action that reads the log or the episodes' history.
    """

    def __init__(self, row: RegionState, start: datetime) -> None:
        super().__init__(row)
        self.now = start
        self._rows: list[LoggedEvent] = []
        self._events: dict[int, Event] = {}
        self._requests: list[LoggedRequest] = []

    def move_to(self, moment: datetime) -> None:
        """Set the clock forward, and record each deadline that passes at its own time."""
        while (deadline := self.state.next_deadline) and deadline <= moment:
            self.now = max(self.now, deadline)
            self.write(*advance(self.version.plan, self.state, self.now), Signature())
        self.now = max(self.now, moment)
        if len(self._rows) >= ROWS_PER_FLUSH:
            self.flush()

    def flush(self) -> None:
        """Store everything that has been written since the last flush."""
        super()._store(self._rows, self._events)
        super()._save(len(self._rows))
        LoggedRequest.objects.bulk_create(self._requests)
        self._rows = []
        self._events = {}
        self._requests = []

    def keep_request(self, request: LoggedRequest) -> None:
        self._requests.append(request)

    def _store(self, rows: list[LoggedEvent], events: dict[int, Event]) -> None:
        self._rows.extend(rows)
        self._events.update(events)

    def _save(self, added: int) -> None:
        """Leave the region's row to `flush`."""
