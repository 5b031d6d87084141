"""The demo's made-up announcements."""

from datetime import timedelta
from typing import Any, NamedTuple

from diversion.policy.plan import Plan
from rollcall.announcements.attachments import inspect_upload

DETOUR = b"""Downtown detour for ambulances (made up for the demo)

Northbound: leave at Mill Street, and take Canal Street to the second light.
Southbound: use the bus lane. Police will wave units through.
Allow 6 more minutes. Questions: the traffic desk, 555-0142.
"""


class Script(NamedTuple):
    title: str
    text: str
    regions: tuple[str, ...]
    """Where it is posted. They are spread out, so that no board has more than two banners."""
    age: timedelta
    """How long before the demo opens it was posted."""
    length: timedelta
    terms: dict[str, Any]
    """What else it is posted with."""
    first_hour: int | None = None
    """The hour of the next day at which it starts, if not at once."""


SCRIPTS = (
    Script(
        "Downtown bridge closed for repairs",
        "Expect longer transports. The detour is attached.",
        regions=("rhode-island", "alameda", "central-arizona-2003"),
        age=timedelta(hours=6, minutes=12),
        length=timedelta(days=2),
        terms={"attachment": inspect_upload("Detour.txt", DETOUR)},
    ),
    Script(
        "Blood shortage: report your O-negative units",
        "The blood center is low on O-negative. Report what you have on hand.",
        regions=("rhode-island", "central-arizona", "san-francisco"),
        age=timedelta(minutes=28),
        length=timedelta(hours=8),
        terms={"needs_acknowledgment": True, "takes_replies": True, "measures": ["o-negative"]},
    ),
    Script(
        "Chemical spill exercise",
        "Check your decon room and report whether it is ready. No patients are coming.",
        regions=("prince-georges", "alameda"),
        age=timedelta(minutes=24),
        length=timedelta(hours=3),
        terms={"drill": True, "needs_acknowledgment": True, "measures": ["decon"]},
    ),
    Script(
        "Evacuation exercise",
        "Find your evacuation plan, then acknowledge. Move no patients.",
        regions=("rhode-island", "bucks"),
        age=timedelta(hours=13),
        length=timedelta(hours=1),
        terms={"drill": True, "needs_acknowledgment": True, "takes_replies": True},
    ),
    Script(
        "Weekly radio check",
        "Dispatch will call each ED on the hospital channel.",
        regions=("rhode-island", "bucks", "central-arizona", "prince-georges", "san-francisco"),
        age=timedelta(hours=3),
        length=timedelta(minutes=30),
        terms={"repeat": "weekly"},
        first_hour=10,
    ),
)


def scripts_for(plan: Plan) -> list[Script]:
    """List a region's announcements, without any that asks for a measure that its plan lacks."""
    return [
        script
        for script in SCRIPTS
        if plan.slug in script.regions
        and plan.measure.keys() >= {*script.terms.get("measures", ())}
    ]
