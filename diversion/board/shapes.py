"""The board as JSON. These models are also its OpenAPI schema."""

from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from diversion.policy.plan import DistanceUnit
from diversion.policy.records import Answer
from regions.parts import FacilityKind, TraumaLevel

EdStateName = Literal["open", "diverting", "unconfirmed", "closed"]


class Shape(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True, defer_build=True)


class Detail(Shape):
    field: str
    label: str
    value: Answer


class Held(Shape):
    kind: Literal["turn", "suspended", "forced-open"]
    since: datetime
    until: datetime | None
    name: str
    """The word that the board shows in place of the status."""
    colour: str
    message: str


class DeclaredStatus(Shape):
    status: str
    honoured: bool
    """False while a rule keeps the hospital open."""
    since: datetime
    expires: datetime | None
    renewed: datetime
    rule: str | None
    """The rule that holds it, or that implies it."""
    held: Held | None
    implied: bool
    """It is in effect only because another status is."""
    expiring: bool
    """The warning ahead of its expiry or its update has been given."""
    update_due: datetime | None
    overdue: bool
    reason: str
    authorized_by: str
    details: list[Detail]
    advisement: str


class WaitingRequest(Shape):
    status: str
    since: datetime
    lapses: datetime
    rule: str | None


class FacilityFlag(Shape):
    kind: str
    """outage, closure-lapsed, confirm-closure, opened or forced-open."""
    status: str | None
    since: datetime
    until: datetime | None
    rule: str | None
    reason: str


class PlannedOutage(Shape):
    number: int
    status: str
    start: datetime
    end: datetime | None
    reason: str
    deferred: bool
    """Its start has come, but it waits until a person ends the closure on its line."""


class Ambulances(Shape):
    en_route: int = 0
    waiting: int = 0
    waiting_since: datetime | None = None
    """When the one that has waited longest arrived."""


class OffloadRow(Shape):
    number: int
    reference: str
    unit: str
    facility: str
    """It may be a neighbor, or a hospital that the plan no longer has."""
    facility_name: str
    stage: Literal["en-route", "arrived", "transferred", "in-service", "cancelled"]
    en_route: datetime | None
    arrived: datetime | None
    transferred: datetime | None
    in_service: datetime | None
    minutes: float | None
    """From arrival to the transfer of care. Null unless both are known and in order."""
    flag: str | None
    """never-cleared, time-missing, out-of-order, too-long or duplicate."""
    diverting: list[str]
    """The names of the statuses that the hospital had when the unit went en route to it."""
    reason: str
    eta: datetime | None = None
    """When the unit expects to arrive. Null if it has not said, or is no longer en route."""
    alert: str = ""
    """One of the region's `inbound_alerts`, or empty. It is health information: do not store it."""


class LadderStep(Shape):
    minutes: float
    message: str


class FacilityAvailability(Shape):
    state: EdStateName
    """`unconfirmed`: its closure expired, and it takes no patient until someone confirms."""
    shut_by: str | None
    """The most severe status in effect that turns away most or all patients."""
    out_of_service: list[str]
    """The capabilities that its statuses and its equipment outages close."""
    outages: list[str]
    """The statuses that report broken equipment, but are not in effect as diversions."""


class FacilityRow(Shape):
    slug: str
    name: str
    short_name: str
    kind: FacilityKind
    kind_name: str
    """What to call its kind on a screen, such as Sobering center."""
    is_ed: bool
    """Whether it is an emergency department. The other rows come last, and are in no sector."""
    own_patients: list[str]
    """The flags of the patients that it is for. Empty for an ED that is for everyone."""
    aliases: list[str]
    phone: str | None
    address: str | None
    trauma_level: TraumaLevel | None
    capabilities: list[str]
    latitude: float | None
    longitude: float | None
    confirmed: datetime | None
    """When the hospital, or dispatch for it, last set, cleared or confirmed a status."""
    open: bool
    """Whether it is an open ED: it is an ED, and its availability's state is `open`."""
    availability: FacilityAvailability
    statuses: list[DeclaredStatus]
    pending: list[WaitingRequest]
    flags: list[FacilityFlag]
    planned: list[PlannedOutage]
    ambulances: Ambulances


class SectorRow(Shape):
    slug: str
    name: str
    members: list[str]
    listed: list[str]
    specialty: str | None
    statuses: list[str]
    """The statuses under which a member does not cover this sector."""
    open: int
    """How many members cover it."""
    open_members: list[str]
    """The members that cover it: its open EDs or, with a specialty, those that are open for it."""
    shut_by: dict[str, str | None]
    """For each other member, the status that shuts it. Null if only an expired closure does."""


class StatusKey(Shape):
    slug: str
    name: str
    colour: str
    turns_away: Literal["nobody", "some", "most", "all"]
    line: str | None
    """Statuses on one line replace each other."""
    description: str
    closes: list[str] = []
    """The capabilities that are out of service under it."""


class LegendEntry(StatusKey):
    diverts_from: list[str]
    """The capabilities that it leaves in service, but whose patients it sends elsewhere."""


class RunningCondition(Shape):
    scope: str
    """A sector's slug, or `region`."""
    condition: str
    until: datetime | None
    since: datetime
    name: str
    colour: str
    description: str
    rule: str | None
    reason: str


class StandingNotice(Shape):
    kind: str
    scope: str
    since: datetime
    message: str
    roles: list[str]
    groups: list[str]


class ForecastTurn(Shape):
    facility: str
    start: datetime
    end: datetime


class RotationRow(Shape):
    rule: str
    sector: str
    status: str
    running: bool
    on_turn: list[str]
    """Open now. The first is the first to divert again."""
    diverting: list[str]
    """The first is the next to open."""
    forecast: list[ForecastTurn]
    """Who is open when, over the next hours, if nobody renews, clears or asks."""


class EventRow(Shape):
    revision: int
    kind: str
    time: datetime
    """When it took effect."""
    recorded: datetime
    scope: str | None
    """A facility's or a sector's slug, or `region`."""
    status: str | None
    rule: str | None
    actor: str | None
    """Whose request led to it. Null for what the passing of time did."""
    role: str | None
    on_behalf_of: str | None
    plan_version: int
    message: str


class FullEvent(EventRow):
    record: dict[str, Any] | None
    """The episode, condition, flag or the like, as the event left it. Its times are in UTC."""


class Named(Shape):
    slug: str
    name: str


class PatientFlagKey(Named):
    description: str
    group: str | None


Fault = Literal["clock", "database"]


class UtcOffset(Shape):
    start: datetime
    end: datetime
    minutes: int
    """How far the region's clocks are ahead of UTC."""


class RegionHeading(Shape):
    slug: str
    name: str
    time_zone: str
    utc_offsets: list[UtcOffset]
    """The server's rules for that zone in the years around now. A client's own may differ."""
    open_name: str
    note: str
    plan_version: int
    distance_unit: DistanceUnit
    inbound_alerts: list[str]
    """The alerts that a crew may send ahead. Empty if the region allows none."""


class Allowance(Shape):
    rule: str
    description: str
    minutes_left: int
    """How long the status could last from now, without a break."""


class QueuedRequest(WaitingRequest):
    facility: str
    reason: str
    authorized_by: str
    details: list[Detail]
    obstacles: list[str]
    """What stands against it now. Empty if room has come up since it was made."""
    rivals: list[str]
    """Facilities that can be reopened to make room for it."""
    allowances: list[Allowance]


class StartableCondition(Shape):
    slug: str
    name: str
    colour: str
    description: str


class Powers(Shape):
    decides_requests: bool
    starts_conditions: list[StartableCondition]
    ends_conditions: list[str]
    """Conditions that it may end early, with a reason."""
    reserved_statuses: list[str]
    """Statuses that it may set, and hospitals may not."""
    force_open_minutes: int | None
    reorders: list[str]


class Restriction(Shape):
    """What would become of a complete new request by a hospital's own staff."""

    status: str
    facilities: list[str]
    outcome: Literal["refused", "pending"]
    message: str
    rule: str | None
    until: datetime | None
    """When time alone ends it. No new revision marks that, so drop it then."""


class Board(Shape):
    revision: int
    faults: list[Fault]
    """Empty unless the server's clock is in doubt, or its database cannot save changes."""
    region: RegionHeading
    legend: list[LegendEntry]
    capabilities: list[Named]
    sectors: list[SectorRow]
    facilities: list[FacilityRow]
    conditions: list[RunningCondition]
    notices: list[StandingNotice]
    rotations: list[RotationRow]
    offloads: list[OffloadRow]
    """The runs that are underway."""
    ladder: list[LadderStep]
    """What a crew is to do after waiting so long."""
    patient_flags: list[PatientFlagKey]
    recent: list[EventRow]
    """The latest changes of note, newest first."""
    restrictions: list[Restriction] = []
    """For a hospital and a status, the first entry whose `until` has not passed applies."""
    queue: list[QueuedRequest] = []
    """The requests that wait for approval, oldest first, as they stood at this revision."""
    powers: dict[str, Powers] = {}
    """What the plan lets a dispatcher, a duty officer and an admin do, by role."""
