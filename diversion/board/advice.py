"""Destination advice for a region as it stands. Nothing of the question is stored."""

from collections.abc import Set
from typing import Literal

from diversion.actions.timekeeping import Standing
from diversion.board import shapes
from diversion.board.neighbours import Neighbour, neighbours_of
from diversion.policy.advice.deciding import advise
from diversion.policy.advice.places import Abroad, Candidate, Whereabouts, candidates
from diversion.policy.availability import CLOSED_STATES, EdState
from diversion.policy.plan import Plan
from regions.distances import to_miles

MOST_ALTERNATIVES = 4
CAUTION = "This is advice from the region's policy. Medical direction decides."


class Hospital(shapes.Named):
    neighbour: bool
    is_ed: bool
    kilometres: float | None
    """In a straight line."""
    miles: float | None
    """The same distance in miles."""
    minutes: float | None
    """As the caller gave them, or else estimated from the distance."""
    estimated: bool
    """The minutes are an estimate."""
    statuses: list[str]
    """The names of its statuses in effect, and of its outages."""


class PassedOver(shapes.Shape):
    facility: str
    reason: str


class DestinationAdvice(shapes.Shape):
    destination: str | None
    """Null where a person must choose, or every emergency department is closed."""
    reasons: list[str]
    alternatives: list[str]
    """Others that suit the patient and do not divert them. EDs are listed nearest first."""
    instructions: list[str]
    """What the crew must do."""
    call_medical_control: bool
    """The answer is a compromise or a long trip, or there is nowhere to go."""
    passed_over: list[PassedOver]
    rules: list[str]
    """The slugs of the advice rules that played a part."""
    hospitals: dict[str, Hospital]
    """Every hospital named above."""
    unranked: list[str]
    """Hospitals with no location on file, whose distance could not be judged."""
    ranked_by: Literal["caller", "travel-time", "straight-line"]
    travel: Literal["given", "road", "estimate"]
    """Where the destination's minutes came from."""
    revision: int
    caution: str


def _abroad(row: Neighbour) -> Abroad:
    diverting, partly, others = [], [], []
    for status in row.statuses:
        if status.turns_away == "most" and row.state == EdState.DIVERTING:
            diverting.append(status.name)
        elif status.turns_away == "nobody":
            others.append(status.name)
        else:
            partly.append(status.name)
    closed = row.state in CLOSED_STATES
    return Abroad(closed, diverting, partly, others, frozenset(row.out_of_service))


def _hospital(plan: Plan, place: Candidate) -> Hospital:
    minutes = place.trip.minutes
    if minutes is not None and place.trip.estimated:
        minutes = round(minutes)
    return Hospital(
        slug=place.slug,
        name=place.name,
        neighbour=place.neighbour,
        is_ed=place.is_ed,
        kilometres=None if place.kilometres is None else round(place.kilometres, 1),
        miles=None if place.kilometres is None else round(to_miles(place.kilometres), 1),
        minutes=minutes,
        estimated=place.trip.estimated,
        statuses=place.status_names(plan),
    )


def _ranked_by(where: Whereabouts) -> Literal["caller", "travel-time", "straight-line"]:
    if where.nearest:
        return "caller"
    return "travel-time" if where.minutes else "straight-line"


def _travel_source(
    destination: Candidate | None, where: Whereabouts
) -> Literal["given", "estimate"]:
    given = destination.slug in where.minutes if destination else bool(where.minutes)
    return "given" if given else "estimate"


def destination_advice(
    standing: Standing, flags: Set[str], where: Whereabouts
) -> DestinationAdvice:
    plan = standing.version.plan
    abroad = {row.slug: _abroad(row) for row in neighbours_of(plan) if row.state}
    places = candidates(plan, standing.state, where, abroad)
    advice = advise(plan, places, flags)
    alternatives, ordered = advice.alternatives[:MOST_ALTERNATIVES], where.nearest or where.minutes
    unranked = [p for p in places if p.is_ed and not (ordered or p.listed or p.neighbour)]
    named = [
        advice.destination,
        advice.nearer,
        *alternatives,
        *unranked,
        *(place for place, _ in advice.passed_over),
    ]
    return DestinationAdvice(
        destination=advice.destination.slug if advice.destination else None,
        reasons=advice.reasons,
        alternatives=[place.slug for place in alternatives],
        instructions=advice.instructions,
        call_medical_control=advice.call_medical_control,
        passed_over=[
            PassedOver(facility=place.slug, reason=why) for place, why in advice.passed_over
        ],
        rules=advice.rules,
        hospitals={place.slug: _hospital(plan, place) for place in named if place},
        unranked=[place.slug for place in unranked],
        ranked_by=_ranked_by(where),
        travel=_travel_source(advice.destination, where),
        revision=standing.revision,
        caution=CAUTION,
    )
