"""One function for each kind of request, behind the checks that all of them share."""

from collections.abc import Callable
from typing import Any

from diversion.policy import requests
from diversion.policy.handlers import approvals, facts, oversight, statuses, undo
from diversion.policy.handlers.answers import refused
from diversion.policy.requests import Decision, FacilityRequest, Request, StatusRequest
from diversion.policy.run import Run
from regions.roles import MAKES_REQUESTS, Role

HANDLERS: dict[type[Request], Callable[[Run, Any], Decision]] = {
    requests.SetStatus: statuses.set_status,
    requests.ClearStatus: statuses.clear_status,
    requests.UndoClear: undo.undo_clear,
    requests.PlanOutage: statuses.plan_outage,
    requests.CancelPlanned: statuses.cancel_planned,
    requests.Approve: approvals.approve,
    requests.Deny: approvals.deny,
    requests.Acknowledge: facts.acknowledge,
    requests.Confirm: facts.confirm,
    requests.FileReports: facts.file_reports,
    requests.CopyReports: facts.copy_reports,
    requests.UnitsWaiting: facts.units_waiting,
    requests.ForceOpen: oversight.force_open,
    requests.EndForcedOpening: oversight.end_forced_opening,
    requests.StartCondition: oversight.start_condition,
    requests.EndCondition: oversight.end_condition,
    requests.Reorder: oversight.reorder,
}


def handle(run: Run, request: Request) -> Decision:
    if request.role not in MAKES_REQUESTS and not (
        request.role is Role.CREW and isinstance(request, requests.UnitsWaiting)
    ):
        return refused(run, request, f"A {request.role.label} cannot change the board.")
    if isinstance(request, FacilityRequest) and request.facility not in run.plan.statuses_at:
        return refused(run, request, run.plan.say_off_board(request.facility))
    if isinstance(request, StatusRequest) and request.status not in run.plan.status:
        return refused(run, request, f'This plan has no status "{request.status}".')
    return HANDLERS[type(request)](run, request)
