"""What a delivery says, to a person and to a program."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from textwrap import shorten
from typing import Any

from django.conf import settings
from django.urls import reverse

from diversion.actions.timekeeping import Standing
from diversion.board.log import full_event
from diversion.board.rows import local
from diversion.comments import actions as comments
from diversion.models import LoggedEvent
from diversion.policy.availability import availability
from diversion.policy.events import Kind
from diversion.policy.messages import Topic
from diversion.policy.plan import Plan
from diversion.policy.values import fill
from diversion.policy.wording.narrate import describe_availability
from statusboard.alerts.models import Delivery
from statusboard.alerts.relevance import duty_of, still_silent
from statusboard.alerts.topics import ANSWERED, STOPPED, record_of, topics_of

LATE = timedelta(minutes=2)
LONGEST_SUBJECT = 150
LONGEST_EXCERPT = 500
DRILL = "DRILL:"
PAGES = {Topic.APPROVAL: "desk", Topic.ROLL_CALL: "roll-call", Topic.INCIDENT: "incidents"}
PAGES |= {Topic.FAILURE: "alert-recipients", Topic.ANNOUNCEMENT: "announcements"}
TITLES = {
    Topic.INCIDENT: "MCI alert",
    Topic.PATIENTS: "MCI patients",
    Topic.OPENED: "Forced open",
    Topic.APPROVAL: "Approval needed",
    Topic.EXPIRY: "Status needs attention",
    Topic.TURN: "Turn to open",
    Topic.ROLL_CALL: "Roll call",
    Topic.CLOSURE: "Closure update",
    Topic.NOTICE: "Notice",
    Topic.CONDITION: "Condition update",
    Topic.STATUS: "Status change",
    Topic.PAPERWORK: "Forms",
    Topic.TRANSPORT: "Transport during diversion",
    Topic.BAND: "Measure update",
    Topic.STALE: "Report needed",
    Topic.ANNOUNCEMENT: "Announcement",
    Topic.FAILURE: "Notifications",
    Topic.EVERYTHING: "Log entry",
}
"""The first of an alert's topics gives its title on a phone."""
VERDICT_TITLES: dict[str, str] = {
    Kind.APPROVED: "Request approved",
    Kind.DENIED: "Request denied",
    Kind.LAPSED: "Request expired",
}
ON_THE_CONSOLE = {
    Topic.EXPIRY,
    Topic.TURN,
    Topic.OPENED,
    Topic.VERDICT,
    Topic.PATIENTS,
    Topic.STALE,
}
URGENT = {*ANSWERED, Topic.PATIENTS, Topic.VERDICT, Topic.TURN} - {Topic.ANNOUNCEMENT}
"""Anything else is urgent only while it awaits a response."""


@dataclass(frozen=True)
class Notification:
    """A message as a phone shows it."""

    title: str
    body: str
    path: str
    """The page that a tap opens."""
    urgent: bool
    """It stays on the screen until it is touched."""
    time: datetime
    """When it should have arrived."""


@dataclass(frozen=True)
class Message:
    id: str
    subject: str
    text: str
    payload: dict[str, Any]
    notification: Notification | None = None


def compose(delivery: Delivery, standing: Standing, now: datetime) -> Message:
    plan, event = standing.version.plan, delivery.event
    topics = topics_of(event) if event else {Topic(topic) for topic in delivery.topics}
    record = record_of(event) if event else {}
    scope, status = (event.scope, event.status) if event else ("".join(delivery.facilities), "")
    facts = {
        "message": _plain_words(plan, delivery, now),
        "region": plan.name,
        "place": plan.say_scope(scope or "region"),
        "status": plan.say_status(status),
        "reason": record.get("form", record).get("reason") or "not given",
        "time": plan.say_time(delivery.time, now),
    }
    notice = record["kind"] if Topic.NOTICE in topics else ""
    own = next((t for t in plan.messages if t.fits(topics, status, notice)), None)
    subject = fill(own.subject if own else "{region}: {message}", facts)
    lines = [fill(own.text, facts) if own else facts["message"]]
    title = subject if own else f"{_title(delivery, topics)} · {plan.name}"
    if Topic.ANNOUNCEMENT in topics and record["text"]:
        lines.append(shorten(record["text"], LONGEST_EXCERPT, placeholder="..."))
    if delivery.wait_minutes:
        subject = f"Unanswered: {subject}"
        title = f"Unanswered: {title}"
        lines.insert(0, f"Still unanswered after {delivery.wait_minutes} min.")
    if record.get("drill"):
        subject = _led_by_drill(subject)
        title = _led_by_drill(title)
        lines[0] = _led_by_drill(lines[0])
    if silent := still_silent(delivery):
        lines.append(f"Awaiting response from {plan.say_facilities(silent)}.")
    if event and (
        delivery.resent or now - delivery.time > LATE + timedelta(minutes=delivery.wait_minutes)
    ):
        lines.append(f"This is from {facts['time']}. {_as_it_stands(standing, scope)}".strip())
    elif event and event.kind == Kind.NOTICE_ENDED and (stands := _as_it_stands(standing, scope)):
        lines.append(stands)
    notification = Notification(
        title=_one_line(title),
        body="\n".join(lines),
        path=_page(plan, delivery, topics),
        urgent=bool(silent) or not URGENT.isdisjoint(topics),
        time=delivery.due,
    )
    if settings.PUBLIC_URL:
        lines.append(settings.PUBLIC_URL + notification.path)
    subject = _one_line(subject)
    text = "\n".join(lines)
    payload = {
        "type": event.kind if event else "turn-coming" if topics else "test",
        "timestamp": local(plan, delivery.time).isoformat(),
        "data": {
            "region": plan.slug,
            "topics": delivery.topics,
            "facilities": delivery.facilities,
            "wait_minutes": delivery.wait_minutes,
            "subject": subject,
            "text": text,
            "event": _event_payload(plan, event) if event else None,
        },
    }
    return Message(delivery.public_id, subject, text, payload, notification)


def _event_payload(plan: Plan, event: LoggedEvent) -> dict[str, Any]:
    payload = full_event(plan, event).model_dump(mode="json")
    if event.kind == comments.SET:
        return payload | {"message": _comment_news(plan, event), "record": None}
    return payload


def _comment_news(plan: Plan, event: LoggedEvent) -> str:
    """Say that there is a comment. It can hold a door code, so its text never leaves the server."""
    return f"{plan.say_scope(event.scope)} has a new comment. Read it on the board."


def _led_by_drill(words: str) -> str:
    """Put the mark of a drill first, moving it there if the words already have it."""
    unmarked = words.replace(f"{DRILL} ", "", 1)
    return f"{DRILL} {unmarked}"


def _one_line(words: str) -> str:
    line = " ".join(words.split())
    return line if len(line) <= LONGEST_SUBJECT else f"{line[: LONGEST_SUBJECT - 3]}..."


def _title(delivery: Delivery, topics: set[Topic]) -> str:
    title = next((title for topic, title in TITLES.items() if topic in topics), "Test")
    if delivery.event is None:
        return title
    return VERDICT_TITLES.get(delivery.event.kind, title)


def _plain_words(plan: Plan, delivery: Delivery, now: datetime) -> str:
    if delivery.event and Topic.OPENED in delivery.topics:
        place, status = plan.say_scope(delivery.event.scope), plan.say_status(delivery.event.status)
        return f"{place} was forced open and is no longer on {status}. Units may be en route."
    if delivery.event and delivery.event.kind == Kind.NOTICE_ENDED:
        return f"This no longer applies: “{record_of(delivery.event)['message']}”"
    if delivery.event and delivery.event.kind == comments.SET:
        return _comment_news(plan, delivery.event)
    if delivery.event:
        return delivery.event.message
    if delivery.topics:
        place = plan.say_facilities(delivery.facilities)
        return f"{place} must open for its turn at {plan.say_time(delivery.time, now)}."
    return "This is a test notification. No action is needed."


def _as_it_stands(standing: Standing, scope: str) -> str:
    plan, state = standing.version.plan, standing.state
    if scope not in plan.status_holders:
        return ""
    words = describe_availability(plan, availability(plan, state, scope))
    return f"{plan.say_scope(scope)} now: {words}."


def _page(plan: Plan, delivery: Delivery, topics: set[Topic]) -> str:
    if not topics or (delivery.event and delivery.event.kind == STOPPED):
        return reverse("own-alerts", args=[plan.slug])
    if delivery.event and Topic.PAPERWORK in topics and delivery.event.scope:
        return reverse("duty", args=[plan.slug, duty_of(delivery.event).number])
    if name := next((PAGES[topic] for topic in topics if topic in PAGES), None):
        return reverse(name, args=[plan.slug])
    if topics & ON_THE_CONSOLE and len(delivery.facilities) == 1:
        return reverse("console", args=[plan.slug, *delivery.facilities])
    return reverse("board", args=[plan.slug])
