from typing import Any

from django.http import Http404, HttpResponse, HttpResponseBase, JsonResponse
from django.urls import path
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request

from diversion.api.base import StandingView
from diversion.board.corrections import Corrections
from diversion.board.log import events_of
from diversion.measures.feeds import FeedMeasures
from diversion.measures.visibility import Visibility
from regions.files.downloads import csv_download
from statusboard.feeds import cap, flat
from statusboard.feeds.have import have_document
from statusboard.feeds.markup import document

XML, ATOM, GEOJSON = "application/xml", "application/atom+xml", "application/geo+json"


def feed_schema(operation_id: str, media_type: str, shape: Any = OpenApiTypes.STR) -> Any:
    return extend_schema(operation_id, tags=["feeds"], responses={(200, media_type): shape})


class FeedView(StandingView):
    @property
    def measures(self) -> FeedMeasures:
        visibility = Visibility.of(self.plan, self.actor.role, self.actor.facilities)
        return FeedMeasures(self.standing, visibility)


def _csv_cell(value: Any) -> Any:
    return ("yes" if value else "no") if isinstance(value, bool) else value


class HaveView(FeedView):
    @feed_schema("get_have", XML)
    def get(self, request: Request, region: str) -> HttpResponse:
        """Status, beds, measures and offload times as EDXL-HAVE 1.0."""
        if not self.plan.departments:
            raise Http404("HAVE needs at least one hospital, and this region has none yet.")
        return HttpResponse(have_document(self.standing, timezone.now(), self.measures), XML)


class CapFeedView(StandingView):
    @feed_schema("get_cap_feed", ATOM)
    def get(self, request: Request, region: str) -> HttpResponse:
        """Conditions and closures as CAP 1.2: the last 24 hours, and all that is in effect."""
        address = request.build_absolute_uri(request.path)
        return HttpResponse(document(cap.atom_feed(self.standing, timezone.now(), address)), ATOM)


class CapMessageView(StandingView):
    @feed_schema("get_cap_message", cap.MEDIA_TYPE)
    def get(self, request: Request, region: str, revision: int) -> HttpResponse:
        """One message of the feed."""
        for event in events_of(self.actor.region.pk).filter(revision=revision):
            corrections = Corrections(event.region_id)
            corrected = corrections.event(event)
            closures = cap.closures_around(event.region_id, corrected.time, corrected.recorded)
            if message := cap.message_of(event, closures, corrections):
                return HttpResponse(document(message.alert()), cap.MEDIA_TYPE)
        raise Http404("That revision is no CAP message.")


class CsvView(FeedView):
    @feed_schema("get_board_csv", "text/csv")
    def get(self, request: Request, region: str) -> HttpResponseBase:
        """The board, with a row for each facility. Only an emergency department is `open`."""
        measures = self.measures
        rows = [
            [_csv_cell(value) for value in row.values()]
            for row in flat.flat_rows(self.standing, measures)
        ]
        return csv_download(f"{region}-board.csv", flat.COLUMNS + measures.columns, rows)


class GeoJsonView(FeedView):
    @feed_schema("get_board_geojson", GEOJSON, OpenApiTypes.OBJECT)
    def get(self, request: Request, region: str) -> HttpResponse:
        """The same rows as points. A hospital with no position has a null geometry."""
        return JsonResponse(flat.geojson(self.standing, self.measures), content_type=GEOJSON)


urlpatterns = [
    path("have.xml", HaveView.as_view()),
    path("cap.atom", CapFeedView.as_view()),
    path("cap/<int:revision>.xml", CapMessageView.as_view()),
    path("board.csv", CsvView.as_view()),
    path("board.geojson", GeoJsonView.as_view()),
]
