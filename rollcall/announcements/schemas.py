"""Announcements as JSON. These models are also their OpenAPI schema."""

from datetime import datetime
from typing import Literal

from diversion.board.shapes import Named, Shape
from diversion.measures.schemas import MeasureReading, MeasureTotal


class AttachmentRow(Shape):
    name: str
    content_type: str
    size: int
    """In bytes."""
    url: str


class AwaitedFacility(Named):
    """A facility that still owes an answer."""

    phone: str | None
    acknowledgment: bool
    """Whether it owes an acknowledgment."""
    measures: list[str]
    """The measures that it has yet to report. For a formula, these are its inputs."""


class FacilityAnswerRow(Shape):
    facility: str
    time: datetime
    actor: str | None
    on_behalf_of: str | None


class AcknowledgmentRow(FacilityAnswerRow):
    before_change: bool
    """Whether the title, message or attachment has changed since."""


class ReplyRow(FacilityAnswerRow):
    text: str


class OccurrenceRow(Shape):
    """One stretch of time for which an announcement is shown, and its answers."""

    occurrence: int
    """Counts from 1. Each occurrence asks afresh."""
    since: datetime
    until: datetime | None
    """When it ends or ended. Null if it runs until someone ends it."""
    changed: datetime | None
    """When its title, message or attachment was last changed while it ran."""
    recipients: list[str]
    """The facilities that it is for."""
    awaiting: list[AwaitedFacility]
    acknowledgments: list[AcknowledgmentRow]
    replies: list[ReplyRow]
    """Dispatchers, duty officers and admins get all. A facility gets its own, off the board."""
    reply_counts: dict[str, int]
    """By facility."""
    totals: dict[str, MeasureTotal]
    """By measure, of the values reported since it began. A choice's `text` is a tally."""


class OccurrenceDetail(OccurrenceRow):
    readings: dict[str, dict[str, MeasureReading]]
    """The values behind the totals, by facility and measure."""


class AnnouncementHeading(Shape):
    number: int
    title: str
    text: str
    drill: bool
    sectors: list[str]
    facilities: list[str]
    """As they were chosen. With no sector and no facility, it is for the whole region."""
    audience: str
    """Whom it is for, in words."""
    needs_acknowledgment: bool
    takes_replies: bool
    measures: list[str]
    attachment: AttachmentRow | None
    author: str | None
    posted: datetime
    repeat: Literal["daily", "weekly", "monthly"] | None
    repeat_until: datetime | None
    next_start: datetime | None
    next_end: datetime | None
    """With `next_start`, the next time that it will be shown."""


class RunningAnnouncement(OccurrenceRow, AnnouncementHeading):
    pass


class AnnouncementRow(AnnouncementHeading):
    state: Literal["scheduled", "running", "ended", "canceled"]
    """`scheduled` also between two occurrences. `canceled` if it was ended before it ever ran."""
    since: datetime | None
    until: datetime | None
    """With `since`, its latest occurrence. Both are null if it has not run."""
    ended_by: str | None


class AnnouncementDetail(AnnouncementRow):
    occurrences: list[OccurrenceDetail]
    """Newest first: the latest 10, or the 10 below the query's `before`."""


class BoardAnnouncements(Shape):
    announcements: list[RunningAnnouncement]
    """Those that are running, newest first."""
    announcements_version: int
    """Goes up whenever one is posted, changes, begins or ends, so a list of them is out of date."""
