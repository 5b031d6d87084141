"""Posting, changing, ending and answering announcements."""

from datetime import datetime
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404

from diversion.actions.ledger import Ledger
from diversion.actions.performing import RefusedError, accepted, facility_of, oversees, signed
from diversion.actions.requests import Receipt, require_right, sign_for
from regions.access import Actor
from rollcall.announcements import logbook, timekeeping
from rollcall.announcements.asking import recipients_of
from rollcall.announcements.attachments import Upload
from rollcall.announcements.models import (
    Announcement,
    Attachment,
    Occurrence,
    active_announcements,
    announcements_of,
)
from rollcall.announcements.schedule import (
    SHORTEST_INTERVALS,
    first_index_not_over,
    next_period,
    wall_clock,
)

MOST_ACTIVE = 100
MOST_REPLIES = 20
"""From one facility to one occurrence."""


class ScheduleError(ValueError):
    """An announcement's times do not fit together."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


def require_poster(actor: Actor) -> None:
    if not oversees(actor):
        raise PermissionDenied("Only dispatch, the duty officer or an admin runs announcements.")


def find_announcement(region_id: int, number: int) -> Announcement:
    announcement = announcements_of(region_id).filter(number=number).first()
    if announcement is None:
        raise Http404("There is no such announcement.")
    return announcement


def post_announcement(
    ledger: Ledger,
    actor: Actor,
    title: str,
    start: datetime | None = None,
    attachment: Upload | None = None,
    **terms: Any,
) -> Receipt:
    """Post an announcement, now or for later. `terms` are other fields of `Announcement`."""
    require_poster(actor)
    if active_announcements(actor.region.pk).count() >= MOST_ACTIVE:
        raise RefusedError(f"{MOST_ACTIVE} announcements are running or scheduled. End one first.")
    announcement = Announcement(
        region=actor.region,
        number=Announcement.next_number(actor.region.pk),
        title=title,
        author=actor.name,
        posted=ledger.now,
        start=start or ledger.now,
        **terms,
    )
    _start_schedule(ledger, announcement)
    announcement.save()
    if attachment:
        _store_attachment(announcement, attachment)

    message = timekeeping.begin_if_due(ledger, announcement, signed(actor))
    if not message:
        sentence = f'Announcement "{title}" is scheduled {_describe_next(ledger, announcement)}'
        message = logbook.log(ledger, announcement, logbook.SCHEDULED, sentence, signed(actor))
    ledger.check_at(timekeeping.catch_up(ledger, announcement))
    return accepted(ledger, message, announcement.number)


def _start_schedule(ledger: Ledger, announcement: Announcement) -> None:
    """Check an announcement's times, and point it at its first period that is not yet over."""
    zone = ledger.version.plan.zone
    if announcement.end:
        has_later_periods = announcement.repeat and announcement.start < announcement.end
        if announcement.end <= ledger.now and not has_later_periods:
            raise ScheduleError("end", "That time has passed. Give a later one, or none.")
        if announcement.end <= announcement.start:
            raise ScheduleError("end", "The end must come after the start.")
        length = wall_clock(announcement.end, zone) - wall_clock(announcement.start, zone)
        if announcement.repeat and length > SHORTEST_INTERVALS[announcement.repeat]:
            raise ScheduleError(
                "end",
                "Give the end of the first occurrence, which must come before the next one starts.",
            )
    announcement.next_index = first_index_not_over(announcement, zone, ledger.now)
    if next_period(announcement, zone) is None:
        field = "repeat_until" if announcement.repeat else "end"
        raise ScheduleError(field, "It would never be shown. Give a later time, or none.")


def _describe_next(ledger: Ledger, announcement: Announcement) -> str:
    plan = ledger.version.plan
    period = next_period(announcement, plan.zone)
    if period is None:
        return "no more."
    terms = logbook.describe_terms(plan, announcement, period.end, ledger.now)
    return f"from {plan.say_time(period.start, ledger.now)} {terms}"


def _active(actor: Actor, number: int) -> Announcement:
    announcement = find_announcement(actor.region.pk, number)
    if not announcement.is_active:
        raise RefusedError(f'Announcement "{announcement}" is over.')
    return announcement


def edit_announcement(
    ledger: Ledger, actor: Actor, number: int, ask_again: bool = False, **changes: Any
) -> Receipt:
    """Change `title`, `text`, `start`, `end` or `repeat_until`. A time of None means no limit.

    While it runs, `end` is that of the running occurrence. Otherwise `start` and `end` are those of
    the next occurrence, and later ones follow it. `ask_again` begins a new occurrence now.
    """
    require_poster(actor)
    announcement = _active(actor, number)
    if changes.get("repeat_until") and not announcement.repeat:
        raise ScheduleError("repeat_until", "This announcement does not repeat.")
    running = announcement.running_occurrence()
    before = _editable_values(ledger, announcement, running)
    for name in changes.keys() & {"title", "text", "repeat_until"}:
        setattr(announcement, name, changes[name])

    if running:
        _change_running_times(ledger, running, changes)
        terms = logbook.describe_terms(ledger.version.plan, announcement, running.until, ledger.now)
        status = f"It is posted {terms}"
    else:
        _change_coming_times(ledger, announcement, changes)
        status = f"It is scheduled {_describe_next(ledger, announcement)}"
    after = _editable_values(ledger, announcement, running)
    previous = {name: value for name, value in before.items() if value != after[name]}
    if running and previous.keys() & {"title", "text"}:
        _mark_changed(ledger, running)

    signature = signed(actor)
    sentence = f'Announcement "{announcement.title}" {logbook.describe_changes(previous)}. {status}'
    if running and ask_again:
        sentence += " Its facilities are notified again."
    record: dict[str, Any] = {"text": announcement.text, "changed": list(previous)}
    message = logbook.log(ledger, announcement, logbook.UPDATED, sentence, signature, **record)

    if running and ask_again:
        timekeeping.close_occurrence(ledger, running, ledger.now)
        timekeeping.begin_occurrence(ledger, announcement, ledger.now, running.until, signature)
    timekeeping.begin_if_due(ledger, announcement, signature)
    ledger.check_at(timekeeping.catch_up(ledger, announcement))
    return accepted(ledger, message)


def _editable_values(
    ledger: Ledger, announcement: Announcement, running: Occurrence | None
) -> dict[str, Any]:
    """Collect what an edit can change. The times are the running occurrence's, or the next's."""
    values = {name: getattr(announcement, name) for name in ("title", "text", "repeat_until")}
    if running:
        return values | {"end": running.until}
    period = next_period(announcement, ledger.version.plan.zone)
    return values | {"start": period and period.start, "end": period and period.end}


def _mark_changed(ledger: Ledger, running: Occurrence) -> None:
    """Record that an occurrence no longer says what was read and acknowledged so far."""
    running.changed = ledger.now
    running.save()
    running.acknowledgments.update(before_change=True)


def _change_running_times(ledger: Ledger, running: Occurrence, changes: dict[str, Any]) -> None:
    """Move the running occurrence's end, which is never later than the next one's start."""
    if "start" in changes:
        raise ScheduleError("start", "It has already begun, so its start cannot change.")
    plan = ledger.version.plan
    end = changes.get("end", running.until)
    if "end" in changes and end and end <= ledger.now:
        raise ScheduleError("end", "That time has passed. Give a later one, or end it now.")
    coming = next_period(running.announcement, plan.zone)
    if coming and (end is None or end > coming.start):
        if changes.get("end"):
            start = plan.say_time(coming.start, ledger.now)
            raise ScheduleError("end", f"It must end by {start}, when its next occurrence starts.")
        end = coming.start
    running.until = end
    running.save()
    if not running.announcement.repeat:
        running.announcement.end = end


def _change_coming_times(
    ledger: Ledger, announcement: Announcement, changes: dict[str, Any]
) -> None:
    """Move the next occurrence. Given only a new start, it keeps its length."""
    period = next_period(announcement, ledger.version.plan.zone)
    if period is None:
        raise ScheduleError("repeat_until", "It would never be shown. Give a later time, or none.")
    if changes.keys().isdisjoint({"start", "end"}):
        return
    announcement.start = changes.get("start", period.start)
    if "end" in changes:
        announcement.end = changes["end"]
    elif announcement.end and period.end:
        announcement.end = announcement.start + (period.end - period.start)
    _start_schedule(ledger, announcement)


def end_announcement(
    ledger: Ledger, actor: Actor, number: int, keep_repeating: bool = False
) -> Receipt:
    """End or cancel an announcement. With `keep_repeating`, end only the running occurrence."""
    require_poster(actor)
    announcement = _active(actor, number)
    if not (keep_repeating and announcement.repeat):
        return accepted(ledger, timekeeping.stop(ledger, announcement, signed(actor)))
    message = timekeeping.end_occurrence(ledger, _running(announcement), ledger.now, signed(actor))
    ledger.check_at(timekeeping.catch_up(ledger, announcement))
    return accepted(ledger, message)


def set_attachment(ledger: Ledger, actor: Actor, number: int, attachment: Upload | None) -> Receipt:
    """Replace an announcement's attachment, or with None remove it.

    It can be removed after the end too, since a file may have been attached by mistake.
    """
    require_poster(actor)
    announcement = (
        _active(actor, number) if attachment else find_announcement(actor.region.pk, number)
    )
    subject = f'Announcement "{announcement.title}"'
    removed, _ = Attachment.objects.filter(announcement=announcement).delete()
    if attachment:
        _store_attachment(announcement, attachment)
        sentence = f"{subject} now has the attachment {attachment.name}."
    elif removed:
        sentence = f"{subject} no longer has an attachment."
    else:
        return accepted(ledger, f"{subject} has no attachment.")
    if running := announcement.running_occurrence():
        _mark_changed(ledger, running)
    message = logbook.log(ledger, announcement, logbook.UPDATED, sentence, signed(actor))
    return accepted(ledger, message)


def _store_attachment(announcement: Announcement, upload: Upload) -> None:
    Attachment.objects.create(announcement=announcement, size=len(upload.data), **upload._asdict())


def _running(announcement: Announcement) -> Occurrence:
    running = announcement.running_occurrence()
    if running is None:
        raise RefusedError(f'Announcement "{announcement}" is not running.')
    return running


def _question_to(
    ledger: Ledger, actor: Actor, number: int, facility: str, occurrence: int | None
) -> Occurrence:
    """Find the running occurrence that a facility is answering."""
    require_right(actor, facility)
    plan = ledger.version.plan
    announcement = _active(actor, number)
    running = _running(announcement)
    if facility not in recipients_of(plan, announcement):
        raise RefusedError(f'Announcement "{announcement}" is not for {plan.say_scope(facility)}.')
    if occurrence not in (None, running.number):
        raise RefusedError(f'Announcement "{announcement}" was posted again. Read it, then answer.')
    return running


def acknowledge_announcement(
    ledger: Ledger,
    actor: Actor,
    number: int,
    facility: str,
    occurrence: int | None = None,
    requested_by: str = "",
) -> Receipt:
    """Record that a facility has read an announcement. A second time changes nothing."""
    running = _question_to(ledger, actor, number, facility, occurrence)
    announcement = running.announcement
    name = ledger.version.plan.say_scope(facility)
    if not announcement.needs_acknowledgment:
        raise RefusedError(f'Announcement "{announcement}" needs no acknowledgment.')
    signature = sign_for(ledger, actor, facility, requested_by)
    _, is_new = running.acknowledgments.get_or_create(
        facility=facility_of(ledger, facility),
        defaults={"time": ledger.now, "actor": actor.name, "on_behalf_of": signature.on_behalf_of},
    )
    if not is_new:
        return accepted(ledger, f'{name} has already acknowledged "{announcement}".')
    sentence = f'{name} acknowledged "{announcement.title}".'
    message = logbook.log(ledger, announcement, logbook.ACKNOWLEDGED, sentence, signature, facility)
    return accepted(ledger, message)


def reply_to_announcement(
    ledger: Ledger,
    actor: Actor,
    number: int,
    facility: str,
    text: str,
    occurrence: int | None = None,
    requested_by: str = "",
) -> Receipt:
    """Store a facility's reply. It does not count as an acknowledgment."""
    running = _question_to(ledger, actor, number, facility, occurrence)
    announcement = running.announcement
    name = ledger.version.plan.say_scope(facility)
    if not announcement.takes_replies:
        raise RefusedError(f'Announcement "{announcement}" takes no replies.')
    if running.replies.filter(facility__slug=facility).count() >= MOST_REPLIES:
        raise RefusedError(f"{name} has already sent {MOST_REPLIES} replies. Call dispatch.")
    signature = sign_for(ledger, actor, facility, requested_by)
    running.replies.create(
        facility=facility_of(ledger, facility),
        time=ledger.now,
        actor=actor.name,
        on_behalf_of=signature.on_behalf_of,
        text=text,
    )
    sentence = f'{name} replied to "{announcement.title}".'
    message = logbook.log(ledger, announcement, logbook.REPLIED, sentence, signature, facility)
    return accepted(ledger, message)
