"""Bringing a running region under a new version of its plan."""

from datetime import datetime

from diversion.policy.deadlines import conclude, pass_time
from diversion.policy.engine import Progress
from diversion.policy.events import Kind
from diversion.policy.plan import Plan
from diversion.policy.records import REGION, Condition, Episode, FlagKind, Notice
from diversion.policy.rules.cap import Cap
from diversion.policy.rules.offload import OffloadTrigger
from diversion.policy.rules.rotation import Rotation
from diversion.policy.run import Run
from diversion.policy.state import State

SEVERITY = ("nobody", "some", "most", "all")


class PlanConflictError(ValueError):
    """The new plan cannot take over while things stand as they do."""


def adopt(old: Plan | None, new: Plan, state: State, now: datetime) -> Progress:
    """`state` must already be advanced to `now` under the old plan.

    What the new plan no longer has, ends. The rest carries on under the new timers and rules,
    except that a cap which only refuses or delays newcomers ends nothing.
    """
    if old:
        _protect_closures(old, new, state)
    run = Run(new, state.copy())
    run.now = max(run.now, now)
    run.log(Kind.PLAN_PUBLISHED)
    if old:
        _end_the_undefined(old, run)
    for notice in list(run.state.notices.values()):
        changed = notice.rule and (old and old.rule.get(notice.rule)) != new.rule.get(notice.rule)
        if changed or not _still_watched(new, notice):
            run.log(Kind.NOTICE_ENDED, notice, notice.rule)
    for condition in list(run.state.conditions.values()):
        if not _still_defined(new, condition):
            run.log(Kind.CONDITION_ENDED, condition, condition.rule)
    for episode in list(run.state.episodes.values()):
        _carry_over(run, episode)
    run.woken.update(range(len(run.book.steps)))
    conclude(run)
    pass_time(run, run.now)
    return Progress(run.state, run.events)


def _protect_closures(old: Plan, new: Plan, state: State) -> None:
    for facility, status in state.episodes:
        if not old.status[status].is_closure or facility not in new.statuses_at:
            continue
        if status not in new.status or not new.status[status].is_closure:
            lack = "does not have"
        elif status not in new.statuses_at[facility]:
            lack = "does not give it"
        else:
            continue
        raise PlanConflictError(
            f"{old.say_scope(facility)} is on {old.say_status(status)}, a closure that the new "
            f"plan {lack}. Keep that status, or publish once the hospital has cleared it."
        )


def _end_the_undefined(old: Plan, run: Run) -> None:
    plan, state = run.plan, run.state

    def gone(facility: str, status: str) -> bool:
        statuses = plan.statuses_at.get(facility)
        return statuses is None or bool(status and status not in statuses)

    for episode in list(state.episodes.values()):
        if gone(*episode.key):
            run.log(Kind.ENDED, episode)
            diverted = not episode.hold and old.status[episode.status].turns_away != "nobody"
            if diverted and episode.facility in plan.statuses_at:
                run.flag(episode.key, FlagKind.OPENED)
    for pending in list(state.pending.values()):
        if gone(*pending.key):
            run.log(Kind.WITHDRAWN, pending)
    for planned in list(state.planned.values()):
        if gone(planned.facility, planned.status):
            run.log(Kind.PLANNED_CANCELLED, planned)
    for flag in list(state.flags.values()):
        # These two ask something of the hospital, whatever became of the status.
        unanswered = flag.kind in (FlagKind.OPENED, FlagKind.CLOSURE_LAPSED)
        only_for_an_ed = flag.kind is FlagKind.FORCED_OPEN and flag.facility not in plan.departments
        if only_for_an_ed or gone(flag.facility, "" if unanswered else flag.status):
            run.log(Kind.UNFLAGGED, flag)
    for queue in list(state.queues.values()):
        if queue.facility not in plan.receiving_facilities:
            run.log(Kind.QUEUE_EMPTIED, queue)


def _still_watched(plan: Plan, notice: Notice) -> bool:
    """Whether a notice's rule still looks at its place. Only waiting units concern a non-ED."""
    if isinstance(plan.rule.get(notice.rule or ""), OffloadTrigger):
        return notice.scope in plan.receiving_facilities
    return notice.scope in plan.sector or notice.scope in plan.departments


def _still_defined(plan: Plan, condition: Condition) -> bool:
    if condition.scope == REGION:
        entry = plan.condition.get(condition.condition)
        return bool(entry and entry.set_by)
    rule = plan.rule.get(condition.rule or "")
    # Only a cap's condition has an end of its own.
    if not isinstance(rule, Cap if condition.until else Rotation):
        return False
    return (getattr(rule, "sector", None), getattr(rule, "condition", None)) == condition.key


def _carry_over(run: Run, episode: Episode) -> None:
    plan = run.plan

    def rank(other: Episode) -> tuple[int, int]:
        return SEVERITY.index(plan.status[other.status].turns_away), other.number

    mates = [run.state.episodes.get((episode.facility, s)) for s in plan.line_mates[episode.status]]
    if any(mate and rank(mate) > rank(episode) for mate in mates):
        run.log(Kind.REPLACED, episode)
    elif episode.hold and episode.hold.kind == "turn" and not _still_rotates(run, episode):
        run.resume(run.timed(episode))
    elif (timed := run.timed(episode)) != episode:
        run.log(Kind.ADJUSTED, timed)


def _still_rotates(run: Run, episode: Episode) -> bool:
    rule = run.plan.rule.get((episode.hold and episode.hold.rule) or "")
    return (
        isinstance(rule, Rotation)
        and episode.key in set(rule.governs(run.plan))
        and (rule.sector, rule.condition) in run.state.conditions
    )
