"""An answer to a roll call. What it changes goes through the same action as any request."""

from dataclasses import replace

from diversion.actions.ledger import Ledger
from diversion.actions.performing import RefusedError, signed
from diversion.actions.requests import Receipt, submit_within
from diversion.policy import requests
from diversion.policy.admission import objections_to_clearing
from diversion.policy.availability import availability
from diversion.policy.plan import Plan
from diversion.policy.records import Form
from diversion.policy.requests import Decision, Outcome
from diversion.policy.run import Run
from diversion.policy.wording.narrate import LAPSED
from regions.access import Actor
from regions.names import join
from regions.roles import Role
from rollcall.actions.beds import store_beds
from rollcall.actions.conducting import entry_of, running_call
from rollcall.models import Entry
from rollcall.script import standing_of

GRAVITY = [Outcome.ACCEPTED, Outcome.PENDING, Outcome.OVERRIDDEN, Outcome.REFUSED]


def answer(
    ledger: Ledger,
    actor: Actor,
    number: int,
    facility: str,
    statuses: list[str] | None = None,
    form: Form | None = None,
    beds: dict[str, int | None] | None = None,
    beds_checked: bool = False,
    by_phone: bool = False,
    note: str = "",
) -> Receipt:
    """`statuses` is all that a facility says it is on. One that is no ED may only acknowledge."""
    call = running_call(ledger, actor, number, own=facility)
    entry = entry_of(ledger, call, facility)
    return record_answer(ledger, actor, entry, statuses, form, beds, beds_checked, by_phone, note)


def record_answer(
    ledger: Ledger,
    actor: Actor,
    entry: Entry,
    statuses: list[str] | None = None,
    form: Form | None = None,
    beds: dict[str, int | None] | None = None,
    beds_checked: bool = False,
    by_phone: bool = False,
    note: str = "",
) -> Receipt:
    """Record an answer in an entry of an open roll call, for an actor who may give it."""
    plan = ledger.version.plan
    number = entry.roll_call.number
    facility = entry.facility.slug
    name = plan.say_scope(facility)
    own = facility in actor.facilities
    _check_statuses(plan, facility, statuses)
    if actor.role is Role.HOSPITAL and not own:
        # The host speaks for this facility, in this answer only.
        actor = replace(actor, facilities=frozenset([facility]), name=f"{actor.name} (host)")
    on_behalf_of = "" if own else plan.facility[facility].name
    if beds:
        store_beds(ledger, signed(actor, on_behalf_of), facility, beds, checked=beds_checked)
    decisions, entry.answer, entry.statuses = [], "Acknowledged", None
    if facility in plan.status_holders and statuses is not None:
        caller = on_behalf_of if actor.role is Role.HOSPITAL else ""
        decisions = _bring_in_line(ledger, actor, facility, statuses, form, caller)
        _record_standing(ledger, entry, statuses)
    entry.answered, entry.phoned = ledger.now, entry.phoned or by_phone
    entry.by = "console" if own else "phone" if by_phone else "radio"
    entry.note = " ".join(filter(None, dict.fromkeys([entry.note, note])))
    entry.beds = {k: v for k, v in (entry.beds | (beds or {})).items() if v is not None}
    entry.save()
    message = f"{name} answered the roll call: {entry.answer}."
    ledger.note(
        "roll-call-answered", message, signed(actor, on_behalf_of), facility, roll_call=number
    )
    gravest = max(decisions, key=lambda d: GRAVITY.index(d.outcome), default=None)
    outcome, rule = (gravest.outcome, gravest.rule) if gravest else (Outcome.ACCEPTED, None)
    # The answer itself stands, so a refusal of its status is an override, and not to be sent again.
    outcome = Outcome.OVERRIDDEN if outcome is Outcome.REFUSED else outcome
    told = " ".join([*(decision.message for decision in decisions), "The answer is recorded."])
    return Receipt(Decision(outcome, rule, told if decisions else message), ledger.row.revision)


def _check_statuses(plan: Plan, facility: str, statuses: list[str] | None) -> None:
    """Refuse an ED's answer that gives no statuses, and another's with one that it cannot hold."""
    if facility in plan.departments:
        if statuses is None:
            raise RefusedError("Give its statuses, or an empty list if it is open.", ("statuses",))
        return
    name = plan.say_scope(facility)
    if statuses and facility not in plan.status_holders:
        raise RefusedError(f"{name} has no status. It only acknowledges.")
    if barred := [status for status in statuses or () if not plan.may_hold(facility, status)]:
        raise RefusedError(f"{name} cannot be on {plan.say_statuses(barred, 'or')}.")


def _bring_in_line(
    ledger: Ledger, actor: Actor, facility: str, statuses: list[str], form: Form | None, caller: str
) -> list[Decision]:
    plan, role, before = ledger.version.plan, actor.role, ledger.state
    run, changes = Run(plan, before), list[requests.Request]()
    # A status that is to be replaced stays if its replacement is refused.
    kept = {*statuses, *(mate for status in statuses for mate in plan.line_mates[status])}
    for key, episode in before.episodes.items():
        dropped = key[0] == facility and key[1] not in kept and episode.declared
        if dropped and not objections_to_clearing(run, key, role):
            changes.append(requests.ClearStatus(role, *key))
    for status in statuses:
        key = facility, status
        running = before.episodes.get(key)
        if running is None and key not in before.pending:
            changes.append(requests.SetStatus(role, *key, form))
        elif running and running.update and not objections_to_clearing(run, key, role):
            changes.append(requests.SetStatus(role, *key, Form(), keeps_end=True))
    decisions = [submit_within(ledger, actor, change, caller).decision for change in changes]
    for decision in decisions:
        if decision.outcome is Outcome.REFUSED and decision.missing:
            raise RefusedError(decision.message, decision.missing, decision.rule)
    # A lapsed closure also stays if what was to replace it is refused, or waits.
    all_taken = all((facility, status) in ledger.state.episodes for status in statuses)
    if all_taken or not availability(plan, ledger.state, facility).lapsed:
        submit_within(ledger, actor, requests.Confirm(role, facility), caller)
    return decisions


def _record_standing(ledger: Ledger, entry: Entry, said: list[str]) -> None:
    """Put in an entry what the hospital said, and how the board then showed it."""
    plan = ledger.version.plan
    available = availability(plan, ledger.state, entry.facility.slug)
    shown = standing_of(plan, ledger.state, entry.facility.slug)
    names = [plan.say_status(status) for status in shown]
    if available.lapsed:
        names.insert(0, LAPSED)
    entry.answer = join(names) or plan.open_name
    if unmet := [status for status in said if status not in shown]:
        entry.answer += f", after requesting {plan.say_statuses(unmet)}"
    shut_by = available.shut_by()
    entry.statuses = said
    entry.ed_state = available.state
    entry.shut_by = shut_by.slug if shut_by else ""
