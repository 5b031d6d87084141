"""Things that hospitals and crews tell the board, which no rule can refuse."""

from diversion.policy.events import Kind
from diversion.policy.handlers.answers import accepted, refused
from diversion.policy.planned import begin_deferred
from diversion.policy.records import Flag, FlagKind, Queue, Report
from diversion.policy.requests import (
    Acknowledge,
    Confirm,
    CopyReports,
    Decision,
    FileReports,
    UnitsWaiting,
)
from diversion.policy.run import Run
from diversion.policy.vocabulary import is_given


def _flags(run: Run, facility: str, *kinds: FlagKind) -> list[Flag]:
    return [f for f in run.state.flags.values() if f.facility == facility and f.kind in kinds]


def acknowledge(run: Run, request: Acknowledge) -> Decision:
    alarms = _flags(run, request.facility, FlagKind.OPENED)
    for alarm in alarms:
        run.log(Kind.ACKNOWLEDGED, alarm, alarm.rule)
    name = run.plan.say_scope(request.facility)
    if not alarms:
        return accepted(run, f"{name} has nothing to acknowledge.")
    return accepted(run, f"{name} acknowledges that it was forced open.")


def confirm(run: Run, request: Confirm) -> Decision:
    lapsed = _flags(run, request.facility, FlagKind.CLOSURE_LAPSED)
    run.log(Kind.CONFIRMED, subject=(request.facility, ""))
    for flag in _flags(run, request.facility, FlagKind.CLOSURE_LAPSED, FlagKind.CONFIRM_CLOSURE):
        run.log(Kind.UNFLAGGED, flag)
    start = len(run.events)
    begin_deferred(run)
    name = run.plan.say_scope(request.facility)
    fact = "its expired closure is over" if lapsed else "the board is correct"
    return accepted(run, f"{name} confirms that {fact}.", start=start)


def file_reports(run: Run, request: FileReports) -> Decision:
    answers = {field: value for field, value in request.answers.items() if is_given(value)}
    if not answers:
        return refused(run, request, "There is nothing to report. Give at least one answer.")
    if unknown := [field for field in answers if field not in run.book.report_fields]:
        return refused(run, request, f'This plan keeps no report of "{unknown[0]}".')
    for field, value in answers.items():
        run.log(Kind.REPORTED, Report(request.facility, field, value, run.now))
    return accepted(run, f"The report of {run.plan.say_scope(request.facility)} is recorded.")


def copy_reports(run: Run, request: CopyReports) -> Decision:
    for report in request.reports:
        if report.field in run.book.report_fields:
            run.log(Kind.REPORTED, report)
    return accepted(run, f"The report of {run.plan.say_scope(request.facility)} is recorded.")


def units_waiting(run: Run, request: UnitsWaiting) -> Decision:
    queue = Queue(request.facility, tuple(sorted(request.arrivals)))
    known, start = run.state.queues.get(request.facility), len(run.events)
    if queue.arrivals and queue != known:
        run.log(Kind.QUEUE_CHANGED, queue)
    elif known and not queue.arrivals:
        run.log(Kind.QUEUE_EMPTIED, known)
    name = run.plan.say_scope(request.facility)
    return accepted(run, f"Ambulances now waiting at {name}: {len(queue.arrivals)}.", start=start)
