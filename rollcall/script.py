"""The host's procedure: what comes next, and the words to say."""

from collections.abc import Sequence
from datetime import datetime

from diversion.policy.availability import availability
from diversion.policy.plan import Plan
from diversion.policy.state import State
from diversion.policy.wording.narrate import LAPSED
from regions.names import join
from rollcall.models import Entry, RollCall
from rollcall.shapes import Step

CALLS_IN_TURN = 2
LAST_CALL = 3


def title(plan: Plan, call: RollCall) -> str:
    return f"{call.time.astimezone(plan.zone):%H:%M} {'' if call.scheduled else 'extra '}roll call"


def standing_of(plan: Plan, state: State, facility: str) -> list[str]:
    """List a hospital's statuses in effect."""
    return [status.slug for status in availability(plan, state, facility).honored]


def recap(plan: Plan, state: State, call: RollCall, entries: Sequence[Entry]) -> str:
    """From the board and not from the answers, since a rule may have overtaken those."""
    parts = [f"Here are the results of the {title(plan, call)}."]
    standings = {slug: availability(plan, state, slug) for slug in plan.status_holders}
    for status in plan.statuses:
        if holding := [slug for slug, own in standings.items() if status in own.honored]:
            parts.append(f"{status.name}: {plan.say_facilities(holding)}.")
    if lapsed := [slug for slug, own in standings.items() if own.lapsed]:
        parts.append(f"{LAPSED}: {plan.say_facilities(lapsed)}.")
    if len(parts) == 1:
        parts.append(f"All hospitals are {plan.open_name.lower()}.")
    for condition in state.conditions.values():
        until = f" until {plan.say_time(condition.until, call.time)}" if condition.until else ""
        name, where = plan.say_condition(condition.condition), plan.say_scope(condition.scope)
        parts.append(f"{name} is in effect in {where}{until}.")
    if silent := [entry.facility.slug for entry in entries if not entry.answered]:
        parts.append(f"No answer from {plan.say_facilities(silent)}.")
    return " ".join(parts)


def closing_line(plan: Plan, state: State, call: RollCall) -> str:
    def say(moment: datetime) -> str:
        return plan.say_time(moment, call.time)

    parts = ["This concludes the roll call."]
    if plan.roll_calls.times:
        parts.append(f"The next is at {say(plan.next_roll_call(call.time))}.")
    owing = []
    for episode in state.episodes.values():
        if due := episode.update:
            owed_now = due.stage == "missed" or due.at <= call.time
            when = "now" if owed_now else f"by {say(due.at)}"
            owing.append(f"{plan.say_scope(episode.facility)} {when}")
    return " ".join([*parts, f"Updates are due from {join(owing)}."] if owing else parts)


def next_step(plan: Plan, state: State, call: RollCall, entries: Sequence[Entry]) -> Step:
    host = plan.say_scope(call.host.slug) if call.host else plan.name
    silent = [e for e in entries if not e.answered and e.facility.slug in plan.facility]
    if call.recap_revision is None:
        for most in (CALLS_IN_TURN, LAST_CALL):
            for entry in silent:
                if entry.calls < most:
                    first = not any(other.calls or other.by == "radio" for other in entries)
                    opening = f"All stations, this is {host} with the {title(plan, call)}. " * first
                    return _call(plan, call, entry, opening)
        for entry in silent:
            if not entry.phoned:
                number = f" at {entry.facility.phone}" if entry.facility.phone else ""
                words = (
                    f"Call {plan.say_scope(entry.facility.slug)}{number}, and note what happens."
                )
                return Step(step="phone", facility=entry.facility.slug, words=words)
        return Step(step="recap", facility=None, words=recap(plan, state, call, entries))
    for centre, confirmed in sorted(
        call.confirmations.items(), key=lambda item: _rank(plan, item[0])
    ):
        if not confirmed and centre in plan.roll_calls.confirmed_by:
            words = f"{plan.say_scope(centre)}, from {host}. {call.recap}"
            if (now := recap(plan, state, call, entries)) != call.recap:
                words += f" That has since changed. {now}"
            return Step(step="confirm", facility=centre, words=f"{words} Please confirm.")
    return Step(step="close", facility=None, words=closing_line(plan, state, call))


def _rank(plan: Plan, centre: str) -> int:
    """PostgreSQL does not keep the order of a JSON object's keys."""
    return (*plan.roll_calls.confirmed_by, centre).index(centre)


def _call(plan: Plan, call: RollCall, entry: Entry, opening: str) -> Step:
    slug = entry.facility.slug
    question = "how do you copy?"
    if slug in plan.status_holders:
        question = "status and bed count?" if call.augmented else "status?"
    step, lead = [
        ("first-call", ""),
        ("second-call", "Second call: "),
        ("last-call", "Last call: "),
    ][entry.calls]
    return Step.model_validate(
        {
            "step": step,
            "facility": slug,
            "words": f"{opening}{lead}{plan.say_scope(slug)}, {question}",
        }
    )
