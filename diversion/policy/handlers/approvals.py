"""Deciding the requests that wait for the duty officer."""

from diversion.policy import admission
from diversion.policy.events import Kind
from diversion.policy.handlers.answers import accepted, refused
from diversion.policy.records import Pending
from diversion.policy.requests import Approve, Decision, Deny, Objection
from diversion.policy.run import Run
from diversion.policy.values import say_roles
from diversion.policy.wording import explain


def obstacles(run: Run, pending: Pending) -> list[Objection]:
    """What stands against a waiting request now, which may differ from when it was made."""
    return admission.objections_to(run, admission.ask_for(run, pending.key, pending.role, None))


def approve(run: Run, request: Approve) -> Decision:
    pending = _find(run, request)
    if isinstance(pending, Decision):
        return pending
    found = obstacles(run, pending)
    if firm := [objection for objection in found if not objection.waivable]:
        return admission.refuse(run, pending.key, firm)
    if pending.planned_end and pending.planned_end <= run.now:
        return refused(run, request, "The planned outage is already over.")
    rivals = {key: objection.rule for objection in found for key in objection.rivals}
    for facility in request.reopen:
        if all(key[0] != facility for key in rivals):
            name = run.plan.say_scope(facility)
            return refused(run, request, f"{name} has no diversion that this request could end.")

    start = len(run.events)
    run.log(Kind.APPROVED, pending, pending.rule, request.reason)
    for key, rule in rivals.items():
        if key[0] in request.reopen:
            run.reopen(run.state.episodes[key], rule, request.reason)
    waived = obstacles(run, pending)
    admission.declare(run, pending.key, pending.role, pending.form, pending.planned_end, waived)
    run.settle()
    return explain.declaration(run, pending.key, run.events[start:], [], found)


def deny(run: Run, request: Deny) -> Decision:
    pending = _find(run, request)
    if isinstance(pending, Decision):
        return pending
    run.log(Kind.DENIED, pending, pending.rule, request.reason)
    facility, status = run.plan.say_scope(pending.facility), run.plan.say_status(pending.status)
    return accepted(run, f"The request from {facility} for {status} is denied.", pending.rule)


def _find(run: Run, request: Approve | Deny) -> Pending | Decision:
    roles = run.plan.approvals.roles
    if request.role not in roles:
        return refused(run, request, f"Only {say_roles(roles)} decides waiting requests.")
    if pending := run.state.pending.get((request.facility, request.status)):
        return pending
    facility, status = run.plan.say_scope(request.facility), run.plan.say_status(request.status)
    message = (
        f"{facility} has no request for {status} waiting. It may have expired or been decided."
    )
    return refused(run, request, message)
