"""Starting, filling in, deciding and chasing duties. The log never holds what a form says."""

from datetime import datetime, timedelta

from django.core.exceptions import PermissionDenied
from django.utils import timezone

from diversion.actions.ledger import Ledger, Signature, locked
from diversion.actions.performing import RefusedError, accepted, signed
from diversion.actions.requests import Receipt
from diversion.actions.timekeeping import sweep_each
from diversion.duties.facts import facts_of, known_answers, questions_of
from diversion.duties.opening import new_duty, next_reminder
from diversion.duties.rights import AGENCY, find_duty, startable_by
from diversion.duties.rows import occasions_for
from diversion.models import Duty, Offload, RegionState
from diversion.policy import records
from diversion.policy.events import Event, Kind
from diversion.policy.rules.duty import DutyRule
from diversion.policy.vocabulary import is_given
from regions.access import Actor
from regions.roles import Role

State = Duty.State
TIME_TO_AMEND = timedelta(days=3)


def _owe(ledger: Ledger, rule: DutyRule, scope: str, **about: int) -> None:
    """For the occasions that the engine does not see."""
    now, state = max(ledger.now, ledger.state.as_of), ledger.state.copy()
    owed = rule.owed(ledger.version.plan, scope, now, **about)
    event = Event(Kind.DUTY_OPENED, now, owed, rule.slug)
    state.apply(event)
    ledger.write(state, [event], Signature())


def review_transport(ledger: Ledger, run: Offload) -> None:
    """A late message may show that a review is owed, or that it is not after all.

    None is opened for a hospital that is no longer on the region's board.
    """
    is_own = run.facility.slug in ledger.version.plan.receiving_facilities
    for rule in ledger.version.plan.rules_of(DutyRule):
        if rule.after != "transport":
            continue
        duty = run.duties.filter(rule=rule.slug).first()
        concerned = set(rule.statuses) & set(run.diverting)
        if concerned and is_own and duty is None and (run.arrived or run.transferred):
            _owe(ledger, rule, run.facility.slug, offload=run.number)
        elif duty and duty.state == State.OPEN and not concerned:
            duty.state, note = State.WAIVED, "Later reports show no transport against a diversion."
            duty.steps.create(state=duty.state, time=ledger.now, by="Statusboard", note=note)
            _log(ledger, duty, "duty-waived", "was waived")


def _log(ledger: Ledger, duty: Duty, kind: str, ending: str, actor: Actor | None = None) -> str:
    """That somebody had something to report is itself kept from the rest of the region."""
    message = f"{duty.title} ({ledger.version.plan.say_scope(duty.scope)}) {ending}."
    if duty.author:
        ledger.note(kind, f"Form {duty.number} {ending}.", Signature(), duty=duty.number)
    else:
        signature = signed(actor) if actor else Signature()
        ledger.note(kind, message, signature, duty.scope, duty=duty.number)
    if actor:
        duty.revision = ledger.row.revision
    duty.reminder = next_reminder(duty, ledger.now)
    duty.save()
    return message


def start(ledger: Ledger, actor: Actor, rule: str, episode: int) -> Receipt:
    plan = ledger.version.plan
    chosen = next((r for r in startable_by(actor, plan) if r.slug == rule), None)
    if chosen is None:
        raise PermissionDenied(f"A {actor.role.label} cannot start this form.")
    about = occasions_for(actor, chosen, ledger.now).filter(number=episode).first()
    if about is None:
        raise RefusedError("This form cannot be started for that episode.", ("episode",))
    since = (about.end or ledger.now) if chosen.after == "end" else about.start
    owed = chosen.owed(plan, about.facility.slug, since)
    duty = new_duty(actor.region.pk, ledger.version, owed, rule, ledger.now)
    duty.number, duty.episode, duty.author = Duty.next_number(actor.region.pk), about, actor.key
    duty.first_revision = ledger.row.revision + 1
    return accepted(ledger, _log(ledger, duty, "duty-started", "was started", actor), duty.number)


def _find(ledger: Ledger, actor: Actor, number: int, revision: int | None) -> Duty:
    duty = find_duty(actor, ledger.version.plan, number)
    if revision not in (None, duty.revision):
        raise RefusedError("Someone else has changed this form since you opened it.", ("revision",))
    return duty


def fill_in(
    ledger: Ledger,
    actor: Actor,
    number: int,
    answers: dict[str, records.Answer | None],
    remarks: str | None = None,
    submit: bool = False,
    revision: int | None = None,
) -> Receipt:
    """An answer that is left out stays as it is, and None takes one back."""
    duty = _find(ledger, actor, number, revision)
    if not duty.owed:
        raise RefusedError(f"This form is {duty.state}, so it cannot be changed.")
    if duty.answers is None:
        duty.answers = {slug: known[0] for slug, known in known_answers(duty, ledger.state).items()}
    duty.answers = {k: v for k, v in (duty.answers | answers).items() if v not in (None, "")}
    duty.remarks = duty.remarks if remarks is None else remarks
    if not submit:
        return accepted(ledger, _log(ledger, duty, "duty-saved", "was saved", actor), number)

    if missing := [q for q in questions_of(duty) if not is_given(duty.answers.get(q.slug))]:
        labels = "; ".join(question.label for question in missing)
        raise RefusedError(f"Missing: {labels}.", tuple(question.slug for question in missing))
    first = duty.submitted is None
    if first:
        duty.submitted, duty.late = ledger.now, bool(duty.due and duty.due <= ledger.now)
    duty.state, duty.facts = State.SUBMITTED, facts_of(duty, ledger.now)
    duty.steps.create(
        state=duty.state, time=ledger.now, by=actor.name, answers=duty.answers, note=duty.remarks
    )
    message = _log(ledger, duty, "duty-submitted", "was submitted", actor)
    for rule in ledger.version.plan.rules_of(DutyRule):
        if first and rule.follows == duty.rule:
            _owe(ledger, rule, duty.scope, follows=duty.number)
    return accepted(ledger, message, number)


def may_waive(actor: Actor, duty: Duty) -> bool:
    """What someone started by hand, they can drop until it is first submitted."""
    own = duty.author and duty.submitted is None
    return duty.owed and bool(own or actor.role in AGENCY)


def decide(
    ledger: Ledger,
    actor: Actor,
    number: int,
    state: str,
    note: str = "",
    due: datetime | None = None,
    revision: int | None = None,
) -> Receipt:
    duty, plan = _find(ledger, actor, number, revision), ledger.version.plan
    if actor.role not in AGENCY and not (state == State.WAIVED and may_waive(actor, duty)):
        raise PermissionDenied(f"That is for the {Role.ADMIN} or the {Role.DUTY_OFFICER.label}.")
    if not (duty.owed if state == State.WAIVED else duty.state == State.SUBMITTED):
        raise RefusedError(f"This form is {duty.state}, so it cannot be {state}.")
    if state != State.ACCEPTED and not note:
        raise RefusedError("Say why.", ("note",))
    ending = f"was {state}"
    if state == State.RETURNED:
        if due and due <= ledger.now:
            raise RefusedError("The new time must be in the future.", ("due",))
        duty.due = due or max(filter(None, [duty.due, ledger.now + TIME_TO_AMEND]))
        duty.facts = None
        ending += f", and is due by {plan.say_time(duty.due, ledger.now)}"
    duty.state = state
    duty.steps.create(state=state, time=ledger.now, by=actor.name, note=note)
    return accepted(ledger, _log(ledger, duty, f"duty-{state}", ending, actor), number)


def chase(ledger: Ledger) -> None:
    """After an outage each duty gets the one reminder that still applies."""
    waiting = Duty.objects.filter(region_id=ledger.row.region_id, reminder__lte=ledger.now)
    for duty in waiting.order_by("reminder", "number"):
        due = duty.due or ledger.now
        when = ledger.version.plan.say_time(due, ledger.now)
        if due <= ledger.now:
            _log(ledger, duty, "duty-overdue", f"has been overdue since {when}")
        else:
            _log(ledger, duty, "duty-due", f"is due by {when}")


def sweep() -> list[str]:
    def work(region_id: int) -> None:
        with locked(region_id) as ledger:
            chase(ledger)

    due = Duty.objects.filter(reminder__lte=timezone.now()).values("region")
    return sweep_each(RegionState.objects.filter(pk__in=due), work)
