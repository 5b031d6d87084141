"""Undoing the clearing of a status, so that a mis-tap costs nothing and gains nothing."""

from msgspec.structs import replace

from diversion.policy import admission
from diversion.policy.events import Event, Kind
from diversion.policy.handlers.answers import refused
from diversion.policy.holds import standing_hold
from diversion.policy.records import Cleared, Episode, FlagKind, Key
from diversion.policy.requests import Ask, Decision, Objection, UndoClear
from diversion.policy.rules.base import OPENINGS
from diversion.policy.run import Run
from diversion.policy.state import UNDO_WINDOW
from diversion.policy.wording import explain


def undo_clear(run: Run, request: UndoClear) -> Decision:
    """Put the episode that was just cleared back, with its number, form, timers and place."""
    key = request.facility, request.status
    cleared = run.state.cleared.get(key)
    if cleared is None or run.now - cleared.time > UNDO_WINDOW:
        return refused(run, request, _why_nothing_to_undo(run, key))
    if objections := _objections(run, request, cleared):
        return admission.refuse(run, key, objections)

    start = len(run.events)
    _restore(run, cleared.episode, _turns_to_give_back(run, cleared))
    decision = explain.declaration(run, key, run.events[start:], [])
    return replace(decision, message=f"Undone. {decision.message}")


def _why_nothing_to_undo(run: Run, key: Key) -> str:
    facility = run.plan.say_scope(key[0])
    status = run.plan.say_status(key[1])
    if key in run.state.episodes:
        return f"{facility} already has {status}, so there is nothing to undo."
    past = run.state.past.get(key)
    if past and past.ended and run.now - past.ended > UNDO_WINDOW:
        seconds = f"{UNDO_WINDOW.total_seconds():.0f} seconds"
        return f"{status} ended more than {seconds} ago, so it is too late to undo that."
    return (
        f"There is nothing to undo: no person has just ended {status} at {facility}, "
        "or the plan has changed since."
    )


def _objections(run: Run, request: UndoClear, cleared: Cleared) -> list[Objection]:
    """List what stands against an undo. No approval overcomes any of it."""
    key = cleared.key
    status = run.plan.say_status(request.status)
    if _line_changed(run, cleared):
        facility = run.plan.say_scope(request.facility)
        message = f"{facility} has made another change since, so {status} cannot be restored."
        return [Objection(None, message)]
    expiry = cleared.episode.expiry
    if expiry and expiry.at <= run.now:
        message = f"{status} would have expired at {run.say(expiry.at)}, so it cannot be restored."
        return [Objection(expiry.rule, message)]
    ask = Ask(*key, request.role, None, undo=True)
    found = [rule.admit(run, ask) for rule in run.book.admit.get(key, ())]
    return [objection for objection in found if objection] or _room_taken(run, cleared)


def _line_changed(run: Run, cleared: Cleared) -> bool:
    """Whether the hospital has requested or held a status on this line since the clearing."""
    state = run.state
    facility, status = cleared.key
    for other in (status, *run.plan.line_mates[status]):
        key = facility, other
        pending = state.pending.get(key)
        past = state.past.get(key)
        later = state.cleared.get(key)
        if (
            key in state.episodes
            or (pending and pending.since >= cleared.time)
            or (past and past.ended and past.ended > cleared.time)
            or (later and later.episode.number > cleared.episode.number)
        ):
            return True
    return False


def _room_taken(run: Run, cleared: Cleared) -> list[Objection]:
    """Object if another hospital has taken the room. A sector that was already full is no bar."""
    episode = cleared.episode
    status = run.plan.say_status(episode.status)
    taken = f"Another hospital has since taken the room, so {status} cannot be restored."
    if episode.hold is None and not standing_hold(run, episode.key):
        for objection in run.lack_of_room(episode.key):
            rivals = {run.state.episodes[key].number for key in objection.rivals}
            if not rivals.issubset(cleared.in_effect):
                return [Objection(objection.rule, f"{taken} {objection.message}")]
    # Some rules admit one too many and then end it, which only a trial shows.
    for event in _trial(run, episode):
        ended = event.record if event.kind is Kind.ENDED else None
        if isinstance(ended, Episode) and ended.key == episode.key:
            return [Objection(event.rule, taken)]
    return []


def _trial(run: Run, episode: Episode) -> list[Event]:
    """Return what restoring an episode would do, without doing it."""
    trial = Run(run.plan, run.state.copy())
    trial.now = run.now
    _restore(trial, episode, [])
    return trial.events


def _turns_to_give_back(run: Run, cleared: Cleared) -> list[Episode]:
    """List the turns that the clearing cut short, in each rotation that must open someone again."""
    opening = {event.rule for event in _trial(run, cleared.episode) if event.kind is Kind.HELD}
    turns = []
    for before in cleared.on_turn:
        hold = before.hold
        current = run.state.episodes.get(before.key)
        if current is None or current.number != before.number or current.implied_by:
            continue
        unfinished = hold and hold.rule in opening and hold.until and hold.until > run.now
        if unfinished and current.honoured_since == cleared.time:
            turns.append(before)
    return turns


def _restore(run: Run, original: Episode, turns: list[Episode]) -> None:
    """Declare an episode again, and put these others back on the turns that they had."""
    episode = replace(original, restored=run.now)
    key = episode.key
    if run.plan.status[episode.status].outage:
        run.flag(key, FlagKind.OUTAGE)
    run.fresh.add(key)
    run.log(Kind.DECLARED, episode, episode.hold.rule if episode.hold else None)
    # A forced opening or a suspension may have begun or ended in the meantime.
    if episode.hold:
        run.wake(OPENINGS)
    elif hold := standing_hold(run, key):
        run.hold(episode, hold)
    for before in turns:
        if before.hold:
            run.hold(replace(run.state.episodes[before.key], place=before.place), before.hold)
    run.settle(observe=False)
    current = run.state.episodes.get(key)
    if current and _turn_is_over(run, current):
        run.resume(current)
    run.settle()


def _turn_is_over(run: Run, episode: Episode) -> bool:
    """Whether an episode is held for a turn that has passed, or whose rotation has ended."""
    hold = episode.hold
    if hold is None or hold.kind != "turn":
        return False
    rotating = any(condition.rule == hold.rule for condition in run.state.conditions.values())
    return not rotating or (hold.until is not None and hold.until <= run.now)
