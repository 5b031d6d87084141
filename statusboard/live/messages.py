"""The three messages of the board's WebSocket, each encoded once for all screens."""

from datetime import datetime
from typing import Any

import msgspec

from diversion.board.document import Document
from diversion.policy.events import Kind
from statusboard.live.wires import Frame

MEASURED_PARTS = frozenset({"facilities", "measure_totals", "beds", "announcements"})
"""The parts of a board that a system's routine report changes, within a revision."""


def _encode(kind: str, read_at: datetime, content: dict[str, Any]) -> Frame:
    message = {"type": kind, "time": read_at.isoformat(), **content}
    return Frame(msgspec.json.encode(message).decode())


def snapshot(board: Document, read_at: datetime) -> Frame:
    return _encode("snapshot", read_at, board)


def heartbeat(board: Document, surroundings: Document, read_at: datetime) -> Frame:
    """`surroundings` is what changes with no new revision: neighbours, and who is connected."""
    content = {"revision": board["revision"], "faults": board["faults"], **surroundings}
    return _encode("heartbeat", read_at, content)


def change(old: Document, new: Document, read_at: datetime) -> Frame:
    """Encode what has changed between two boards."""
    return encode(difference(old, new), read_at)


def encode(message: Document, read_at: datetime) -> Frame:
    """Encode a whole board, or a difference, which is known by its `after`."""
    return _encode("change" if "after" in message else "snapshot", read_at, message)


def difference(old: Document, new: Document) -> Document:
    """Give the parts that differ, with only the changed facilities and the newer events.

    A new plan takes the whole board instead. So does one that differs in more than its measures
    with no later revision: one with other faults, or from a database that was restored to an
    earlier point. So does a correction of the clock, which changes the times of past events.
    """
    if old["region"] != new["region"] or new["revision"] < old["revision"]:
        return new
    recent = [event for event in new["recent"] if event["revision"] > old["revision"]]
    if any(event["kind"] == Kind.CLOCK_CORRECTED for event in recent):
        return new
    parts = {name: part for name, part in new.items() if part != old[name]}
    if new["revision"] == old["revision"] and not MEASURED_PARTS.issuperset(parts):
        return new
    rows = zip(old["facilities"], new["facilities"], strict=True)
    return {
        "after": old["revision"],
        "revision": new["revision"],
        **parts,
        "facilities": [after for before, after in rows if before != after],
        "recent": recent,
    }
