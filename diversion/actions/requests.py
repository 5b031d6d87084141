"""Making a request of a region, or asking what it would do."""

import hashlib
from collections.abc import Callable
from datetime import datetime
from functools import partial

import msgspec
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from diversion.actions.ledger import Ledger, Signature, locked
from diversion.actions.timekeeping import current
from diversion.actions.undoing import waive_forms_after_end
from diversion.measures.kept_reports import unfiled_reports, with_latest_reports
from diversion.models import LoggedRequest, RememberedAnswer
from diversion.policy.engine import decide
from diversion.policy.records import Report
from diversion.policy.requests import (
    Approve,
    CopyReports,
    Decision,
    Deny,
    EndForcedOpening,
    FacilityRequest,
    ForceOpen,
    Outcome,
    PlanOutage,
    Request,
    SetStatus,
    UndoClear,
)
from regions.access import Actor
from regions.roles import MAKES_REQUESTS, Role

IN_OWN_NAME = (Approve, Deny, ForceOpen, EndForcedOpening)
NEED_REPORTS = (SetStatus, PlanOutage)


class Receipt(msgspec.Struct, frozen=True):
    decision: Decision
    revision: int
    number: int | None = None
    """Of what the change created, such as a roll call."""


class KeyReusedError(ValueError):
    """An idempotency key came again with a different request."""


def require_right(actor: Actor, facility: str | None = None) -> None:
    if actor.role not in MAKES_REQUESTS:
        raise PermissionDenied(f"A {actor.role.label} cannot change the board.")
    if facility is not None and not actor.acts_for(facility):
        raise PermissionDenied("You can act only for your own hospital.")


def _authorise(actor: Actor, request: Request) -> None:
    if request.role is not actor.role:
        raise PermissionDenied("A request is made in its maker's own role.")
    require_right(actor, request.facility if isinstance(request, FacilityRequest) else None)


def submit(
    actor: Actor, request: Request, *, requested_by: str = "", idempotency_key: str = ""
) -> Receipt:
    """`requested_by` names the person at the hospital, when someone else acts for it."""
    _authorise(actor, request)
    with locked(actor.region.pk) as ledger:
        ledger.by_system = actor.user_id is None
        act = partial(submit_within, ledger, actor, request, requested_by)
        return once(actor, idempotency_key, [request, requested_by], act)


def submit_within(
    ledger: Ledger, actor: Actor, request: Request, requested_by: str = ""
) -> Receipt:
    """For a request that is one part of a larger change."""
    _authorise(actor, request)
    decision = apply_request(ledger, request, _sign(ledger, actor, request, requested_by))
    return Receipt(decision, ledger.row.revision)


def apply_request(ledger: Ledger, request: Request, signature: Signature) -> Decision:
    plan = ledger.version.plan
    if isinstance(request, NEED_REPORTS):
        reports = unfiled_reports(ledger.row.region_id, plan, ledger.state, request.facility)
        copy_reports(ledger, request.role, reports)
    decision, state, events = decide(plan, ledger.state, request, ledger.now)
    ledger.write(state, events, signature)
    if isinstance(request, UndoClear) and decision.outcome is not Outcome.REFUSED:
        waive_forms_after_end(ledger, request)
    # A form that came back unfinished is sent again, or was not meant.
    if not (decision.missing and decision.outcome is Outcome.REFUSED):
        ledger.keep_request(logged_request(ledger.row.region_id, ledger.now, request, decision))
    return decision


def copy_reports(ledger: Ledger, role: Role, reports: list[Report]) -> None:
    """Give the engine one facility's reports that were made as measures."""
    if reports:
        apply_request(ledger, CopyReports(role, reports[0].facility, tuple(reports)), Signature())


def logged_request(
    region_id: int, time: datetime, request: Request, decision: Decision
) -> LoggedRequest:
    row = LoggedRequest(
        region_id=region_id,
        time=time,
        data=msgspec.json.decode(msgspec.json.encode(request)),
        outcome=decision.outcome,
        rule=decision.rule or "",
    )
    if isinstance(request, SetStatus):
        row.facility, row.status = request.facility, request.status
    return row


def once(actor: Actor, key: str, content: object, act: Callable[[], Receipt]) -> Receipt:
    """Act, unless this idempotency key has come before. `content` is what was asked.

    Call it under a lock on the region, so that a repeat waits for the first.
    """
    if not key:
        return act()
    fingerprint = hashlib.sha256(msgspec.json.encode(content, order="sorted")).hexdigest()
    lookup = {"region": actor.region, "caller": actor.key, "key": key}
    if known := RememberedAnswer.objects.filter(**lookup).first():
        if known.fingerprint != fingerprint:
            raise KeyReusedError
        return msgspec.convert(known.answer, Receipt)
    receipt = act()
    answer = msgspec.to_builtins(receipt)
    RememberedAnswer.objects.create(
        **lookup, fingerprint=fingerprint, answer=answer, created=timezone.now()
    )
    return receipt


def preview(actor: Actor, request: Request) -> Receipt:
    _authorise(actor, request)
    standing = current(actor.region.pk)
    plan = standing.version.plan
    state = standing.state
    if isinstance(request, NEED_REPORTS):
        state = with_latest_reports(actor.region.pk, plan, state, request.facility)
    result = decide(plan, state, request, timezone.now())
    return Receipt(result.decision, standing.revision)


def _sign(ledger: Ledger, actor: Actor, request: Request, requested_by: str) -> Signature:
    if not isinstance(request, FacilityRequest) or isinstance(request, IN_OWN_NAME):
        return Signature(actor.name, actor.role)
    return sign_for(ledger, actor, request.facility, requested_by)


def sign_for(ledger: Ledger, actor: Actor, facility: str, requested_by: str = "") -> Signature:
    """Sign a facility's change, naming the facility if someone else enters it."""
    if actor.role is Role.HOSPITAL:
        return Signature(actor.name, actor.role, requested_by)
    entry = ledger.version.plan.facility.get(facility)
    hospital = entry.name if entry else facility
    caller = f"{requested_by} at {hospital}" if requested_by else hospital
    return Signature(actor.name, actor.role, caller)
