"""Setting and clearing a status, now or ahead of time."""

from diversion.policy import admission
from diversion.policy.events import Kind
from diversion.policy.handlers.answers import accepted, refused
from diversion.policy.planned import begin_deferred
from diversion.policy.records import Episode, FlagKind, Planned
from diversion.policy.requests import (
    Ask,
    CancelPlanned,
    ClearStatus,
    Decision,
    PlanOutage,
    SetStatus,
)
from diversion.policy.run import Run

MOST_PLANNED = 50
FLAG_KINDS = tuple(FlagKind)


def set_status(run: Run, request: SetStatus) -> Decision:
    key = request.facility, request.status
    running = run.state.episodes.get(key) if request.keeps_end else None
    end = running.planned_end if running else None
    return admission.request_status(run, key, request.role, request.form, end=end)


def clear_status(run: Run, request: ClearStatus) -> Decision:
    key = request.facility, request.status
    episode = run.state.episodes.get(key)
    asked = key in run.state.pending
    if (episode or asked) and (found := admission.objections_to_clearing(run, key, request.role)):
        return admission.refuse(run, key, found)

    start = len(run.events)
    admission.withdraw(run, key)
    if episode:
        run.log(Kind.CLEARED, episode)
    run.unflag(key, *FLAG_KINDS)
    facility, status = run.plan.say_scope(key[0]), run.plan.say_status(key[1])
    if episode and run.plan.status[key[1]].is_closure:
        message = f"{facility} ends its closure{run.plan.status[key[1]].closure_note}."
    elif episode:
        message = f"{facility} comes off {status}."
    elif asked:
        message = f"{facility} withdraws its request for {status}."
    elif len(run.events) > start:
        message = f"{facility} confirms that {status} is over."
    else:
        message = f"{facility} is not on {status}, so nothing changes."
    # Before settling, so that a hospital which goes from one closure to the next is never open.
    cleared = len(run.events)
    begin_deferred(run)
    return accepted(run, message, start=cleared)


def plan_outage(run: Run, request: PlanOutage) -> Decision:
    key = request.facility, request.status
    status = run.plan.status[request.status]
    if not (status.outage or status.is_closure):
        return refused(run, request, f"{status.name} cannot be planned. Outages and closures can.")
    if request.start <= run.now:
        return refused(run, request, "The start is not in the future. Set the status now instead.")
    if request.end and request.end <= request.start:
        return refused(run, request, "The end must come after the start.")
    if sum(planned.facility == key[0] for planned in run.state.planned.values()) >= MOST_PLANNED:
        return refused(run, request, f"A hospital can plan at most {MOST_PLANNED} outages.")
    facility = run.plan.say_scope(key[0])
    if not run.plan.may_hold(*key):
        return refused(run, request, f"{status.name} is not allowed at {facility}.")
    # Caps and the like are judged at the start. Only the role and the form can be judged now.
    ask = Ask(*key, request.role, request.form)
    judged = [rule.admit(run, ask) for rule in run.book.admit.get(key, ())]
    found = admission.objections_to_clearing(run, key, request.role)
    found += [objection for objection in judged if objection and objection.missing]
    if found and not status.is_closure:
        return admission.refuse(run, key, found)

    form = request.form or admission.BLANK
    number = run.state.counter + 1
    run.log(Kind.PLANNED, Planned(number, *key, request.start, request.end, request.role, form))
    end = f" until {run.say(request.end)}" if request.end else ""
    message = f"{facility} will request {status.name} at {run.say(request.start)}{end}."
    sample = Episode(number, *key, request.start, request.start, request.role, form, number)
    expiry = run.timed(sample).expiry
    if expiry and (request.end is None or expiry.at < request.end):
        message += f" Unless it is renewed, it expires at {run.say(expiry.at)}."
    return accepted(run, message)


def cancel_planned(run: Run, request: CancelPlanned) -> Decision:
    planned = run.state.planned.get(request.number)
    if planned is None or planned.facility != request.facility:
        return refused(run, request, "No such outage is planned. It may have begun already.")
    key = planned.facility, planned.status
    if found := admission.objections_to_clearing(run, key, request.role):
        return admission.refuse(run, key, found)
    run.log(Kind.PLANNED_CANCELLED, planned)
    status = run.plan.say_status(planned.status)
    return accepted(run, f"{status}, planned for {run.say(planned.start)}, is canceled.")
