"""The sentence that goes with a decision. It is in the present tense, to serve a preview too."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from diversion.policy.availability import judge
from diversion.policy.events import Event, Kind
from diversion.policy.records import Condition, Episode, Hold, Key, Notice
from diversion.policy.requests import Decision, Objection, Outcome
from diversion.policy.rules.suspend import Suspend
from diversion.policy.values import fill, say_roles
from regions.names import join

if TYPE_CHECKING:
    from datetime import datetime

    from diversion.policy.plan import Plan
    from diversion.policy.run import Run
    from diversion.policy.vocabulary import Status


def unlisted_status(plan: Plan, key: Key) -> str:
    """Say that a facility which is not an ED lacks a status, and which ones it has."""
    entry = plan.facility[key[0]]
    listed = f"only {plan.say_statuses(entry.statuses)}" if entry.statuses else "no status"
    return (
        f"{plan.say_status(key[1])} is not allowed at {entry.label}. "
        f"It is not an emergency department, and the plan gives it {listed}."
    )


def waiting(run: Run, key: Key, objections: list[Objection]) -> Decision:
    plan = run.plan
    if plan.status[key[1]].outage:
        meanwhile = "but the board shows the outage at once"
    else:
        meanwhile = f"and {plan.say_scope(key[0])} keeps its current status"
    message = (
        f"{' '.join(objection.message for objection in objections)} "
        "The request is awaiting approval by "
        f"{say_roles(plan.approvals.roles)} until {run.say(run.state.pending[key].lapses)}, "
        f"{meanwhile}."
    )
    return Decision(Outcome.PENDING, objections[0].rule, message)


def declaration(
    run: Run,
    key: Key,
    events: list[Event],
    owed: Sequence[Objection],
    approved_against: Sequence[Objection] = (),
) -> Decision:
    facility, status = run.plan.say_scope(key[0]), run.plan.say_status(key[1])
    episode = run.state.episodes.get(key)
    others = _replacement(run, key, events) + effects(run, events, key) if len(events) > 1 else ""
    if episode is None:
        rule = next(
            event.rule
            for event in reversed(events)
            if isinstance(event.record, Episode) and event.record.key == key
        )
        message = f"{facility} does not go on {status}: that would exceed the limit.{others}"
        return Decision(Outcome.OVERRIDDEN, rule, message)
    if episode.hold:
        why = say_hold(run.plan, episode.hold, run.now)
        message = f"{status} is recorded for {facility}, but it stays open: {why}.{others}"
        return Decision(Outcome.OVERRIDDEN, episode.hold.rule, message)

    renewed = Kind.RENEWED in [event.kind for event in events]
    message = f"{facility} {_change(run.plan.status[key[1]], renewed)}{_terms(run, episode)}"
    for lack in owed:
        message += f" The form is still due. {lack.message}"
    for overruled in approved_against:
        if overruled.rule in episode.waived:
            message += f" This is an exception: {overruled.message}"
    missing = tuple(name for lack in owed for name in lack.missing) if owed else ()
    return Decision(Outcome.ACCEPTED, next(iter(episode.waived), None), message + others, missing)


def _change(status: Status, renewed: bool) -> str:
    """Say what a hospital does by declaring a status, such as "goes on Divert" or "closes"."""
    if status.is_closure:
        return ("stays closed" if renewed else "closes") + status.closure_note
    return f"stays on {status.name}" if renewed else f"goes on {status.name}"


def _replacement(run: Run, key: Key, events: list[Event]) -> str:
    for event in events:
        old = event.record
        if event.kind is Kind.REPLACED and type(old) is Episode and old.key != key:
            status = run.plan.status[old.status]
            was_shut = old.hold is None and not judge([status]).is_open
            if was_shut and run.availability(key[0]).is_open:
                return f" That ends {status.name}, so {run.plan.say_scope(key[0])} is open again."
            return f" That ends {status.name}."
    return ""


def _terms(run: Run, episode: Episode) -> str:
    if not episode.timers:
        return "."
    expiry, update = episode.expiry, episode.update
    text = f" until {run.say(expiry.at)}." if expiry else "."
    if update and update is expiry:
        return f"{text} An update before then renews it."
    if update and (expiry is None or update.at < expiry.at):
        return f"{text} An update is due at {run.say(update.at)}."
    return text


def say_hold(plan: Plan, hold: Hold, now: datetime) -> str:
    until = f" until {plan.say_time(hold.until, now)}" if hold.until else ""
    if hold.kind == "turn":
        return f"it is open for its turn in the rotation{until}"
    if hold.kind == "forced-open":
        return f"it is forced open{until}"
    rule = plan.rule.get(hold.rule or "")
    cause = plan.say_condition(rule.condition) if isinstance(rule, Suspend) else "a suspension"
    return f"{cause} is in effect"


def effects(run: Run, events: list[Event], own: Key | None = None) -> str:
    """Say what a request did to others, from the events that followed it."""
    if not events:
        return ""
    plan = run.plan
    clauses, notices = [], ""
    first_change: dict[Key, Event] = {}
    for event in events:
        record = event.record
        if type(record) is Episode:
            if record.key != own and event.kind is not Kind.REPLACED:
                first_change.setdefault(record.key, event)
        elif type(record) is Condition:
            clauses.append(_say_condition(run, event.kind, record))
        elif type(record) is Notice and event.kind is Kind.NOTICE_RAISED:
            notices += f" The board now says: {record.message}"

    groups: dict[tuple[str, str], dict[str, None]] = {}
    for key, event in first_change.items():
        if phrase := _say_change(run, key, event):
            groups.setdefault(phrase, {})[key[0]] = None
    clauses += [f"{a} {plan.say_facilities(who)}{b}" for (a, b), who in groups.items()]
    return f" This {join(clauses)}.{notices}" if clauses else notices


def _say_condition(run: Run, kind: Kind, condition: Condition) -> str:
    entry, scope = run.plan.condition[condition.condition], run.plan.say_scope(condition.scope)
    if kind is Kind.CONDITION_ENDED:
        return f"ends {entry.name} in {scope}"
    until = f" until {run.say(condition.until)}" if condition.until else ""
    if entry.phrase:
        return fill(entry.phrase, {"scope": scope}) + until
    return f"starts {entry.name} in {scope}{until}"


def _say_change(run: Run, key: Key, first: Event) -> tuple[str, str] | None:
    """The words before and after a list of facilities, for the net change to one episode."""
    status = run.plan.status[key[1]]
    episode = run.state.episodes.get(key)
    starting = first.kind in (Kind.RESUMED, Kind.DECLARED)
    if episode and episode.hold is None:
        again = " again" if first.kind is Kind.RESUMED else ""
        return ("puts", f" on {status.name}{again}") if starting else None
    if starting or first.kind not in (Kind.HELD, Kind.ENDED):
        return None
    until = episode.hold.until if episode and episode.hold else None
    span = f" until {run.say(until)}" if until else ""
    if not judge([status]).is_open and run.availability(key[0]).is_open:
        return "reopens", span
    return f"{'lifts' if episode else 'ends'} {status.name} at", span
