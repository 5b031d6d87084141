"""What happens when time passes and nobody asks for anything."""

from datetime import datetime

from msgspec.structs import replace

from diversion.policy.admission import request_status
from diversion.policy.events import Kind
from diversion.policy.records import Episode, FlagKind, Timer
from diversion.policy.rules.base import QUEUES
from diversion.policy.run import Run


def next_deadline(run: Run) -> datetime | None:
    state = run.state
    times = []
    for episode in state.episodes.values():
        for timer in episode.timers:
            if timer.stage == "running":
                times.append(timer.warn_at or timer.at)
            elif timer.stage == "warned":
                times.append(timer.at)
        if episode.hold and episode.hold.until:
            times.append(episode.hold.until)
    if state.pending:
        times += [pending.lapses for pending in state.pending.values()]
    if state.conditions:
        times += [condition.until for condition in state.conditions.values() if condition.until]
    if state.flags:
        times += [flag.until for flag in state.flags.values() if flag.until]
    if state.planned:
        times += [planned.start for planned in state.planned.values()]
    if state.queues:
        times += [time for rule in run.plan.rules if (time := rule.deadline(run))]
    return min(times) if times else None


def pass_time(run: Run, until: datetime) -> None:
    """Handle each deadline up to and including `until`, dated when it fell due."""
    state = run.state
    while state.next_deadline is not None and state.next_deadline <= until:
        # A new plan can bring a deadline that is already past. It takes effect now.
        run.now = max(run.now, state.next_deadline)
        _end_spans(run)
        run.settle(observe=False)
        _end_turns(run)
        run.settle(observe=False)
        _begin_planned(run)
        if state.queues:
            run.wake(QUEUES)
        conclude(run)
    run.now = max(run.now, until)


def conclude(run: Run) -> None:
    """Finish the instant: make the requests that rules have asked for, and look ahead."""
    if not run.follow_ups:
        run.settle()
    while run.follow_ups:
        ask = run.follow_ups.pop(0)
        if ask.status in run.plan.status and ask.facility in run.plan.scopes_of:
            request_status(run, (ask.facility, ask.status), ask.role, None)
        run.settle()
    run.state.next_deadline = next_deadline(run)


def _end_spans(run: Run) -> None:
    now, state = run.now, run.state
    for episode in list(state.episodes.values()):
        for timer in episode.timers:
            if (timer.warn_at or timer.at) <= now:
                _ring(run, episode)
                break
    for pending in list(state.pending.values()):
        if pending.lapses <= now:
            run.log(Kind.LAPSED, pending, pending.rule)
    for condition in list(state.conditions.values()):
        if condition.until and condition.until <= now:
            run.log(Kind.CONDITION_ENDED, condition, condition.rule)
    for flag in list(state.flags.values()):
        if flag.until and flag.until <= now:
            run.log(Kind.UNFLAGGED, flag, flag.rule)


def _ring(run: Run, episode: Episode) -> None:
    expiry = episode.expiry
    if expiry and expiry.at <= run.now:
        _expire(run, episode, expiry)
        return
    for position, timer in enumerate(episode.timers):
        if timer.at <= run.now and timer.stage != "missed":
            kind, rung = Kind.OVERDUE, replace(timer, stage="missed")
        elif timer.warn_at and timer.warn_at <= run.now and timer.stage == "running":
            kind, rung = Kind.WARNED, replace(timer, stage="warned")
        else:
            continue
        timers = (*episode.timers[:position], rung, *episode.timers[position + 1 :])
        episode = replace(episode, timers=timers)
        run.log(kind, episode, timer.rule)


def _expire(run: Run, episode: Episode, expiry: Timer) -> None:
    run.log(Kind.EXPIRED, episode, expiry.rule)
    if run.plan.status[episode.status].is_closure:
        run.unflag(episode.key, FlagKind.CONFIRM_CLOSURE)
        run.flag(episode.key, FlagKind.CLOSURE_LAPSED, expiry.rule)
    # A plain limit ends when the hospital was told it would, unless a new plan cut it short.
    elif expiry.kind in ("update", "budget") or expiry.at < run.now:
        run.alarm(episode, expiry.rule)


def _end_turns(run: Run) -> None:
    over = [
        (hold.since, episode.place, episode.key)
        for episode in run.state.episodes.values()
        if (hold := episode.hold) and hold.kind == "turn" and hold.until and hold.until <= run.now
    ]
    for *_, key in sorted(over):
        run.resume(run.state.episodes[key])


def _begin_planned(run: Run) -> None:
    for planned in list(run.state.planned.values()):
        if planned.start <= run.now:
            run.log(Kind.PLANNED_BEGAN, planned)
            key = planned.facility, planned.status
            request_status(run, key, planned.role, planned.form, checked=True, end=planned.end)
