"""A request for a status, from judging it to putting it in force."""

from datetime import datetime

from msgspec.structs import replace

from diversion.policy.closures import closure_in_the_way
from diversion.policy.events import Kind
from diversion.policy.holds import standing_hold
from diversion.policy.records import Duty, Episode, FlagKind, Form, Key, Pending, Report
from diversion.policy.requests import Ask, Decision, Objection, Outcome
from diversion.policy.run import Run
from diversion.policy.vocabulary import is_given
from diversion.policy.wording import explain
from regions.roles import Role

BLANK = Form()
# Declaring a status answers these for its whole line.
QUESTIONS = (FlagKind.CLOSURE_LAPSED, FlagKind.CONFIRM_CLOSURE)
QUESTIONS_AND_ALARMS = (*QUESTIONS, FlagKind.OPENED)


def ask_for(run: Run, key: Key, role: Role, form: Form | None) -> Ask:
    existing = run.state.episodes.get(key)
    return Ask(*key, role, form, existing is not None and existing.declared)


def objections_to(run: Run, ask: Ask) -> list[Objection]:
    key = ask.facility, ask.status
    found = [
        objection for rule in run.book.admit.get(key, ()) if (objection := rule.admit(run, ask))
    ]
    if ask.renewal:
        return found
    # Replacing a status clears it, which not everyone may do.
    if not run.plan.status[ask.status].is_closure:
        for mate in run.plan.line_mates[ask.status]:
            other = run.state.episodes.get((ask.facility, mate))
            if other and other.declared:
                found += objections_to_clearing(run, other.key, ask.role)
    # What will be held anyway takes no room until it resumes.
    if key in run.book.room and not standing_hold(run, key):
        found += run.lack_of_room(key)
    return found


def objections_to_clearing(run: Run, key: Key, role: Role) -> list[Objection]:
    rules = run.book.admit_clear.get(key, ())
    return [found for rule in rules if (found := rule.admit_clear(run, Ask(*key, role, None)))]


def refuse(run: Run, subject: tuple[str, str], objections: list[Objection]) -> Decision:
    rule = objections[0].rule
    message = " ".join(dict.fromkeys(objection.message for objection in objections))
    missing = dict.fromkeys(name for objection in objections for name in objection.missing)
    run.log(Kind.REFUSED, None, rule, message, subject)
    return Decision(Outcome.REFUSED, rule, message, tuple(missing))


def request_status(
    run: Run,
    key: Key,
    role: Role,
    form: Form | None,
    *,
    checked: bool = False,
    end: datetime | None = None,
    automatic: bool = False,
) -> Decision:
    """Judge a request for a status, and put it in force if nothing stands against it.

    `checked` says that the form was judged earlier, when the request was planned.
    `automatic` says that a timer or a rule makes it. Such a request never replaces a closure,
    and never rewrites what a person has said.
    """
    start = len(run.events)
    status = run.plan.status[key[1]]
    if status.slug not in run.plan.statuses_at[key[0]]:
        return refuse(run, key, [Objection(None, explain.unlisted_status(run.plan, key))])
    if automatic and (closure := closure_in_the_way(run, key)):
        message = f"It would replace {run.plan.say_status(closure)}, which only a person can end."
        return refuse(run, key, [Objection(None, message)])
    objections = objections_to(run, ask_for(run, key, role, None if checked else form))
    owed: list[Objection] = []
    if status.is_closure:
        owed, objections = objections, []
    if firm := [objection for objection in objections if not objection.waivable]:
        return refuse(run, key, firm)

    form = form or BLANK
    _file_reports(run, key[0], form)
    if automatic and (waiting := run.state.pending.get(key)):
        form = _updated(form, waiting.form)
        end = _later_end(end, waiting.planned_end)
    if status.outage:
        run.flag(key, FlagKind.OUTAGE)
    for mate in run.plan.line_mates[key[1]] if run.state.pending else ():
        withdraw(run, (key[0], mate))
    if objections:
        rule, lapses = objections[0].rule, run.now + run.plan.approvals.lapse
        run.log(Kind.PENDING, Pending(*key, run.now, lapses, role, form, rule, end), rule)
        return explain.waiting(run, key, objections)

    withdraw(run, key)
    before = run.state.episodes.get(key)
    episode = declare(run, key, role, form, end, automatic=automatic)
    for lack in owed:
        duty = Duty(f"Details of {status.name}", key[0], None, lack.missing, episode.number)
        run.log(Kind.DUTY_OPENED, duty, lack.rule)
    run.settle()
    decision = explain.declaration(run, key, run.events[start:], owed)
    if before and before.planned_end and not episode.planned_end:
        dropped = f" Its planned end, {run.say(before.planned_end)}, no longer applies."
        return replace(decision, message=decision.message + dropped)
    return decision


def declare(
    run: Run,
    key: Key,
    role: Role,
    form: Form,
    end: datetime | None,
    waived: list[Objection] | None = None,
    *,
    automatic: bool = False,
) -> Episode:
    facility, status = key
    now, episodes, mates = run.now, run.state.episodes, run.plan.line_mates[status]
    existing = episodes.get(key)
    # A timer that renews a closure is no answer to the question of whether it still holds.
    if run.state.flags and not (automatic and existing):
        run.unflag(key, *QUESTIONS)
        for mate in mates:
            run.unflag((facility, mate), *QUESTIONS_AND_ALARMS)

    if existing and existing.declared:
        end = _later_end(end, existing.planned_end)
        if automatic:
            role = existing.role
            form = _updated(form, existing.form)
        else:
            form = _updated(existing.form, form)
        renewed = replace(existing, renewed=now, role=role, form=form, planned_end=end)
        run.put(Kind.ADJUSTED if automatic else Kind.RENEWED, renewed)
        return renewed

    for replaced in (status, *mates):
        if old := episodes.get((facility, replaced)):
            run.log(Kind.REPLACED, old)
    place = number = run.state.counter + 1
    for rule in run.book.old_place.get(key, ()):
        place = rule.old_place(run, key) or place
    hold = standing_hold(run, key)
    episode = Episode(
        number, facility, status, now, now, role, form, place, None if hold else now, hold
    )
    if end or waived:
        grants = [objection.grant for objection in waived or () if objection.grant]
        episode = replace(
            episode,
            planned_end=end,
            waived=tuple(objection.rule for objection in waived or () if objection.rule),
            granted_until=now + min(grants) if grants else None,
        )
    run.fresh.add(key)
    run.put(Kind.DECLARED, episode, hold.rule if hold else None)
    return episode


def withdraw(run: Run, key: Key) -> None:
    if pending := run.state.pending.get(key):
        run.log(Kind.WITHDRAWN, pending)


def _later_end(one: datetime | None, other: datetime | None) -> datetime | None:
    """Join two planned ends, so that an overlapping outage cuts no open-ended status short."""
    return max(one, other) if one and other else None


def _updated(old: Form, new: Form) -> Form:
    if new is BLANK:
        return old
    answers = old.answers | new.answers
    return Form(new.reason or old.reason, new.authorized_by or old.authorized_by, answers)


def _file_reports(run: Run, facility: str, form: Form) -> None:
    for field, value in form.answers.items():
        if field in run.book.report_fields and is_given(value):
            run.log(Kind.REPORTED, Report(facility, field, value, run.now))
