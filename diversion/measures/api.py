"""The routes for measures."""

from collections.abc import Collection
from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from diversion.api.base import ChangeView, StandingView, change_schema, shown
from diversion.api.inputs import known
from diversion.measures.actions import report_measures
from diversion.measures.board import readings_at
from diversion.measures.history import measure_history
from diversion.measures.schemas import FacilityMeasures, MeasureHistory
from diversion.measures.serializers import HistoryQuery, MeasureValues
from diversion.measures.visibility import Visibility

TAG = "measures"


class MeasureRoute(StandingView):
    """A route about one facility's measures."""

    @property
    def visibility(self) -> Visibility:
        return Visibility.of(self.plan, self.actor.role, self.actor.facilities)

    def facility_choices(self) -> Collection[str]:
        return self.plan.measures_at

    def input_context(self) -> dict[str, Any]:
        own = {"facility": self.kwargs["facility"], "visibility": self.visibility}
        return super().input_context() | own


class MeasuresView(MeasureRoute, ChangeView):
    @extend_schema(operation_id="get_measures", tags=[TAG], responses=FacilityMeasures)
    def get(self, request: Request, region: str, facility: str) -> Response:
        """A facility's latest values, as its row of the board has them."""
        readings = readings_at(self.standing).get(facility, {})
        return shown(FacilityMeasures(measures=self.visibility.readings(facility, readings)))

    @change_schema("report_measures", MeasureValues, TAG)
    def post(self, request: Request, region: str, facility: str) -> Response:
        """Report measures. If any value is bad, none is saved.

        A token's routine reports change the board and its ETag, but not always its revision.
        """
        data = self.body(MeasureValues)
        return self.do(
            report_measures,
            facility=facility,
            values=data["values"],
            requested_by=data["requested_by"],
        )


class HistoryView(MeasureRoute):
    @extend_schema(
        operation_id="get_measure_history",
        tags=[TAG],
        parameters=[HistoryQuery],
        responses=MeasureHistory,
    )
    def get(self, request: Request, region: str, facility: str, measure: str) -> Response:
        """Each report of one measure in a period, oldest first."""
        own = self.plan.measures_at[facility]
        try:
            known(measure, [s for s in own if self.visibility.sees(s, facility)], "measure")
        except serializers.ValidationError as error:
            raise exceptions.NotFound({"measure": error.detail}) from None
        period = self.read(HistoryQuery, request.query_params.dict())
        region_id = self.actor.region.pk
        return shown(measure_history(region_id, self.plan, facility, own[measure], **period))


urlpatterns = [
    path("facilities/<slug:facility>/measures/", MeasuresView.as_view()),
    path("facilities/<slug:facility>/measures/<slug:measure>/", HistoryView.as_view()),
]
