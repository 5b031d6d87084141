"""The routes for announcements."""

from collections.abc import Collection
from typing import Any

from django.http import Http404, HttpResponse, QueryDict
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from pydantic import RootModel
from rest_framework.exceptions import ValidationError
from rest_framework.fields import ListField
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from diversion.actions.performing import oversees
from diversion.api.base import ChangeView, change_schema
from diversion.measures.visibility import Visibility
from regions.api.base import Strict, printable
from regions.api.paging import paged
from regions.api.parsing import BoundedJSONParser
from rollcall.announcements import actions, rows, schemas, serializers, visibility
from rollcall.announcements.attachments import attachment_response
from rollcall.announcements.models import Announcement, Attachment, announcements_of

TAG = "announcements"


class Announcements(RootModel[list[schemas.AnnouncementRow]]):
    pass


class AnnouncementRoute(ChangeView):
    """Anyone in the region reads. A facility answers for itself, and the rest is for posters."""

    @property
    def visibility(self) -> Visibility:
        return Visibility.of(self.plan, self.actor.role, self.actor.facilities)

    def require_right(self, facility: str | None) -> None:
        if facility is None:
            actions.require_poster(self.actor)
        super().require_right(facility)

    def facility_choices(self) -> Collection[str]:
        return self.plan.facility

    def input_context(self) -> dict[str, Any]:
        return super().input_context() | {"visibility": self.visibility}

    def body(self, shape: type[Strict]) -> dict[str, Any]:
        """Read JSON or a form. In a form, a list is a field that is repeated."""
        form = self.request.data
        if not isinstance(form, QueryDict):
            return super().body(shape)
        fields = shape().fields
        data: dict[str, Any] = {}
        for name, values in form.lists():
            if isinstance(fields.get(name), ListField):
                data[name] = values
            elif len(values) > 1:
                raise ValidationError({printable(name): ["Give this only once."]})
            else:
                data[name] = values[0] if values[0] != "" else None
        return self.read(shape, data)

    def handle_exception(self, exc: Exception) -> Response:
        if isinstance(exc, actions.ScheduleError):
            exc = ValidationError({exc.field: [str(exc)]})
        return super().handle_exception(exc)


class AnnouncementsView(AnnouncementRoute):
    parser_classes = [BoundedJSONParser, MultiPartParser]

    @extend_schema(
        operation_id="list_announcements",
        tags=[TAG],
        parameters=[serializers.AnnouncementQuery],
        responses=Announcements,
    )
    def get(self, request: Request, region: str) -> Response:
        """Scheduled, running and past announcements, newest first."""
        query = self.read(serializers.AnnouncementQuery, request.query_params.dict())
        found = announcements_of(self.actor.region.pk)
        if "state" in query:
            found = found.filter(state=query["state"])
        if not query["drills"]:
            found = found.filter(drill=False)
        return paged(request, query, found, self._describe)

    def _describe(self, announcement: Announcement) -> schemas.AnnouncementRow:
        row = dict(rows.announcement_row(self.plan, announcement))
        return schemas.AnnouncementRow(**visibility.with_visible_measures(row, self.visibility))

    @change_schema("post_announcement", serializers.NewAnnouncement, TAG)
    def post(self, request: Request, region: str) -> Response:
        """Post an announcement, now or for later. Send a form to include an attachment."""
        return self.do(actions.post_announcement, **self.body(serializers.NewAnnouncement))


class AnnouncementView(AnnouncementRoute):
    @extend_schema(
        operation_id="get_announcement",
        tags=[TAG],
        parameters=[serializers.OccurrenceQuery],
        responses=schemas.AnnouncementDetail,
    )
    def get(self, request: Request, region: str, number: int) -> Response:
        """One announcement, with the answers to each of its latest occurrences."""
        query = self.read(serializers.OccurrenceQuery, request.query_params.dict())
        announcement = actions.find_announcement(self.actor.region.pk, number)
        detail = rows.announcement_detail(self.standing, announcement, **query)
        document = visibility.with_visible_measures(detail.model_dump(mode="json"), self.visibility)
        occurrences = []
        for occurrence in document["occurrences"]:
            shown = visibility.with_visible_results(occurrence, self.visibility)
            if not oversees(self.actor):
                shown = visibility.with_replies_from(shown, self.actor.facilities)
            occurrences.append(shown)
        return Response(document | {"occurrences": occurrences})

    @change_schema("edit_announcement", serializers.AnnouncementChanges, TAG)
    def patch(self, request: Request, region: str, number: int) -> Response:
        """Change its words or its times. Answers are kept, unless `ask_again` is true."""
        changes = self.body(serializers.AnnouncementChanges)
        return self.do(actions.edit_announcement, number=number, **changes)


class EndView(AnnouncementRoute):
    @change_schema("end_announcement", serializers.AnnouncementEnd, TAG)
    def post(self, request: Request, region: str, number: int) -> Response:
        """End an announcement and its repeats, or cancel one that has not begun."""
        options = self.body(serializers.AnnouncementEnd)
        return self.do(actions.end_announcement, number=number, **options)


class AttachmentView(AnnouncementRoute):
    parser_classes = [MultiPartParser]

    @extend_schema(
        operation_id="get_announcement_attachment",
        tags=[TAG],
        responses={(200, "*/*"): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, region: str, number: int) -> HttpResponse:
        """The attached file."""
        announcement = actions.find_announcement(self.actor.region.pk, number)
        attachment = Attachment.objects.filter(announcement=announcement).first()
        if attachment is None:
            raise Http404("This announcement has no attachment.")
        return attachment_response(attachment)

    @change_schema("set_announcement_attachment", serializers.NewAttachment, TAG)
    def put(self, request: Request, region: str, number: int) -> Response:
        """Attach a file, in place of any other."""
        upload = self.body(serializers.NewAttachment)
        return self.do(actions.set_attachment, number=number, **upload)

    @change_schema("remove_announcement_attachment", tag=TAG)
    def delete(self, request: Request, region: str, number: int) -> Response:
        """Delete the attached file, also from an announcement that is over."""
        return self.do(actions.set_attachment, number=number, attachment=None)


class AcknowledgmentView(AnnouncementRoute):
    @change_schema("acknowledge_announcement", serializers.NewAcknowledgment, TAG)
    def post(self, request: Request, region: str, number: int, facility: str) -> Response:
        """Acknowledge for a facility. Dispatch can do so for one that phones."""
        data = self.body(serializers.NewAcknowledgment)
        return self.do(actions.acknowledge_announcement, number=number, facility=facility, **data)


class ReplyView(AnnouncementRoute):
    @change_schema("reply_to_announcement", serializers.NewReply, TAG)
    def post(self, request: Request, region: str, number: int, facility: str) -> Response:
        """Reply for a facility. Only it, dispatchers, duty officers and admins can read this."""
        data = self.body(serializers.NewReply)
        return self.do(actions.reply_to_announcement, number=number, facility=facility, **data)


urlpatterns = [
    path("", AnnouncementsView.as_view()),
    path("<int:number>/", AnnouncementView.as_view()),
    path("<int:number>/end/", EndView.as_view()),
    path("<int:number>/attachment/", AttachmentView.as_view(), name="announcement-attachment"),
    path("<int:number>/acknowledgments/<slug:facility>/", AcknowledgmentView.as_view()),
    path("<int:number>/replies/<slug:facility>/", ReplyView.as_view()),
]
