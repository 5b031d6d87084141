"""The things that are true of a region at one time. All times are in UTC.

These are stored as JSON, in states and in events. Fields may be added, with a default;
none may be renamed or removed without a migration.

They are final so that busy code can test `type(record) is Episode`, which on msgspec's classes
is several times faster than `isinstance`.
"""

from datetime import datetime
from enum import StrEnum
from typing import ClassVar, Literal, final

from msgspec import Struct

from regions.roles import Role

Answer = bool | int | str
Key = tuple[str, str]
"""A facility and a status."""
REGION = "region"
"""The scope of what concerns the whole region."""


class Value(Struct, frozen=True, omit_defaults=True):
    pass


class Form(Value, frozen=True):
    reason: str = ""
    authorized_by: str = ""
    answers: dict[str, Answer] = {}


class Timer(Value, frozen=True):
    kind: Literal["limit", "update", "budget", "planned"]
    rule: str | None
    at: datetime
    ends: bool = True
    """Whether the episode ends at that time, or is only flagged."""
    warn_at: datetime | None = None
    stage: Literal["running", "warned", "missed"] = "running"
    late_at: datetime | None = None
    """When it counts as missed, if that is later than `at`: the end of a roll call."""


class Hold(Value, frozen=True):
    """Why a declared status is not honoured."""

    kind: Literal["turn", "suspended", "forced-open"]
    rule: str | None
    since: datetime
    until: datetime | None = None


@final
class Episode(Value, frozen=True, tag="episode"):
    table: ClassVar[str] = "episodes"
    number: int
    facility: str
    status: str
    since: datetime
    renewed: datetime
    role: Role
    form: Form
    place: int
    """Its ticket in any rotation's queue. The lowest is opened first."""
    honoured_since: datetime | None = None
    hold: Hold | None = None
    timers: tuple[Timer, ...] = ()
    waived: tuple[str, ...] = ()
    """The rules that an approval set aside for it."""
    granted_until: datetime | None = None
    """The end of a period approved beyond a budget."""
    planned_end: datetime | None = None
    declared: bool = True
    """False if it exists only because another status implies it."""
    implied_by: str | None = None
    restored: datetime | None = None
    """When its clearing was last undone. An undo is a `declared` event with this set."""

    @property
    def key(self) -> Key:
        return self.facility, self.status

    @property
    def deadline(self) -> datetime | None:
        first = self.hold.until if self.hold else None
        for timer in self.timers:
            if timer.stage != "missed":
                warns = timer.warn_at if timer.stage == "running" else None
                due = warns or timer.late_at or timer.at
                if first is None or due < first:
                    first = due
        return first

    @property
    def expiry(self) -> Timer | None:
        first = None
        for timer in self.timers:
            if timer.ends and (first is None or timer.at < first.at):
                first = timer
        return first

    @property
    def update(self) -> Timer | None:
        first = None
        for timer in self.timers:
            if timer.kind == "update" and (first is None or timer.at < first.at):
                first = timer
        return first


@final
class Pending(Value, frozen=True, tag="pending"):
    table: ClassVar[str] = "pending"
    facility: str
    status: str
    since: datetime
    lapses: datetime
    role: Role
    form: Form
    rule: str | None
    planned_end: datetime | None = None

    @property
    def key(self) -> Key:
        return self.facility, self.status

    @property
    def deadline(self) -> datetime:
        return self.lapses


@final
class Condition(Value, frozen=True, tag="condition"):
    table: ClassVar[str] = "conditions"
    scope: str
    condition: str
    since: datetime
    until: datetime | None = None
    rule: str | None = None
    reason: str = ""

    @property
    def key(self) -> tuple[str, str]:
        return self.scope, self.condition

    @property
    def deadline(self) -> datetime | None:
        return self.until


class FlagKind(StrEnum):
    OUTAGE = "outage"
    CLOSURE_LAPSED = "closure-lapsed"
    CONFIRM_CLOSURE = "confirm-closure"
    OPENED = "opened"
    FORCED_OPEN = "forced-open"


@final
class Flag(Value, frozen=True, tag="flag"):
    """Something that dispatch must know about a facility, beside its statuses."""

    table: ClassVar[str] = "flags"
    facility: str
    kind: FlagKind
    status: str
    """Empty for a forced opening, which concerns every status."""
    since: datetime
    rule: str | None = None
    until: datetime | None = None
    reason: str = ""

    @property
    def key(self) -> tuple[str, FlagKind, str]:
        return self.facility, self.kind, self.status

    @property
    def deadline(self) -> datetime | None:
        return self.until


@final
class Notice(Value, frozen=True, tag="notice"):
    """It stands while its cause lasts, so that it is raised only once."""

    table: ClassVar[str] = "notices"
    kind: str
    scope: str
    since: datetime
    message: str
    rule: str | None = None
    roles: tuple[Role, ...] = ()
    groups: tuple[str, ...] = ()
    facilities: tuple[str, ...] = ()
    """The hospitals that a threshold counted when the message was written."""
    unconfirmed: bool = False
    """It stands only because a closure lapsed and is not confirmed."""

    @property
    def key(self) -> tuple[str, str]:
        return self.kind, self.scope


@final
class Planned(Value, frozen=True, tag="planned"):
    table: ClassVar[str] = "planned"
    number: int
    facility: str
    status: str
    start: datetime
    end: datetime | None
    role: Role
    form: Form
    deferred: bool = False
    """Its start has come, but it waits for a person to end a closure on its line."""

    @property
    def key(self) -> int:
        return self.number

    @property
    def deadline(self) -> datetime | None:
        return self.end if self.deferred else self.start


@final
class Report(Value, frozen=True, tag="report"):
    table: ClassVar[str] = "reports"
    facility: str
    field: str
    value: Answer
    time: datetime

    @property
    def key(self) -> tuple[str, str]:
        return self.facility, self.field


@final
class Queue(Value, frozen=True, tag="queue"):
    """When each ambulance that is waiting to offload at a facility arrived, oldest first."""

    table: ClassVar[str] = "queues"
    facility: str
    arrivals: tuple[datetime, ...]

    @property
    def key(self) -> str:
        return self.facility


@final
class Past(Value, frozen=True, tag="past"):
    """What rules need to remember of a facility's earlier episodes of one status."""

    table: ClassVar[str] = "past"
    facility: str
    status: str
    ended: datetime | None = None
    place: int = 0
    spans: tuple[tuple[datetime, datetime], ...] = ()
    """Honoured time, kept only under a budget."""

    @property
    def key(self) -> Key:
        return self.facility, self.status


@final
class Cleared(Value, frozen=True, tag="cleared"):
    """An episode that a person has just cleared, kept for as long as that can be undone."""

    table: ClassVar[str] = "cleared"
    episode: Episode
    time: datetime
    past: Past | None
    """What the rules remembered before the clearing."""
    in_effect: tuple[int, ...]
    """The numbers of the episodes that were then in effect in their own right."""
    on_turn: tuple[Episode, ...]
    """The episodes that a rotation then held, whose turns the clearing may have cut short."""

    @property
    def key(self) -> Key:
        return self.episode.key


@final
class Duty(Value, frozen=True, tag="duty"):
    """A form owed. No decision depends on it, so it is logged but is no part of the state."""

    title: str
    scope: str
    due: datetime | None
    fields: tuple[str, ...] = ()
    episode: int | None = None
    condition: str | None = None
    offload: int | None = None
    follows: int | None = None
    """The number of the duty whose submission opened it."""


Timed = Episode | Pending | Condition | Flag | Planned
Record = Timed | Notice | Report | Queue | Past
