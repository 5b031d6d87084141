"""What dispatchers and duty officers do to the region as a whole."""

from msgspec.structs import replace

from diversion.policy.availability import EdState
from diversion.policy.events import Kind
from diversion.policy.handlers.answers import accepted, refused
from diversion.policy.plan import Plan
from diversion.policy.records import REGION, Condition, Flag, FlagKind
from diversion.policy.requests import (
    Decision,
    EndCondition,
    EndForcedOpening,
    ForceOpen,
    Reorder,
    StartCondition,
)
from diversion.policy.rules.override import Override
from diversion.policy.rules.rotation import Rotation
from diversion.policy.run import Run
from diversion.policy.values import say_length, say_roles
from regions.roles import Role


def power_to_force_open(plan: Plan, role: Role) -> Override | None:
    rules = [rule for rule in plan.rules_of(Override) if rule.force_open and role in rule.roles]
    return max(rules, key=lambda rule: rule.force_open or 0, default=None)


def power_to_end(plan: Plan, role: Role, condition: str) -> Override | None:
    rules = plan.rules_of(Override)
    return next((r for r in rules if condition in r.end_conditions and role in r.roles), None)


def force_open(run: Run, request: ForceOpen) -> Decision:
    rule = power_to_force_open(run.plan, request.role)
    if rule is None or rule.force_open is None:
        message = f"This plan does not let the {request.role.label} force a hospital open."
        return refused(run, request, message)
    if not 0 < request.length.total_seconds() <= rule.force_open.total_seconds():
        message = f"A hospital can be forced open for at most {say_length(rule.force_open)}."
        return refused(run, request, message, rule.slug)
    if not request.reason:
        return refused(run, request, "Forcing a hospital open needs a reason.", rule.slug)
    name = run.plan.say_scope(request.facility)
    if not run.plan.facility[request.facility].is_ed:
        message = f"{name} is not an emergency department, and cannot be forced open."
        return refused(run, request, message, rule.slug)
    ed_state = run.availability(request.facility).state
    if ed_state is EdState.CLOSED:
        message = f"{name} is closed for physical danger, and cannot be forced open."
        return refused(run, request, message, rule.slug)
    if ed_state is EdState.UNCONFIRMED:
        message = f"{name} has not confirmed that its closure is over, and cannot be forced open."
        return refused(run, request, message, rule.slug)
    until = run.now + request.length
    flag = Flag(
        request.facility, FlagKind.FORCED_OPEN, "", run.now, rule.slug, until, request.reason
    )
    run.log(Kind.FLAGGED, flag, rule.slug, request.reason)
    return accepted(run, f"{name} is forced open until {run.say(until)}.", rule.slug)


def end_forced_opening(run: Run, request: EndForcedOpening) -> Decision:
    rule = power_to_force_open(run.plan, request.role)
    if rule is None:
        message = f"This plan does not let the {request.role.label} end a forced opening."
        return refused(run, request, message)
    run.unflag((request.facility, ""), FlagKind.FORCED_OPEN)
    name = run.plan.say_scope(request.facility)
    return accepted(run, f"{name} is no longer forced open.", rule.slug)


def start_condition(run: Run, request: StartCondition) -> Decision:
    entry = run.plan.condition.get(request.condition)
    if entry is None:
        return refused(run, request, f'This plan has no condition "{request.condition}".')
    if request.role not in entry.set_by:
        who = say_roles(entry.set_by) if entry.set_by else "a rule"
        return refused(run, request, f"Only {who} starts {entry.name}.")
    if (REGION, entry.slug) in run.state.conditions:
        return accepted(run, f"{entry.name} is already in effect, so nothing changes.")
    condition = Condition(REGION, entry.slug, run.now, reason=request.reason)
    run.log(Kind.CONDITION_STARTED, condition, note=request.reason)
    return accepted(run, f"{entry.name} starts in {run.plan.name}.")


def end_condition(run: Run, request: EndCondition) -> Decision:
    entry = run.plan.condition.get(request.condition)
    if entry is None:
        return refused(run, request, f'This plan has no condition "{request.condition}".')
    running = [
        condition
        for condition in run.state.conditions.values()
        if condition.condition == entry.slug and request.scope in (None, condition.scope)
    ]
    rule = None
    if request.role not in entry.set_by or any(condition.rule for condition in running):
        override = power_to_end(run.plan, request.role, entry.slug)
        if override is None:
            message = f"This plan does not let the {request.role.label} end {entry.name}."
            return refused(run, request, message)
        rule = override.slug
        if request.reason == "":
            return refused(run, request, f"Ending {entry.name} early needs a reason.", rule)
    if not running:
        return accepted(run, f"{entry.name} is not in effect, so nothing changes.")
    for condition in running:
        run.log(Kind.CONDITION_ENDED, condition, rule, request.reason or "")
    where = run.plan.say_facilities(condition.scope for condition in running)
    return accepted(run, f"{entry.name} ends in {where}.", rule)


def reorder(run: Run, request: Reorder) -> Decision:
    rule = run.plan.rule.get(request.rule)
    if not isinstance(rule, Rotation):
        return refused(run, request, f'This plan has no rotation "{request.rule}".')
    if request.role not in rule.reordered_by:
        message = f"This plan does not let the {request.role.label} reorder this rotation."
        return refused(run, request, message, rule.slug)
    on_turn, diverting, _ = rule.lineup(run.plan, run.state)
    queued = {episode.facility: episode for episode in on_turn + diverting}
    if sorted(request.order) != sorted(queued):
        members = run.plan.say_facilities(queued) or "nobody"
        message = f"The order must name each hospital in the rotation once. It now has {members}."
        return refused(run, request, message, rule.slug)
    for facility in request.order:
        moved = replace(queued[facility], place=run.state.counter + 1)
        run.log(Kind.REORDERED, moved, rule.slug)
    # Those chosen to divert leave their turns; settling then opens whoever is first in order.
    for facility in request.order[len(on_turn) :]:
        if queued[facility].hold:
            run.resume(run.state.episodes[facility, rule.status], keep_place=True)
    order = run.plan.say_facilities(request.order)
    return accepted(run, f"The order of opening is now {order}.", rule.slug)
