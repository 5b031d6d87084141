"""What a run's messages amount to. It depends on the set of them, and not on their order."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from diversion.models import OffloadMessage

Stage = OffloadMessage.Stage
Report = tuple[datetime, OffloadMessage]


@dataclass(frozen=True)
class Folded:
    times: dict[str, datetime]
    facility_id: int
    bound_since: datetime
    """When the unit first named the hospital that it ended up at."""
    reason: str
    corrected: set[str]


def _last_leg(reports: list[Report]) -> list[Report]:
    """A unit that is turned away at the door, or called off and sent on, starts afresh."""
    start, bound_for, stopped, arrived_at = 0, None, "", None
    for position, (_, message) in enumerate(reports):
        stage, facility = message.stage, message.facility_id
        if stage == Stage.TRANSFERRED:
            break
        moves_on = stopped == Stage.CANCELLED or (stopped and facility != bound_for)
        elsewhere = stage == Stage.ARRIVED and arrived_at not in (None, facility)
        if facility and ((stage == Stage.EN_ROUTE and moves_on) or elsewhere):
            start, stopped, arrived_at = position, "", None
        bound_for = facility or bound_for
        if stage in (Stage.ARRIVED, Stage.CANCELLED):
            stopped = stage
        if stage == Stage.ARRIVED:
            arrived_at = facility or arrived_at
    return reports[start:]


def fold(messages: Sequence[OffloadMessage]) -> Folded:
    """A stage has the earliest time reported, or its latest correction.

    The hospital is the one last named by a message sent from it or, failing that, on the way.
    """
    everything = sorted(
        ((m.time, m) for m in messages if m.time and not m.correction),
        key=lambda pair: (pair[0], Stage.values.index(pair[1].stage), pair[1].facility_id or 0),
    )
    reports = _last_leg(everything)
    times = {m.stage: time for time, m in reversed(reports)}
    # A correction belongs to the leg that the unit was on when it was made.
    since = reports[0][1].pk if len(reports) < len(everything) else 0
    corrections = sorted((m for m in messages if m.correction and m.pk > since), key=lambda m: m.pk)
    for message in corrections:
        times.pop(message.stage, None)
        times |= {message.stage: message.time} if message.time else {}
    on_the_way = Stage.EN_ROUTE, Stage.CANCELLED
    named = [
        (m.stage not in on_the_way, time, m.facility_id) for time, m in reports if m.facility_id
    ]
    facility_id = max(named)[2]
    there = [(time, m.reason) for time, m in reports if m.facility_id == facility_id]
    reason = max((pair for pair in there if pair[1]), default=(None, ""))[1]
    return Folded(times, facility_id, min(there)[0], reason, {m.stage for m in corrections})
