"""Destination advice for a region as it stands. Nothing of the question is stored."""

from collections.abc import Set
from typing import Literal

from diversion.actions.timekeeping import Standing
from diversion.board import shapes
from diversion.board.neighbours import neighbours_of
from diversion.policy.advice.deciding import advise
from diversion.policy.advice.places import Abroad, Candidate, Whereabouts, candidates

MOST_ALTERNATIVES = 4
CAUTION = "This is advice from the region's policy. Medical direction decides."


class Hospital(shapes.Named):
    neighbour: bool
    kilometres: float | None
    """In a straight line."""
    minutes: float | None
    """As the caller gave them."""


class PassedOver(shapes.Shape):
    facility: str
    reason: str


class DestinationAdvice(shapes.Shape):
    destination: str | None
    """Null where a person must choose, or there is nowhere to go."""
    reasons: list[str]
    alternatives: list[str]
    """Others that suit the patient and do not divert them, nearest first."""
    instructions: list[str]
    """What the crew must do."""
    passed_over: list[PassedOver]
    rules: list[str]
    """The slugs of the advice rules that played a part."""
    hospitals: dict[str, Hospital]
    """Every hospital named above."""
    unranked: list[str]
    """Hospitals with no position in the plan, whose distance could not be judged."""
    ranked_by: Literal["caller", "travel-time", "straight-line"]
    revision: int
    caution: str


def _abroad(standing: Standing) -> dict[str, Abroad]:
    found = {}
    for row in neighbours_of(standing.version.plan):
        names = {
            whom: [s.name for s in row.statuses if s.turns_away == whom]
            for whom in ("all", "most", "some")
        }
        if row.open is not None or row.closure_lapsed:
            found[row.slug] = Abroad(
                row.closure_lapsed or bool(names["all"]), names["most"], names["some"]
            )
    return found


def _hospital(place: Candidate) -> Hospital:
    distance = None if place.kilometres is None else round(place.kilometres, 1)
    return Hospital(
        slug=place.slug,
        name=place.name,
        neighbour=place.neighbour,
        kilometres=distance,
        minutes=place.minutes,
    )


def destination_advice(
    standing: Standing, flags: Set[str], where: Whereabouts
) -> DestinationAdvice:
    plan = standing.version.plan
    places = candidates(plan, standing.state, where, _abroad(standing))
    advice = advise(plan, places, flags)
    alternatives, ordered = advice.alternatives[:MOST_ALTERNATIVES], where.nearest or where.minutes
    unranked = [p for p in places if not (ordered or p.listed or p.neighbour)]
    named = [
        advice.destination,
        *alternatives,
        *unranked,
        *(place for place, _ in advice.passed_over),
    ]
    return DestinationAdvice(
        destination=advice.destination.slug if advice.destination else None,
        reasons=advice.reasons,
        alternatives=[place.slug for place in alternatives],
        instructions=advice.instructions,
        passed_over=[
            PassedOver(facility=place.slug, reason=why) for place, why in advice.passed_over
        ],
        rules=advice.rules,
        hospitals={place.slug: _hospital(place) for place in named if place},
        unranked=[place.slug for place in unranked],
        ranked_by="caller"
        if where.nearest
        else "travel-time"
        if where.minutes
        else "straight-line",
        revision=standing.revision,
        caution=CAUTION,
    )
