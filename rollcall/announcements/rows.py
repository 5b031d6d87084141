"""Turning stored announcements into what the board and the API show."""

from collections import Counter
from typing import Any

from django.db.models import F, Prefetch, QuerySet
from django.urls import reverse

from diversion.actions.timekeeping import Standing
from diversion.board.rows import local
from diversion.measures.board import readings_at
from diversion.policy.plan import Plan
from rollcall.announcements import asking, schemas
from rollcall.announcements.models import (
    Acknowledgment,
    Announcement,
    FacilityAnswer,
    Occurrence,
    Reply,
)
from rollcall.announcements.schedule import next_period

OCCURRENCES_SHOWN = 10


def with_answers(occurrences: QuerySet[Occurrence]) -> QuerySet[Occurrence]:
    return occurrences.prefetch_related(
        Prefetch("acknowledgments", Acknowledgment.objects.select_related("facility")),
        Prefetch("replies", Reply.objects.select_related("facility")),
    )


def heading_of(plan: Plan, announcement: Announcement) -> schemas.AnnouncementHeading:
    coming = next_period(announcement, plan.zone) if announcement.is_active else None
    return schemas.AnnouncementHeading(
        number=announcement.number,
        title=announcement.title,
        text=announcement.text,
        drill=announcement.drill,
        sectors=announcement.sectors,
        facilities=announcement.facilities,
        audience=asking.describe_audience(plan, announcement),
        needs_acknowledgment=announcement.needs_acknowledgment,
        takes_replies=announcement.takes_replies,
        measures=asking.measures_of(plan, announcement),
        attachment=_attachment_row(plan, announcement),
        author=announcement.author,
        posted=local(plan, announcement.posted),
        repeat=announcement.repeat or None,
        repeat_until=local(plan, announcement.repeat_until),
        next_start=local(plan, coming.start) if coming else None,
        next_end=local(plan, coming.end) if coming else None,
    )


def _attachment_row(plan: Plan, announcement: Announcement) -> schemas.AttachmentRow | None:
    attachment = getattr(announcement, "attachment", None)
    if attachment is None:
        return None
    return schemas.AttachmentRow(
        name=attachment.name,
        content_type=attachment.content_type,
        size=attachment.size,
        url=reverse("announcement-attachment", args=[plan.slug, announcement.number]),
    )


def occurrence_detail(standing: Standing, occurrence: Occurrence) -> schemas.OccurrenceDetail:
    """Describe an occurrence as it stands or, once it is over, as it stood at its end."""
    plan = standing.version.plan
    if occurrence.ended:
        results = asking.final_results(plan, occurrence)
    else:
        results = asking.live_results(plan, standing.state, occurrence, readings_at(standing))
    acknowledgments = [
        schemas.AcknowledgmentRow(**_answer_fields(plan, each), before_change=each.before_change)
        for each in occurrence.acknowledgments.all()
    ]
    replies = [
        schemas.ReplyRow(**_answer_fields(plan, reply), text=reply.text)
        for reply in occurrence.replies.all()
    ]
    acknowledged = {row.facility for row in acknowledgments}
    return schemas.OccurrenceDetail(
        occurrence=occurrence.number,
        since=local(plan, occurrence.began),
        until=local(plan, occurrence.ended or occurrence.until),
        changed=local(plan, occurrence.changed),
        recipients=results.recipients,
        awaiting=asking.awaited_facilities(plan, occurrence.announcement, results, acknowledged),
        acknowledgments=acknowledgments,
        replies=replies,
        reply_counts=Counter(row.facility for row in replies),
        totals=results.totals,
        readings={facility: own for facility, own in results.readings.items() if own},
    )


def _answer_fields(plan: Plan, answer: FacilityAnswer) -> dict[str, Any]:
    return {
        "facility": answer.facility.slug,
        "time": local(plan, answer.time),
        "actor": answer.actor,
        "on_behalf_of": answer.on_behalf_of or None,
    }


def announcement_row(plan: Plan, announcement: Announcement) -> schemas.AnnouncementRow:
    occurrences = announcement.occurrences.only("announcement", "began", "until", "ended")
    # After a correction of the clock, the one that runs may not be the last that began.
    latest = occurrences.order_by(F("ended").desc(nulls_first=True), "-number").first()
    return schemas.AnnouncementRow(
        **dict(heading_of(plan, announcement)),
        state=announcement.state,
        since=local(plan, latest.began) if latest else None,
        until=local(plan, latest.ended or latest.until) if latest else None,
        ended_by=announcement.ended_by or None,
    )


def announcement_detail(
    standing: Standing, announcement: Announcement, before: int | None = None
) -> schemas.AnnouncementDetail:
    occurrences = with_answers(announcement.occurrences.order_by("-number"))
    if before:
        occurrences = occurrences.filter(number__lt=before)
    return schemas.AnnouncementDetail(
        **dict(announcement_row(standing.version.plan, announcement)),
        occurrences=[occurrence_detail(standing, each) for each in occurrences[:OCCURRENCES_SHOWN]],
    )
