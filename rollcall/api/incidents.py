from collections.abc import Collection

from drf_spectacular.utils import extend_schema
from pydantic import RootModel
from rest_framework.request import Request
from rest_framework.response import Response

from diversion.api.base import ChangeView, change_schema, shown
from regions.api.paging import paged
from rollcall import rows, shapes
from rollcall.actions import incidents
from rollcall.api import inputs
from rollcall.logs import incident_review
from rollcall.models import Offer

TAG = "incidents"


class Incidents(RootModel[list[shapes.IncidentRow]]):
    pass


class IncidentsView(ChangeView):
    @extend_schema(
        operation_id="list_incidents",
        tags=[TAG],
        parameters=[inputs.IncidentQuery],
        responses=Incidents,
    )
    def get(self, request: Request, region: str) -> Response:
        """Incidents, newest first."""
        query = self.read(inputs.IncidentQuery, request.query_params.dict())
        found = rows.incidents_of(self.actor.region.pk)
        found = found if query["drills"] else found.filter(drill=False)
        state = self.standing.state
        return paged(request, query, found, lambda row: rows.incident_row(self.plan, row, state))

    @change_schema("open_incident", inputs.NewIncident, TAG)
    def post(self, request: Request, region: str) -> Response:
        """Open a mass-casualty poll of hospitals chosen by name, by sector or by distance."""
        return self.do(incidents.open_incident, **self.body(inputs.NewIncident))


class IncidentView(ChangeView):
    @extend_schema(operation_id="get_incident", tags=[TAG], responses=shapes.IncidentReview)
    def get(self, request: Request, region: str, number: int) -> Response:
        """One incident, with its timeline."""
        return shown(incident_review(self.standing, number))

    @change_schema("update_incident", inputs.IncidentUpdate, TAG)
    def patch(self, request: Request, region: str, number: int) -> Response:
        """Change what the hospitals are told."""
        return self.do(incidents.update_incident, number=number, **self.body(inputs.IncidentUpdate))


class AskView(ChangeView):
    @change_schema("ask_more_hospitals", inputs.Choice, TAG)
    def post(self, request: Request, region: str, number: int) -> Response:
        """Poll more hospitals."""
        return self.do(incidents.ask_more, number=number, **self.body(inputs.Choice))


class OfferView(ChangeView):
    @change_schema("answer_incident", inputs.Room, TAG)
    def post(self, request: Request, region: str, number: int, facility: str) -> Response:
        """Say or revise how many patients it can take in all, those already sent included."""
        return self.do(
            incidents.offer_room, number=number, facility=facility, patients=self.body(inputs.Room)
        )


class TransportsView(ChangeView):
    def facility_choices(self) -> Collection[str]:
        """Accept a hospital that the incident alerted, even if the plan has since dropped it."""
        asked = Offer.objects.filter(
            incident__region=self.actor.region,
            incident__number=self.kwargs["number"],
            facility__slug=self.kwargs["facility"],
        )
        return [*self.plan.departments, *asked.values_list("facility__slug", flat=True)]

    @change_schema("send_patients", inputs.PatientsSent, TAG)
    def post(self, request: Request, region: str, number: int, facility: str) -> Response:
        """Record patients sent to a hospital. The message warns if it is full or unavailable."""
        data = self.body(inputs.PatientsSent)
        unit = data.pop("unit")
        return self.do(
            incidents.send_patients, number=number, facility=facility, unit=unit, patients=data
        )


class TransportView(ChangeView):
    @change_schema("cancel_transport", tag=TAG)
    def delete(self, request: Request, region: str, number: int, transport: int) -> Response:
        """Undo a record of patients sent. The timeline keeps both."""
        return self.do(incidents.cancel_transport, number=number, transport=transport)


class CloseView(ChangeView):
    @change_schema("close_incident", tag=TAG)
    def post(self, request: Request, region: str, number: int) -> Response:
        """Close it, which ends its alarms."""
        return self.do(incidents.close_incident, number=number)
