"""What can be asked of the engine, and how it answers."""

from datetime import datetime, timedelta
from enum import StrEnum

from diversion.policy.records import Answer, Form, Report, Value
from regions.roles import Role


class Request(Value, frozen=True, tag=True):
    role: Role


class FacilityRequest(Request, frozen=True):
    facility: str


class StatusRequest(FacilityRequest, frozen=True):
    status: str


class SetStatus(StatusRequest, frozen=True):
    form: Form | None = None
    """None counts as a complete form."""
    keeps_end: bool = False
    """A renewal leaves a planned end standing."""


class ClearStatus(StatusRequest, frozen=True):
    pass


class UndoClear(StatusRequest, frozen=True):
    """Restore a status that a person has just cleared by mistake."""


class Approve(StatusRequest, frozen=True):
    reopen: tuple[str, ...] = ()
    """Facilities whose competing diversions end to make room."""
    reason: str = ""


class Deny(StatusRequest, frozen=True):
    reason: str = ""


class PlanOutage(StatusRequest, frozen=True):
    start: datetime
    end: datetime | None = None
    form: Form | None = None


class CancelPlanned(FacilityRequest, frozen=True):
    number: int


class Acknowledge(FacilityRequest, frozen=True):
    """The hospital knows that a rule has opened it."""


class Confirm(FacilityRequest, frozen=True):
    """The board shows the hospital's true status."""


class FileReports(FacilityRequest, frozen=True):
    answers: dict[str, Answer]


class CopyReports(FacilityRequest, frozen=True):
    """Take in reports that were made as measures, each with its own time. Blank withdraws one."""

    reports: tuple[Report, ...]


class UnitsWaiting(FacilityRequest, frozen=True):
    arrivals: tuple[datetime, ...]


class ForceOpen(FacilityRequest, frozen=True):
    length: timedelta
    reason: str


class EndForcedOpening(FacilityRequest, frozen=True):
    pass


class StartCondition(Request, frozen=True):
    condition: str
    reason: str = ""


class EndCondition(Request, frozen=True):
    condition: str
    scope: str | None = None
    """None ends it wherever it is in force."""
    reason: str | None = None
    """None counts as given."""


class Reorder(Request, frozen=True):
    rule: str
    order: tuple[str, ...]
    """Everyone in the rotation, in the order in which they open. The last ones divert now."""


class Outcome(StrEnum):
    ACCEPTED = "accepted"
    OVERRIDDEN = "overridden"
    PENDING = "pending"
    REFUSED = "refused"


class Decision(Value, frozen=True):
    outcome: Outcome
    rule: str | None
    message: str
    missing: tuple[str, ...] = ()
    """What the form lacks: `reason`, `authorized_by`, or the slugs of fields."""


class Ask(Value, frozen=True):
    """A request for a status, as rules judge it."""

    facility: str
    status: str
    role: Role
    form: Form | None
    renewal: bool = False
    undo: bool = False
    """It restores an episode that was just cleared, so it is no new one."""


class Objection(Value, frozen=True):
    rule: str | None
    message: str
    waivable: bool = False
    """Whether an approval overcomes it."""
    missing: tuple[str, ...] = ()
    rivals: tuple[tuple[str, str], ...] = ()
    """The episodes whose end would make room."""
    grant: timedelta | None = None
    until: datetime | None = None
    """When time alone ends it, if no event will mark that."""
    caption: str = ""
    """A shorter message for a button, which stays true until the next event or `until`."""
