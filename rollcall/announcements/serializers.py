"""The bodies and query strings of the routes for announcements."""

import unicodedata
from datetime import datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from diversion.api.inputs import Body, ForHospital, Moment, known, note, slugs
from diversion.policy.clock_times import readings_of
from diversion.policy.replay.reading import parse_time
from diversion.policy.values import LONGEST
from regions.api.base import Line, Number, Strict, Text, printable
from regions.api.paging import PageQuery
from regions.api.parsing import TooLarge
from rollcall.announcements.asking import facilities_in
from rollcall.announcements.attachments import (
    LARGEST_ATTACHMENT,
    UnfitFileError,
    Upload,
    inspect_upload,
)
from rollcall.announcements.models import Announcement

LONGEST_TITLE = 200
LONGEST_TEXT = 4000
LONGEST_REPLY = 500
MOST_MEASURES = 20
OLDEST_START = timedelta(days=1)
BLANK_GLYPHS = "\u115f\u1160\u2800\u3164\uffa0"
"""The Hangul fillers and the empty Braille cell, which Unicode counts as letters or symbols."""


def require_visible(text: str) -> None:
    """Refuse text with no letter, number, punctuation or symbol, since it would look blank."""
    categories = (unicodedata.category(each) for each in text if each not in BLANK_GLYPHS)
    if not any(category[0] in "LNPS" for category in categories):
        raise serializers.ValidationError("This field may not be blank.")


@extend_schema_field(OpenApiTypes.BINARY)
class AttachmentFile(serializers.FileField):
    default_error_messages = {"invalid": "Send the file as multipart/form-data."}

    def to_internal_value(self, data: Any) -> Upload:  # type: ignore[override]
        file = super().to_internal_value(data)
        if file.size > LARGEST_ATTACHMENT:
            fault = f"The file is larger than {LARGEST_ATTACHMENT // 2**20} MB."
            raise TooLarge({"attachment": [fault]})
        try:
            return inspect_upload(file.name or "", file.read())
        except UnfitFileError as error:
            raise serializers.ValidationError(str(error)) from None


class PickedMoment(Moment):
    """A time from a date picker, which cannot give an offset.

    One that the clocks repeat means the first of the two, unless that has passed.
    """

    def to_internal_value(self, value: Any) -> datetime:
        text = printable(str(value))
        try:
            parse_time(text, ZoneInfo("UTC"))  # Checks only how it is written.
        except ValueError as error:
            raise serializers.ValidationError(str(error)) from None
        moments = readings_of(datetime.fromisoformat(text.upper()), self.context["plan"].zone)
        if not moments:
            raise serializers.ValidationError(
                "The clocks skip that time for daylight saving. Choose an earlier or a later one."
            )
        return moments[0] if moments[0] >= timezone.now() else moments[-1]


class NearMoment(PickedMoment):
    """A time from a day ago to a year ahead. Any other is more likely a slip than a plan."""

    def to_internal_value(self, value: Any) -> datetime:
        moment = super().to_internal_value(value)
        now = timezone.now()
        if moment < now - OLDEST_START:
            raise serializers.ValidationError("That time has passed. Give a later one, or none.")
        if moment > now + LONGEST:
            raise serializers.ValidationError("Give a time in the coming year, or none.")
        return moment


class NewAnnouncement(Body):
    title = Line(max_length=LONGEST_TITLE, validators=[require_visible])
    text = note("Never a patient's name.", LONGEST_TEXT)
    drill = serializers.BooleanField(default=False)
    sectors = slugs(default=list)
    facilities = slugs(default=list, help_text="With no sector and no facility, the whole region.")
    start = NearMoment(required=False, help_text="With none, now.")
    end = NearMoment(
        required=False,
        help_text="Of the first occurrence. With none, it runs until it is ended or repeats.",
    )
    repeat = serializers.ChoiceField(Announcement.Repeat.values, required=False)
    repeat_until = PickedMoment(required=False, help_text="No occurrence starts after this.")
    needs_acknowledgment = serializers.BooleanField(default=False)
    takes_replies = serializers.BooleanField(default=False)
    measures = serializers.ListField(
        child=Text(max_length=70),
        default=list,
        max_length=MOST_MEASURES,
        help_text="The measures that each facility is asked to report.",
    )
    attachment = AttachmentFile(
        required=False, help_text="A PDF, text or picture of up to 5 MB, in multipart/form-data."
    )

    def validate_sectors(self, given: list[str]) -> list[str]:
        return [known(slug, self.plan.sector, "sector") for slug in dict.fromkeys(given)]

    def validate_facilities(self, given: list[str]) -> list[str]:
        return [known(slug, self.plan.facility, "facility") for slug in dict.fromkeys(given)]

    def validate_measures(self, given: list[str]) -> list[str]:
        visible = self.context["visibility"].without_hidden(self.plan.measure)
        return [known(slug, visible, "measure") for slug in dict.fromkeys(given)]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if "repeat_until" in attrs and "repeat" not in attrs:
            raise serializers.ValidationError({"repeat": "Say how often it repeats."})
        recipients = set(facilities_in(self.plan, attrs["sectors"], attrs["facilities"]))
        if attrs["sectors"] and not recipients:
            raise serializers.ValidationError({"sectors": "No facility is in these sectors."})
        for slug in attrs["measures"]:
            measure = self.plan.measure[slug]
            if recipients.isdisjoint(measure.facilities):
                fault = f"None of the chosen facilities reports {measure.name}."
                raise serializers.ValidationError({"measures": fault})
        return attrs


class AnnouncementChanges(Body):
    title = Line(max_length=LONGEST_TITLE, required=False, validators=[require_visible])
    text = Text(max_length=LONGEST_TEXT, allow_blank=True, required=False)
    start = NearMoment(required=False, help_text="Of the next occurrence, while none is running.")
    end = NearMoment(required=False, help_text="Of the running occurrence, or else of the next.")
    until_ended = serializers.BooleanField(
        default=False, help_text="Removes the end. A repeat then runs until its next occurrence."
    )
    repeat_until = PickedMoment(required=False)
    repeat_until_ended = serializers.BooleanField(
        default=False, help_text="Removes `repeat_until`."
    )
    ask_again = serializers.BooleanField(
        default=False, help_text="While it runs, alert its facilities and ask them afresh."
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        for switch, field in (("until_ended", "end"), ("repeat_until_ended", "repeat_until")):
            if attrs.pop(switch):
                if field in attrs:
                    raise serializers.ValidationError({field: f"Give this or {switch}, not both."})
                attrs[field] = None
        if attrs == {"ask_again": False}:
            raise serializers.ValidationError("Give at least one field to change.")
        return attrs


class AnnouncementEnd(Strict):
    keep_repeating = serializers.BooleanField(
        default=False, help_text="End only the running occurrence of a repeat."
    )


class NewAttachment(Strict):
    attachment = AttachmentFile(help_text="A PDF, text or picture of up to 5 MB.")


class NewAcknowledgment(ForHospital):
    occurrence = Number(
        required=False, help_text="The one that was read. If another is running, it is refused."
    )


class NewReply(NewAcknowledgment):
    text = Text(
        max_length=LONGEST_REPLY, validators=[require_visible], help_text="Never a patient's name."
    )


class AnnouncementQuery(PageQuery):
    state = serializers.ChoiceField(Announcement.State.values, required=False)
    drills = serializers.BooleanField(default=True, help_text="False leaves drills out.")


class OccurrenceQuery(Strict):
    before = Number(required=False, help_text="Only the occurrences with lower numbers.")
