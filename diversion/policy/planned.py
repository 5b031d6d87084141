"""Starting planned outages. One that would replace a closure waits until a person ends that."""

from msgspec.structs import replace

from diversion.policy.admission import request_status
from diversion.policy.closures import closure_in_the_way
from diversion.policy.events import Kind
from diversion.policy.records import FlagKind, Planned
from diversion.policy.run import Run


def handle_deadline(run: Run, planned: Planned) -> None:
    """Start or defer an outage whose start has come, or drop a deferred one whose end has."""
    key = planned.facility, planned.status
    if planned.deferred:
        run.log(Kind.PLANNED_CANCELLED, planned)
    elif closure_in_the_way(run, key):
        run.log(Kind.PLANNED, replace(planned, deferred=True))
        if run.plan.status[planned.status].outage:
            run.flag(key, FlagKind.OUTAGE)
    else:
        _begin(run, planned)


def begin_deferred(run: Run) -> None:
    """Start the deferred outages that no closure holds up any longer."""
    for number in sorted(run.state.planned):
        planned = run.state.planned[number]
        if planned.deferred and not closure_in_the_way(run, (planned.facility, planned.status)):
            _begin(run, planned)


def _begin(run: Run, planned: Planned) -> None:
    run.log(Kind.PLANNED_BEGAN, planned)
    key = planned.facility, planned.status
    request_status(
        run, key, planned.role, planned.form, checked=True, end=planned.end, automatic=True
    )
