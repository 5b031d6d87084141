"""One line of the log for each event."""

from diversion.policy.availability import Availability, availability
from diversion.policy.events import ENDS_EPISODE, Event, Kind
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
from diversion.policy.replay.instants import Instant
from diversion.policy.wording.explain import say_hold

LINES = {
    Kind.DECLARED: "{place} went on {status}{until}.",
    Kind.RENEWED: "{place} renewed {status}{until}.",
    Kind.RESUMED: "{status} at {place} is now in effect{until}.",
    Kind.REORDERED: "{place} has a new place in the rotation of {status}.",
    Kind.ADJUSTED: "{place} stays on {status}{until}, under new terms.",
    Kind.OVERDUE: "{place} is overdue for its update on {status}.",
    Kind.CLEARED: "{place} came off {status}.",
    Kind.REPLACED: "{place} came off {status} for another status.",
    Kind.ENDED: "{status} at {place} was ended by the plan.",
    Kind.PENDING: "{place} requested {status}, and is awaiting approval.",
    Kind.APPROVED: "The request from {place} for {status} was approved.",
    Kind.DENIED: "The request from {place} for {status} was denied.",
    Kind.WITHDRAWN: "The pending request from {place} for {status} was withdrawn.",
    Kind.LAPSED: "The request from {place} for {status} expired without an answer.",
    Kind.ACKNOWLEDGED: "{place} acknowledged being forced open from {status}.",
    Kind.CONFIRMED: "{place} confirmed its status.",
    Kind.PLANNED: "{place} planned {status} from {start}{until}.",
    Kind.PLANNED_BEGAN: "The planned {status} at {place} reached its start time.",
    Kind.PLANNED_CANCELLED: "The planned {status} at {place} was canceled.",
    Kind.QUEUE_EMPTIED: "No ambulance is waiting at {place}.",
    Kind.PLAN_PUBLISHED: "A version of the plan was published.",
}
CLOSURE_LINES = {
    Kind.DECLARED: "{place} closed{note}{until}.",
    Kind.RENEWED: "{place} extended its closure{note}{until}.",
    Kind.ADJUSTED: "{place} stays closed{note}{until}, under new terms.",
    Kind.OVERDUE: "{place} is overdue for an update on its closure{note}.",
    Kind.CLEARED: "{place} ended its closure{note}.",
    Kind.REPLACED: "{place} replaced its closure{note} with another status.",
}
ENDINGS_NOT_IN_EFFECT = {
    Kind.CLEARED: "{place} withdrew its request for {status}, which was not in effect.",
    Kind.REPLACED: "{place} replaced its request for {status}, which was not in effect.",
    Kind.EXPIRED: "The request from {place} for {status} expired while it was not in effect.",
    Kind.ENDED: "{place} stays off {status}: the plan overrode the request.",
}
STATES_THE_HOLD = (Kind.DECLARED, Kind.RENEWED, Kind.ADJUSTED, Kind.HELD)
LAPSED = "Closure expired, not confirmed"
EXPIRIES = {
    "limit": "{status} at {place} expired.",
    "update": "{status} at {place} ended because no update was received.",
    "budget": "{status} at {place} ended because its allowance is used up.",
    "planned": "{status} at {place} reached its planned end.",
}
DEFERRED = {
    Kind.PLANNED: "The planned {status} at {place} is due, but waits until the closure there ends.",
    Kind.PLANNED_BEGAN: "The planned {status} at {place} no longer waits for a closure to end.",
}
DEFERRED_RAN_OUT = "The planned {status} at {place} never began, because a closure outlasted it."
FLAGS = {
    FlagKind.OUTAGE: ("{place} reported an outage: {status}.", "{status} at {place} is over."),
    FlagKind.CLOSURE_LAPSED: (
        "{place}: closure expired, not confirmed.",
        "The expired closure of {place} is over.",
    ),
    FlagKind.CONFIRM_CLOSURE: (
        "{place} is asked to confirm that it is still on {status}.",
        "{place} no longer needs to confirm {status}.",
    ),
    FlagKind.OPENED: (
        "{place} was alerted that it was forced open from {status}.",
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


def describe_availability(plan: Plan, available: Availability) -> str:
    """Say how a hospital stands, as in "Open, No CT"."""
    names = [status.name for status in available.statuses]
    if available.is_open:
        names.insert(0, plan.open_name)
    if available.lapsed:
        names.insert(0, LAPSED)
    return ", ".join(names)


def narrate(plan: Plan, event: Event, instant: Instant | None = None) -> str:
    """Word an event. Given its instant, the words allow for what else happened in it."""
    scope, status = subject_of(event)
    words = {"place": plan.say_scope(scope), "status": plan.say_status(status)}
    if event.kind is Kind.REFUSED:
        who = f" for {words['place']}" if scope else ""
        about = f" about {words['status']}" if status else ""
        return f"A request{who}{about} was refused. {event.note}"
    if event.kind is Kind.CLOCK_CORRECTED:
        return f"The server's clock was corrected. {event.note}".strip()
    if event.kind is Kind.REDATED:
        about = f" about {words['status']}" if status else ""
        return f"A record{about} for {words['place']} was dated again by the corrected clock."
    line = (
        _line_without_effect(plan, event, words, instant)
        or _line_after_closure(plan, event, words, instant)
        or _line(plan, event, words)
    )
    if event.kind is Kind.DECLARED and isinstance(event.record, Episode) and event.record.restored:
        line = f"The end of {words['status']} was undone. {line}"
    ended = event.record if event.kind is Kind.ENDED else None
    if instant and isinstance(ended, Episode) and instant.began_in_effect(ended):
        line += _condition_behind(plan, event, instant)
    return f"{line} Reason: {event.note}" if event.note else line


def _condition_behind(plan: Plan, event: Event, instant: Instant) -> str:
    """Name the condition that the rule which ended a status has put in effect, if there is one."""
    for running in instant.after.conditions.values():
        if running.rule and running.rule == event.rule:
            name = plan.say_condition(running.condition)
            return f" {name} is in effect in {plan.say_scope(running.scope)}."
    return ""


def _line_without_effect(
    plan: Plan, event: Event, words: dict[str, str], instant: Instant | None
) -> str | None:
    """Word an episode's event that changed nothing on the board, or return None."""
    episode, kind = event.record, event.kind
    if not isinstance(episode, Episode):
        return None
    place, status = words["place"], words["status"]
    if kind in ENDS_EPISODE:
        ran = instant.began_in_effect(episode) if instant else episode.hold is None
        return None if ran else ENDINGS_NOT_IN_EFFECT[kind].format(**words)
    if instant is None:
        return None
    if kind is Kind.HELD and episode.hold:
        if instant.ended_in_effect(episode):
            return f"{place} stays on {status}."
        if not instant.began_in_effect(episode):
            return f"{place} stays off {status}: {say_hold(plan, episode.hold, event.time)}."
    starts = kind in (Kind.DECLARED, Kind.RESUMED) and episode.hold is None
    if not starts or instant.ended_in_effect(episode):
        return None
    if kind is Kind.DECLARED and episode.declared:
        return f"{place} requested {status}, but it was overridden and did not take effect."
    return f"{status} at {place} was due to start, but it was overridden and did not take effect."


def _line_after_closure(
    plan: Plan, event: Event, words: dict[str, str], instant: Instant | None
) -> str | None:
    """Word the end of a closure or of its lapse by how the hospital then stands, or return None."""
    record = event.record
    if instant is None or not isinstance(record, Episode | Flag):
        return None
    if isinstance(record, Episode):
        if event.kind in ENDS_EPISODE and instant.stayed_closed(plan, record.facility):
            return f"{_line(plan, event, words)} It is still not accepting patients."
        return None
    if event.kind is not Kind.UNFLAGGED or record.kind is not FlagKind.CLOSURE_LAPSED:
        return None
    if record.facility not in plan.board_facilities:
        return f"{words['place']}, whose closure had expired, is no longer on the board."
    available = availability(plan, instant.after, record.facility)
    standing = f"Its status is now {describe_availability(plan, available)}."
    if available.is_closed:
        return f"{words['place']} is still not accepting patients. {standing}"
    return f"{_line(plan, event, words)} {standing}"


def _line(plan: Plan, event: Event, words: dict[str, str]) -> str:
    kind, record, now, place = event.kind, event.record, event.time, words["place"]
    line, end = LINES.get(kind, ""), None
    status = plan.status.get(record.status) if isinstance(record, Episode) else None
    if status and status.is_closure:
        line = CLOSURE_LINES.get(kind, line)
        note = status.closure_note
        words = words | {"note": note}
        if kind in (Kind.EXPIRED, Kind.WARNED):
            words["status"] = f"The closure{note}"
    match record:
        case Episode(hold=hold) if hold and kind in STATES_THE_HOLD:
            why = say_hold(plan, hold, now)
            if kind is Kind.HELD and hold.kind == "forced-open":
                return f"{words['status']} at {place} is suspended: {why}."
            if kind is Kind.HELD:
                return f"{place} was forced open from {words['status']}: {why}."
            return f"{place} has requested {words['status']}, which is not in effect: {why}."
        case Episode(expiry=expiry) if expiry and kind is Kind.EXPIRED:
            line = EXPIRIES[expiry.kind]
        case Episode(timers=timers) if kind is Kind.WARNED:
            timer = next(timer for timer in timers if timer.rule == event.rule)
            what = "expires" if timer.kind != "update" else "needs an update"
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
        case Notice(message=message) if kind is Kind.NOTICE_UPDATED:
            lapse = " (a closure expired and is not confirmed)" if record.unconfirmed else ""
            return f"Still in effect{lapse}: {message}"
        case Notice(message=message):
            return message if kind is Kind.NOTICE_RAISED else f"No longer applies: {message}"
        case Planned(deferred=True):
            ran_out = kind is Kind.PLANNED_CANCELLED and record.end and record.end <= now
            line = DEFERRED_RAN_OUT if ran_out else DEFERRED.get(kind, line)
        case Planned():
            words, end = words | {"start": plan.say_time(record.start, now)}, record.end
        case Report(field=field, value=""):
            return f"{place} withdrew its report of {plan.field[field].label}."
        case Report(field=field, value=value, time=time) if time != now:
            when = plan.say_time(time, now)
            return f"{place} reported {plan.field[field].label} at {when}: {value}."
        case Report(field=field, value=value):
            return f"{place} reported {plan.field[field].label}: {value}."
        case Queue(arrivals=arrivals) if kind is Kind.QUEUE_CHANGED:
            return f"Ambulances waiting at {place}: {len(arrivals)}."
        case Duty(title=title, due=due):
            return (
                f"Form due from {place}: {title}{f', by {plan.say_time(due, now)}' if due else ''}."
            )
    return line.format(**words, until=f" until {plan.say_time(end, now)}" if end else "")
