"""Changes that the plan reserves for the duty officer or dispatch."""

from datetime import timedelta

from rest_framework.request import Request
from rest_framework.response import Response

from diversion.api import inputs
from diversion.api.base import ChangeView, change_schema
from diversion.policy import requests


class ApproveView(ChangeView):
    @change_schema("approve_request", inputs.Approval)
    def post(self, request: Request, region: str, facility: str, status: str) -> Response:
        """Approve a waiting request."""
        data = self.body(inputs.Approval)
        reopen, reason = tuple(data["reopen"]), data["reason"]
        return self.answer(requests.Approve(self.actor.role, facility, status, reopen, reason))


class DenyView(ChangeView):
    @change_schema("deny_request", inputs.Denial)
    def post(self, request: Request, region: str, facility: str, status: str) -> Response:
        """Deny a waiting request."""
        reason = self.body(inputs.Denial)["reason"]
        return self.answer(requests.Deny(self.actor.role, facility, status, reason))


class ForcedOpeningView(ChangeView):
    @change_schema("force_open", inputs.ForcedOpening)
    def post(self, request: Request, region: str, facility: str) -> Response:
        """Keep a hospital open for a stated time, where the plan allows it."""
        data = self.body(inputs.ForcedOpening)
        length = timedelta(minutes=data["minutes"])
        return self.answer(requests.ForceOpen(self.actor.role, facility, length, data["reason"]))

    @change_schema("end_forced_opening")
    def delete(self, request: Request, region: str, facility: str) -> Response:
        """End a forced opening early."""
        return self.answer(requests.EndForcedOpening(self.actor.role, facility))


class ConditionsView(ChangeView):
    @change_schema("start_condition", inputs.NewCondition)
    def post(self, request: Request, region: str) -> Response:
        """Start a condition for the whole region."""
        data = self.body(inputs.NewCondition)
        change = requests.StartCondition(self.actor.role, data["condition"], data["reason"])
        return self.answer(change)


class EndConditionView(ChangeView):
    @change_schema("end_condition", inputs.ConditionEnd)
    def post(self, request: Request, region: str, condition: str) -> Response:
        """End a condition."""
        data = self.body(inputs.ConditionEnd)
        scope, reason = data.get("scope"), data["reason"]
        return self.answer(requests.EndCondition(self.actor.role, condition, scope, reason))


class RotationOrderView(ChangeView):
    @change_schema("reorder_rotation", inputs.QueueOrder)
    def post(self, request: Request, region: str, rule: str) -> Response:
        """Change the order of a rotation, where the plan allows it."""
        order = tuple(self.body(inputs.QueueOrder)["order"])
        return self.answer(requests.Reorder(self.actor.role, rule, order))
