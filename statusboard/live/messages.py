"""The three messages of the board's WebSocket, each encoded once for all screens."""

import json
from typing import Any

from django.utils import timezone

from diversion.board.document import Document


def _encode(kind: str, content: dict[str, Any]) -> str:
    message = {"type": kind, "time": timezone.now().isoformat(), **content}
    return json.dumps(message, separators=(",", ":"))


def snapshot(board: Document) -> str:
    return _encode("snapshot", board)


def heartbeat(board: Document, surroundings: Document) -> str:
    """`surroundings` is what changes with no new revision: neighbours, and who is connected."""
    return _encode("heartbeat", {"revision": board["revision"], **surroundings})


def change(old: Document, new: Document) -> str:
    """The parts that differ, with only the changed facilities and the newer events.

    A new plan, or a database restored to an earlier point, takes a snapshot instead.
    """
    if old["region"] != new["region"] or new["revision"] <= old["revision"]:
        return snapshot(new)
    content = {name: part for name, part in new.items() if part != old[name]}
    rows = zip(old["facilities"], new["facilities"], strict=True)
    content["facilities"] = [after for before, after in rows if before != after]
    content["recent"] = [event for event in new["recent"] if event["revision"] > old["revision"]]
    return _encode("change", {"after": old["revision"], **content})
