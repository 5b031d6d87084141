"""What a plan says of roll calls and bed reports."""

import re
from datetime import time, timedelta
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, PlainSerializer, WithJsonSchema

from diversion.policy.values import Length
from diversion.policy.vocabulary import LARGEST_ANSWER
from regions.parts import DISTINCT, FacilityRef, FacilityRefs, Name, Part, Slug, Text

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
Month = Literal["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_CLOCK = r"^([01]?\d|2[0-3]):([0-5]\d)$"


def _parse_clock(given: object) -> time:
    if not (match := re.match(_CLOCK, str(given).strip())):
        raise ValueError(f'"{given}" is not a time of day. Write it like 08:00 or 16:30.')
    return time(int(match[1]), int(match[2]))


ClockTime = Annotated[
    time,
    BeforeValidator(_parse_clock),
    PlainSerializer(lambda clock: f"{clock:%H:%M}", return_type=str),
    WithJsonSchema({"type": "string", "pattern": _CLOCK}),
]


ClockTimes = Annotated[tuple[ClockTime, ...], DISTINCT]


class RollCalls(Part):
    times: ClockTimes = ()
    """Every day, on the region's clock, such as 08:00."""
    open_for: Length = timedelta(hours=1)
    """A roll call that its host has not closed by then closes by itself."""
    confirmed_by: FacilityRefs = ()
    """The dispatch centers that confirm each recap, and each change in between."""


class Participant(Part):
    """One facility's part in roll calls. They are called in the order of this list."""

    slug: FacilityRef
    times: ClockTimes = ()
    """The roll calls that it answers. With none, all."""
    weekdays: Annotated[tuple[Weekday, ...], DISTINCT] = ()
    """With none, every day."""
    hosts_in: Annotated[tuple[Month, ...], DISTINCT] = ()
    """The months in which it conducts the roll calls."""


HaveBedType = Literal[
    "AdultICU",
    "AdultPsychiatric",
    "Burn",
    "EmergencyDepartment",
    "MedicalSurgical",
    "NegativeFlowIsolation",
    "NeonatalICU",
    "NurseryBeds",
    "OperatingRooms",
    "OtherIsolation",
    "PediatricICU",
    "PediatricPsychiatric",
    "Pediatrics",
    "RehabLongTermCare",
]


class BedCategory(Part):
    slug: Slug
    name: Name
    description: Text = ""
    """What is to be counted."""
    plausible: int = Field(100, ge=0, le=LARGEST_ANSWER)
    """A higher figure must be confirmed before it is saved."""
    shown_on_board: bool = False
    have_type: HaveBedType | None = None
    """If it counts free beds: their type in the EDXL-HAVE feed."""
    eds_only: bool = False
    """Whether a hospital with no emergency department is not asked for it."""
