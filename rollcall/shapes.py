"""Roll calls, beds and incidents as JSON. These models are also their OpenAPI schema."""

from datetime import date, datetime
from typing import Literal

from diversion.board.shapes import EdStateName, EventRow, Named, Shape


class ScheduledCall(Shape):
    time: datetime
    host: str | None
    participants: list[str]
    """In calling order."""
    confirmed_by: list[str]
    augmented: bool
    """It asks for bed figures too."""


class ArrangementRow(Shape):
    number: int
    first_day: date
    last_day: date
    times: list[str]
    host: str | None
    augmented: bool
    description: str


class Step(Shape):
    step: Literal["first-call", "second-call", "last-call", "phone", "recap", "confirm", "close"]
    facility: str | None
    words: str


class EntryRow(Named):
    phone: str | None
    calls: int
    """Radio calls that got no answer."""
    phoned: bool
    note: str
    answered: datetime | None
    by: Literal["console", "radio", "phone"] | None
    statuses: list[str] | None
    """What it said that it was on. Empty is open; null is no answer, or only an acknowledgement."""
    answer: str
    beds: dict[str, int]
    has_beds: bool
    """It is a hospital, and so can report beds."""
    limited_to: list[str] | None
    """The statuses that it can hold, if it is no ED. Such a facility may also just acknowledge."""
    ed_state: EdStateName | None
    """How its answer left it on the board, whatever it asked for. Null if that is not recorded."""
    shut_by: str | None
    """The status that then turned away most or all patients."""


class CentreRow(Named):
    confirmed: datetime | None


class RollCallRow(Shape):
    number: int
    time: datetime
    title: str
    scheduled: bool
    augmented: bool
    host: Named | None
    state: Literal["open", "closed", "missed"]
    closes: datetime
    """When it will close by itself, or when it did close."""
    closed_by: str | None
    entries: list[EntryRow]
    recapped: bool
    recap: str
    centres: list[CentreRow]
    next: Step | None


class Unconfirmed(Named):
    """What a dispatch center has yet to confirm."""

    changes: list[EventRow]
    """Newest first, and at most 10."""
    more: bool


class Unavailable(Shape):
    """Why a hospital's capacity is left out of the totals."""

    reason: Literal["closed", "unconfirmed", "removed"]
    """`unconfirmed`: its closure expired, and nobody has confirmed its status."""
    label: str
    message: str


class BedFigure(Shape):
    count: int
    time: datetime
    stale: bool = False
    """Only if the plan gives the category an age, as a measure. It is then in no total."""


class BedTotal(Named):
    description: str
    shown_on_board: bool
    total: int | None
    """Of the hospitals that are not closed. Null if none of them has reported."""
    reporting: int
    """How many hospitals the total counts."""
    oldest: datetime | None


class BedRow(Named):
    figures: dict[str, BedFigure]
    """By category. One that is absent is not reported, which is not zero."""
    unavailable: Unavailable | None


class Beds(Shape):
    categories: list[BedTotal]
    facilities: list[BedRow]


class Patients(Shape):
    immediate: int
    delayed: int
    minor: int


class OfferRow(Named):
    phone: str | None
    kilometres: float | None
    """In a straight line from the incident."""
    miles: float | None
    """The same distance in miles."""
    asked: datetime
    answered: datetime | None
    can_take: Patients | None
    """In all, those already sent included. Null while awaiting its response."""
    sent: Patients
    left: Patients | None
    """Below zero if more were sent than it offered. Never above zero while it is unavailable."""
    unavailable: Unavailable | None
    """As it stands now or, in a closed incident, as it stood at the close."""


class TransportRow(Patients):
    number: int
    facility: str
    unit: str
    time: datetime


class IncidentRow(Shape):
    number: int
    title: str
    description: str
    drill: bool
    latitude: float | None
    longitude: float | None
    opened: datetime
    closed: datetime | None
    facilities: list[OfferRow]
    transports: list[TransportRow]
    can_take: Patients
    """Without the offers of hospitals that are unavailable."""
    sent: Patients
    """To any hospital, available or not."""
    left: Patients
    """One hospital's excess does not use up another's capacity."""
    silent: list[str]


class IncidentReview(IncidentRow):
    timeline: list[EventRow]


class ResponseRate(Named):
    called: int
    answered: int
    phoned: int
    percent: int


class Polls(Shape):
    roll_call: RollCallRow | None
    """The one that is open, or else the latest."""
    next_roll_call: ScheduledCall | None
    host: str | None
    """Who is host now, and may record the dispatch centers' confirmations."""
    unconfirmed: list[Unconfirmed]
    beds: Beds
    incidents: list[IncidentRow]
    """Those that are open."""
    closed_incidents: list[IncidentRow]
    """Those that closed in the hour to this revision, whose patients may still be en route."""
