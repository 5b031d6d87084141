"""What happens when time passes and nobody asks for anything."""

from collections.abc import Collection
from datetime import datetime

from msgspec.structs import replace

from diversion.policy.admission import request_status
from diversion.policy.events import Kind
from diversion.policy.planned import begin_deferred, handle_deadline
from diversion.policy.records import (
    Condition,
    Episode,
    Flag,
    FlagKind,
    Pending,
    Planned,
    Timed,
    Timer,
)
from diversion.policy.rules.base import QUEUES
from diversion.policy.run import Run


def next_deadline(run: Run) -> datetime | None:
    times: Collection[datetime] = run.state.deadlines.values()
    if run.state.queues:
        times = [*times, *(time for rule in run.plan.rules if (time := rule.deadline(run)))]
    return min(times) if times else None


def pass_time(run: Run, until: datetime) -> None:
    """Handle each deadline up to and including `until`, dated when it fell due."""
    state = run.state
    while (deadline := state.next_deadline) is not None and deadline <= until:
        # A new plan can bring a deadline that is already past. It takes effect now.
        if deadline > run.now:
            run.now = deadline
        due = state.due(run.now)
        for phase in (_end_spans, _end_turns, _begin_planned):
            phase(run, due)
            if run.woken:
                run.settle(observe=False)
        if state.queues:
            run.wake(QUEUES)
        conclude(run)
    if until > run.now:
        run.now = until


def conclude(run: Run) -> None:
    """Finish the instant: make the requests that rules have asked for, and look ahead."""
    if run.state.planned:
        begin_deferred(run)
    if not run.follow_ups and (run.woken or run.fresh):
        run.settle()
    while run.follow_ups:
        ask = run.follow_ups.pop(0)
        request_status(run, (ask.facility, ask.status), ask.role, None, automatic=True)
        run.settle()
    run.state.next_deadline = next_deadline(run)


def _end_spans(run: Run, due: list[Timed]) -> None:
    for record in due:
        if type(record) is Episode:
            _ring(run, record)
        elif type(record) is Pending:
            run.log(Kind.LAPSED, record, record.rule)
        elif type(record) is Condition:
            run.log(Kind.CONDITION_ENDED, record, record.rule)
        elif type(record) is Flag:
            run.log(Kind.UNFLAGGED, record, record.rule)


def _ring(run: Run, episode: Episode) -> None:
    expiry = episode.expiry
    if expiry and expiry.at <= run.now:
        _expire(run, episode, expiry)
        return
    for position, timer in enumerate(episode.timers):
        if (timer.late_at or timer.at) <= run.now and timer.stage != "missed":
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


def _end_turns(run: Run, due: list[Timed]) -> None:
    over = []
    for record in due:
        # Settling may have ended or resumed it since.
        episode = run.state.episodes.get(record.key) if type(record) is Episode else None
        hold = episode.hold if episode else None
        if episode and hold and hold.kind == "turn" and hold.until and hold.until <= run.now:
            over.append((hold.since, episode.place, episode.key))
    for *_, key in sorted(over):
        run.resume(run.state.episodes[key])


def _begin_planned(run: Run, due: list[Timed]) -> None:
    for planned in due:
        if type(planned) is Planned:
            handle_deadline(run, planned)
