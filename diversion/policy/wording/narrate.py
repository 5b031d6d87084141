"""One line of the log for each event."""

from diversion.policy.events import Event, Kind
from diversion.policy.plan import Plan
from diversion.policy.records import (
    Condition,
    Duty,
    Episode,
    Flag,
    FlagKind,
    Notice,
    Planned,
    Queue,
    Report,
)
from diversion.policy.wording.explain import say_hold

LINES = {
    Kind.DECLARED: "{place} went on {status}{until}.",
    Kind.RENEWED: "{place} renewed {status}{until}.",
    Kind.RESUMED: "{place} is on {status} again{until}.",
    Kind.REORDERED: "{place} has a new place in the rotation of {status}.",
    Kind.ADJUSTED: "{place} stays on {status}{until}, on changed terms.",
    Kind.OVERDUE: "{place} is overdue with its update on {status}.",
    Kind.CLEARED: "{place} came off {status}.",
    Kind.REPLACED: "{place} came off {status} for another status.",
    Kind.ENDED: "{status} at {place} was ended by the plan.",
    Kind.PENDING: "{place} asked for {status}, and waits for approval.",
    Kind.APPROVED: "The request of {place} for {status} was approved.",
    Kind.DENIED: "The request of {place} for {status} was denied.",
    Kind.WITHDRAWN: "The waiting request of {place} for {status} was withdrawn.",
    Kind.LAPSED: "The request of {place} for {status} lapsed without an answer.",
    Kind.ACKNOWLEDGED: "{place} acknowledged being opened from {status}.",
    Kind.CONFIRMED: "{place} confirmed its status.",
    Kind.PLANNED: "{place} planned {status} from {start}{until}.",
    Kind.PLANNED_BEGAN: "The planned {status} at {place} fell due.",
    Kind.PLANNED_CANCELLED: "The planned {status} at {place} was cancelled.",
    Kind.QUEUE_EMPTIED: "No ambulance is waiting at {place}.",
    Kind.PLAN_PUBLISHED: "A version of the plan was published.",
}
EXPIRIES = {
    "limit": "{status} at {place} ran out.",
    "update": "{status} at {place} ended, because no update came.",
    "budget": "{status} at {place} ended, because its allowance is used up.",
    "planned": "{status} at {place} reached its planned end.",
}
FLAGS = {
    FlagKind.OUTAGE: ("{place} reported an outage: {status}.", "{status} at {place} is over."),
    FlagKind.CLOSURE_LAPSED: (
        "{place}: closure lapsed, not confirmed.",
        "The lapsed closure of {place} is settled.",
    ),
    FlagKind.CONFIRM_CLOSURE: (
        "{place} is asked to confirm that it is still on {status}.",
        "{place} need no longer confirm {status}.",
    ),
    FlagKind.OPENED: (
        "{place} is alarmed that it was opened from {status}.",
        "The alarm at {place} about {status} no longer applies.",
    ),
    FlagKind.FORCED_OPEN: ("{place} was forced open{until}.", "{place} is no longer forced open."),
}


def subject_of(event: Event) -> tuple[str, str]:
    """The facility or other scope that an event concerns, and the status, where it has them."""
    record = event.record
    if record is None:
        return event.subject or ("", "")
    if isinstance(record, Condition | Notice | Duty):
        return record.scope, ""
    return record.facility, getattr(record, "status", "")


def narrate(plan: Plan, event: Event) -> str:
    scope, status = subject_of(event)
    words = {"place": plan.say_scope(scope), "status": plan.say_status(status)}
    if event.kind is Kind.REFUSED:
        who = f" for {words['place']}" if scope else ""
        about = f" about {words['status']}" if status else ""
        return f"A request{who}{about} was refused. {event.note}"
    line = _line(plan, event, words)
    return f"{line} Reason: {event.note}" if event.note else line


def _line(plan: Plan, event: Event, words: dict[str, str]) -> str:
    kind, record, now, place = event.kind, event.record, event.time, words["place"]
    line, end = LINES.get(kind, ""), None
    match record:
        case Episode(hold=hold) if hold and kind in (Kind.DECLARED, Kind.RENEWED, Kind.HELD):
            why = say_hold(plan, hold, now)
            if kind is Kind.HELD:
                return f"{place} was opened from {words['status']}: {why}."
            return f"{place} declared {words['status']}, but stays open: {why}."
        case Episode(expiry=expiry) if expiry and kind is Kind.EXPIRED:
            line = EXPIRIES[expiry.kind]
        case Episode(timers=timers) if kind is Kind.WARNED:
            timer = next(timer for timer in timers if timer.rule == event.rule)
            what = "runs out" if timer.kind != "update" else "needs an update"
            return f"{words['status']} at {place} {what} at {plan.say_time(timer.at, now)}."
        case Episode(expiry=expiry):
            end = expiry.at if expiry else None
        case Condition(condition=condition, until=until):
            name = plan.say_condition(condition)
            if kind is Kind.CONDITION_ENDED:
                return f"{name} ended in {place}."
            span = f", until {plan.say_time(until, now)}" if until else ""
            return f"{name} started in {place}{span}."
        case Flag() if kind is not Kind.ACKNOWLEDGED:
            line, end = FLAGS[record.kind][kind is Kind.UNFLAGGED], record.until
        case Notice(message=message):
            return message if kind is Kind.NOTICE_RAISED else f"No longer so: {message}"
        case Planned():
            words, end = words | {"start": plan.say_time(record.start, now)}, record.end
        case Report(field=field, value=value):
            return f"{place} reported {plan.field[field].label}: {value}."
        case Queue(arrivals=arrivals) if kind is Kind.QUEUE_CHANGED:
            return f"Ambulances waiting at {place}: {len(arrivals)}."
        case Duty(title=title, due=due):
            return f"{place} owes: {title}{f', by {plan.say_time(due, now)}' if due else ''}."
    return line.format(**words, until=f" until {plan.say_time(end, now)}" if end else "")
