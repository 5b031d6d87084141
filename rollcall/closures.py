"""Which hospitals' room must not be counted, and why."""

from diversion.policy.availability import availability
from diversion.policy.plan import Plan
from diversion.policy.state import State
from diversion.policy.wording.narrate import LAPSED
from rollcall.shapes import Unavailable


def closure_of(plan: Plan, state: State, facility: str) -> Unavailable | None:
    """Say why a hospital takes no patient, or return None if it takes any."""
    available = availability(plan, state, facility)
    if not available.is_closed:
        return None
    name = plan.say_scope(facility)
    status = available.shut_by()
    if status and status.is_closure:
        message = f"{name} is closed{status.closure_note} and is not accepting patients."
        return Unavailable(reason="closed", label=status.name, message=message)
    message = f"{name}: closure expired, not confirmed. It is not accepting patients."
    return Unavailable(reason="unconfirmed", label=LAPSED, message=message)


def removal_of(name: str) -> Unavailable:
    """Say that the plan no longer has a hospital as an emergency department."""
    message = f"{name} is no longer in the plan as an emergency department."
    return Unavailable(reason="removed", label="No longer in the plan", message=message)
