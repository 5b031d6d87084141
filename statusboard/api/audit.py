"""The audit log."""

from datetime import datetime

from django.db.models import Q
from django.urls import path
from drf_spectacular.utils import extend_schema
from pydantic import RootModel
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from diversion.api.inputs import Moment
from diversion.board.shapes import Shape
from regions.api.base import Text
from regions.api.paging import PageQuery, paged
from regions.audit import Area
from regions.models import AuditEntry
from statusboard.api.base import AdminView
from statusboard.api.people import TAG


class AuditQuery(PageQuery):
    area = serializers.ChoiceField(Area.values, required=False)
    actor = Text(max_length=320, required=False)
    text = Text(max_length=320, required=False)
    since = Moment(required=False)
    until = Moment(required=False)


class AuditRow(Shape):
    number: int
    time: datetime
    actor: str
    area: str
    message: str
    details: str


class AuditRows(RootModel[list[AuditRow]]):
    pass


class AuditView(AdminView):
    @extend_schema("list_audit", tags=[TAG], parameters=[AuditQuery], responses=AuditRows)
    def get(self, request: Request, region: str) -> Response:
        """What admins have changed, newest first."""
        query = self.read(AuditQuery, request.query_params.dict())
        text = query.get("text")
        tests = {
            "area": Q(area=query.get("area")),
            "actor": Q(actor__icontains=query.get("actor")),
            "text": Q(message__icontains=text) | Q(details__icontains=text),
            "since": Q(time__gte=query.get("since")),
            "until": Q(time__lt=query.get("until")),
        }
        found = self.actor.region.audit.filter(*(tests[name] for name in query if name in tests))

        def describe(entry: AuditEntry) -> AuditRow:
            return AuditRow.model_validate(vars(entry) | {"number": entry.pk})

        return paged(request, query, found, describe, "pk")


urlpatterns = [
    path("audit/", AuditView.as_view()),
]
