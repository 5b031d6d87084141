"""Beginning and ending announcements, each at its true time however late that is noticed."""

from datetime import datetime
from itertools import takewhile

from django.db.models import Q

from diversion.actions.ledger import Ledger, Signature
from diversion.measures.readings import load_readings
from rollcall.announcements import logbook
from rollcall.announcements.asking import live_results, recipients_of
from rollcall.announcements.models import (
    Announcement,
    Occurrence,
    active_announcements,
    announcements_of,
)
from rollcall.announcements.schedule import first_index_not_over, next_period, periods

State = Announcement.State


def keep_time(ledger: Ledger) -> datetime | None:
    """Begin and end what is due, and say when the next announcement begins or ends."""
    deadlines = []
    for announcement in active_announcements(ledger.row.region_id):
        if announcement.is_for_region or recipients_of(ledger.version.plan, announcement):
            deadlines.append(catch_up(ledger, announcement))
        else:
            stop(ledger, announcement, Signature(), "The plan no longer has its facilities.")
    return min(filter(None, deadlines), default=None)


def catch_up(ledger: Ledger, announcement: Announcement) -> datetime | None:
    """Bring one announcement up to now, save it, and return its next deadline."""
    begin_if_due(ledger, announcement, Signature())
    running = announcement.running_occurrence()
    if running and running.until and running.until <= ledger.now:
        end_occurrence(ledger, running, running.until, Signature())
        running = None

    coming = next_period(announcement, ledger.version.plan.zone)
    if running:
        announcement.state = State.RUNNING
    else:
        announcement.state = State.SCHEDULED if coming else State.ENDED
    announcement.save()
    deadlines = [running.until if running else None, coming.start if coming else None]
    return min(filter(None, deadlines), default=None)


def begin_if_due(ledger: Ledger, announcement: Announcement, signature: Signature) -> str:
    """Begin the latest period whose start has come, and skip any before it.

    Returns what was logged, which is empty if none is due. A person who makes one due begins it
    now, so that nothing counts as an answer from before the question.
    """
    coming = periods(announcement, ledger.version.plan.zone, announcement.next_index)
    due = list(takewhile(lambda period: period.start <= ledger.now, coming))
    if not due:
        return ""
    period = due[-1]
    announcement.next_index = period.position + 1
    start = ledger.now if signature.actor else period.start
    if running := announcement.running_occurrence():
        end_occurrence(ledger, running, min(running.until or start, start), Signature())
    return begin_occurrence(ledger, announcement, start, period.end, signature)


def begin_occurrence(
    ledger: Ledger,
    announcement: Announcement,
    start: datetime,
    until: datetime | None,
    signature: Signature,
) -> str:
    """Show an announcement, and return what was logged."""
    plan = ledger.version.plan
    number = announcement.occurrences.count() + 1
    announcement.occurrences.create(number=number, began=start, until=until)
    terms = logbook.describe_terms(plan, announcement, until, start)
    return logbook.log(
        ledger,
        announcement,
        logbook.BEGAN,
        f'Announcement "{announcement.title}" is posted {terms}',
        signature,
        time=start,
        occurrence=number,
        text=announcement.text,
        asked=recipients_of(plan, announcement),
    )


def close_occurrence(ledger: Ledger, occurrence: Occurrence, time: datetime) -> None:
    """Take an occurrence off the board, and keep its results as they stand."""
    plan = ledger.version.plan
    announcement = occurrence.announcement
    reporters = recipients_of(plan, announcement) if announcement.measures else []
    latest = load_readings(ledger.row.region_id, plan, reporters)
    results = live_results(plan, ledger.state, occurrence, latest)
    occurrence.ended = time
    occurrence.asked = results.recipients
    occurrence.readings = {
        facility: {slug: reading.model_dump(mode="json") for slug, reading in own.items()}
        for facility, own in results.readings.items()
        if own
    }
    occurrence.totals = {
        slug: total.model_dump(mode="json") for slug, total in results.totals.items()
    }
    occurrence.save()


def end_occurrence(
    ledger: Ledger, occurrence: Occurrence, time: datetime, signature: Signature
) -> str:
    """End one occurrence, leaving any repeat as it is, and return what was logged."""
    close_occurrence(ledger, occurrence, time)
    announcement = occurrence.announcement
    sentence = f'Announcement "{announcement.title}" ended.'
    return logbook.log(ledger, announcement, logbook.ENDED, sentence, signature, time=time)


def stop(ledger: Ledger, announcement: Announcement, signature: Signature, why: str = "") -> str:
    """End an announcement for good, and return what was logged."""
    if running := announcement.running_occurrence():
        close_occurrence(ledger, running, ledger.now)
    has_run = announcement.occurrences.exists()
    announcement.state = State.ENDED if has_run else State.CANCELED
    announcement.ended_by = signature.actor or "a new plan"
    announcement.save()
    verb = "ended" if has_run else "canceled"
    sentence = f'Announcement "{announcement.title}" was {verb}. {why}'.strip()
    return logbook.log(ledger, announcement, logbook.ENDED, sentence, signature)


def rewind_announcements(ledger: Ledger) -> None:
    """Undo what a clock that was ahead did to announcements. The timekeepers must run afterward.

    One that was posted by that clock moves back, and keeps its length. One that the clock began
    early waits for its true start, and one that it ended early is shown again.
    """
    now = ledger.now
    ahead = Q(posted__gt=now) | Q(occurrences__began__gt=now) | Q(occurrences__ended__gt=now)
    affected = announcements_of(ledger.row.region_id).filter(ahead, ended_by="")
    for announcement in affected.distinct():
        if announcement.posted > now:
            _move_back(announcement, now)
        _resume(ledger, announcement)
    occurrences = Occurrence.objects.filter(announcement__region_id=ledger.row.region_id)
    occurrences.filter(changed__gt=now).update(changed=now)


def _move_back(announcement: Announcement, now: datetime) -> None:
    lead = announcement.posted - now
    announcement.posted = now
    announcement.start -= lead
    if announcement.end:
        announcement.end -= lead
    if announcement.repeat_until:
        announcement.repeat_until -= lead
    for occurrence in announcement.occurrences.all():
        occurrence.began -= lead
        if occurrence.until:
            occurrence.until -= lead
        if occurrence.ended:
            occurrence.ended -= lead
        if occurrence.changed:
            occurrence.changed -= lead
        occurrence.save()


def _resume(ledger: Ledger, announcement: Announcement) -> None:
    """Put an announcement where its schedule has it now."""
    now = ledger.now
    zone = ledger.version.plan.zone
    announcement.occurrences.filter(began__gt=now, ended=None).update(ended=now)
    last = announcement.occurrences.filter(began__lte=now).last()
    if last:
        begun = takewhile(lambda period: period.start <= last.began, periods(announcement, zone))
        announcement.next_index = len(list(begun))
        was_replaced = announcement.occurrences.filter(number__gt=last.number).exists()
        if last.ended and last.ended > now and (last.ended == last.until or was_replaced):
            last.ended = None
            last.save()
    else:
        announcement.next_index = first_index_not_over(announcement, zone, announcement.posted)
    announcement.state = State.SCHEDULED
    announcement.save()
