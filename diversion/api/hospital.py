"""Changes that a hospital makes, or that dispatch makes for it."""

from rest_framework.request import Request
from rest_framework.response import Response

from diversion.api import inputs
from diversion.api.base import ChangeView, change_schema
from diversion.policy import requests


class StatusesView(ChangeView):
    @change_schema("set_status", inputs.NewStatus)
    def post(self, request: Request, region: str, facility: str) -> Response:
        """Declare a status, or renew one that is declared."""
        data = self.body(inputs.NewStatus)
        change = requests.SetStatus(self.actor.role, facility, data["status"], inputs.form_of(data))
        return self.answer(change, data["requested_by"])


class StatusView(ChangeView):
    @change_schema("clear_status")
    def delete(self, request: Request, region: str, facility: str, status: str) -> Response:
        """Clear a status, withdraw a request for it, or say that its outage is over.

        An optional JSON body may give `requested_by`.
        """
        caller = self.body(inputs.ForHospital)["requested_by"]
        return self.answer(requests.ClearStatus(self.actor.role, facility, status), caller)


class UndoView(ChangeView):
    @change_schema("undo_clear", inputs.ForHospital)
    def post(self, request: Request, region: str, facility: str, status: str) -> Response:
        """Undo the clearing of a status within 60 seconds. It keeps its form and its deadlines."""
        caller = self.body(inputs.ForHospital)["requested_by"]
        return self.answer(requests.UndoClear(self.actor.role, facility, status), caller)


class AcknowledgeView(ChangeView):
    @change_schema("acknowledge_opening", inputs.ForHospital)
    def post(self, request: Request, region: str, facility: str) -> Response:
        """Acknowledge that a rule has opened the hospital."""
        caller = self.body(inputs.ForHospital)["requested_by"]
        return self.answer(requests.Acknowledge(self.actor.role, facility), caller)


class ConfirmView(ChangeView):
    @change_schema("confirm_status", inputs.ForHospital)
    def post(self, request: Request, region: str, facility: str) -> Response:
        """Confirm the hospital's status, renewing nothing. After an expired closure, it reopens."""
        caller = self.body(inputs.ForHospital)["requested_by"]
        return self.answer(requests.Confirm(self.actor.role, facility), caller)


class ReportsView(ChangeView):
    @change_schema("file_reports", inputs.Reports)
    def post(self, request: Request, region: str, facility: str) -> Response:
        """File reports that later requests need to be fresh, such as a census."""
        data = self.body(inputs.Reports)
        change = requests.FileReports(self.actor.role, facility, data["answers"])
        return self.answer(change, data["requested_by"])


class PlannedOutagesView(ChangeView):
    @change_schema("plan_outage", inputs.NewPlannedOutage)
    def post(self, request: Request, region: str, facility: str) -> Response:
        """Enter an outage or a closure ahead. It becomes a request at its start."""
        data = self.body(inputs.NewPlannedOutage)
        span, form = (data["start"], data.get("end")), inputs.form_of(data)
        change = requests.PlanOutage(self.actor.role, facility, data["status"], *span, form)
        return self.answer(change, data["requested_by"])


class PlannedOutageView(ChangeView):
    @change_schema("cancel_planned_outage")
    def delete(self, request: Request, region: str, facility: str, number: int) -> Response:
        """Cancel a planned outage that has not begun."""
        caller = self.body(inputs.ForHospital)["requested_by"]
        return self.answer(requests.CancelPlanned(self.actor.role, facility, number), caller)
