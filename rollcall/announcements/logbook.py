"""Announcements in the region's log. Every role reads the log, so no reply's text goes into it."""

from datetime import datetime
from typing import Any

from diversion.actions.ledger import Ledger, Signature
from diversion.policy.plan import Plan
from regions.names import join
from rollcall.announcements.asking import describe_audience
from rollcall.announcements.models import Announcement

SCHEDULED = "announcement-scheduled"
BEGAN = "announcement-began"
UPDATED = "announcement-updated"
ENDED = "announcement-ended"
ACKNOWLEDGED = "announcement-acknowledged"
REPLIED = "announcement-replied"
CHANGES = (SCHEDULED, BEGAN, UPDATED, ENDED)
"""The kinds of event that change an announcement itself, and are not answers to it."""


def log(
    ledger: Ledger,
    announcement: Announcement,
    kind: str,
    sentence: str,
    signature: Signature,
    facility: str = "",
    **record: Any,
) -> str:
    """Log a sentence about an announcement, marked if it is a drill, and return the message."""
    message = f"DRILL: {sentence}" if announcement.drill else sentence
    record |= {"announcement": announcement.number, "drill": announcement.drill}
    ledger.note(kind, message, signature, facility, **record)
    return message


def describe_terms(
    plan: Plan, announcement: Announcement, until: datetime | None, now: datetime
) -> str:
    """Say whom an announcement is for, until when, and what it asks."""
    end = plan.say_time(until, now) if until else "it is ended"
    sentences = [f"for {describe_audience(plan, announcement)} until {end}."]
    if announcement.repeat_until:
        limit = plan.say_time(announcement.repeat_until, now)
        sentences.append(f"It repeats {announcement.repeat} until {limit}.")
    elif announcement.repeat:
        sentences.append(f"It repeats {announcement.repeat}.")
    if announcement.needs_acknowledgment:
        sentences.append("It needs acknowledgment.")
    if announcement.measures:
        sentences.append("It asks for measures.")
        if announcement.drill:
            sentences.append("They go on the real board, so facilities must give true values.")
    return " ".join(sentences)


def describe_changes(previous: dict[str, Any]) -> str:
    """Say what an edit changed, given the earlier value of each field that it changed."""
    names = {
        "title": f'its title (it was "{previous.get("title")}")',
        "text": "its message",
        "start": "its start",
        "end": "its end",
        "repeat_until": "how long it repeats",
    }
    changed = [name for field, name in names.items() if field in previous]
    return f"was changed: {join(changed)}" if changed else "is unchanged"
