"""The two plain answers that handlers give."""

from diversion.policy.admission import refuse
from diversion.policy.requests import Decision, Objection, Outcome, Request
from diversion.policy.run import Run
from diversion.policy.wording import explain


def refused(run: Run, request: Request, message: str, rule: str | None = None) -> Decision:
    subject = getattr(request, "facility", ""), getattr(request, "status", "")
    return refuse(run, subject, [Objection(rule, message)])


def accepted(run: Run, message: str, rule: str | None = None, start: int | None = None) -> Decision:
    """Settle what the handler has done, and add what that did to others, from an event on."""
    start = len(run.events) if start is None else start
    run.settle()
    return Decision(Outcome.ACCEPTED, rule, message + explain.effects(run, run.events[start:]))
