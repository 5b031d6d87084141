"""What a run's messages amount to. It depends on the set of them, and not on their order."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from diversion.models import OffloadMessage

Stage = OffloadMessage.Stage


@dataclass(frozen=True)
class Folded:
    times: dict[str, datetime]
    facility_id: int
    bound_since: datetime
    """When the unit first named the hospital that it ended up at."""
    reason: str


def fold(messages: Sequence[OffloadMessage]) -> Folded:
    """A stage has the earliest time reported, or its latest correction.

    The hospital is the one last named by a message sent from it or, failing that, on the way.
    """
    reports = [(m.time, m) for m in messages if m.time and not m.correction]
    times = {m.stage: time for time, m in sorted(reports, key=lambda pair: pair[0], reverse=True)}
    for message in sorted((m for m in messages if m.correction), key=lambda m: m.pk):
        times.pop(message.stage, None)
        times |= {message.stage: message.time} if message.time else {}
    on_the_way = Stage.EN_ROUTE, Stage.CANCELLED
    named = [
        (m.stage not in on_the_way, time, m.facility_id) for time, m in reports if m.facility_id
    ]
    facility_id = max(named)[2]
    there = [(time, m.reason) for time, m in reports if m.facility_id == facility_id]
    reasons = [pair for pair in there if pair[1]]
    return Folded(times, facility_id, min(there)[0], max(reasons)[1] if reasons else "")
