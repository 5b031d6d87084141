"""The hospitals that a patient might go to, as they stand, nearest first."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from diversion.policy.plan import Plan
from diversion.policy.records import FlagKind
from diversion.policy.state import State
from diversion.policy.values import fill
from regions.distances import Position, kilometres
from regions.parts import Place


@dataclass(frozen=True)
class Abroad:
    """A neighbour's standing, in its own region's words."""

    closed: bool
    diverting: Sequence[str]
    partly: Sequence[str]


@dataclass
class Candidate:
    slug: str
    name: str
    capabilities: Sequence[str]
    position: Position | None
    statuses: list[str] = field(default_factory=list)
    """Honoured, or an outage."""
    closed: str = ""
    """Why nobody can go there."""
    advisements: list[str] = field(default_factory=list)
    neighbour: bool = False
    abroad: Abroad | None = None
    kilometres: float | None = None
    minutes: float | None = None
    least_kilometres: float = 0
    """What follows from the caller's order alone."""
    requested: bool = False
    named: bool = False
    """The caller named it."""
    listed: bool = True
    """False if the caller gave an order without it, or its distance is not known."""


@dataclass(frozen=True)
class Whereabouts:
    location: Position | None = None
    nearest: Sequence[str] = ()
    minutes: Mapping[str, float] = field(default_factory=dict)
    requested: str | None = None
    """The hospital that the patient asks for or is expected at."""


def candidates(
    plan: Plan, state: State, where: Whereabouts, abroad: Mapping[str, Abroad]
) -> list[Candidate]:
    def blank(entry: Place, name: str) -> Candidate:
        return Candidate(entry.slug, name, entry.capabilities, entry.position)

    places = {slug: blank(plan.facility[slug], plan.say_scope(slug)) for slug in plan.departments}
    _mark_statuses(plan, state, places)
    for entry in plan.neighbours:
        place = places[entry.slug] = blank(entry, entry.name)
        place.neighbour, place.abroad = True, abroad.get(entry.slug)
        place.closed = "It is closed." if place.abroad and place.abroad.closed else ""
    order = list(where.nearest) or sorted(where.minutes, key=where.minutes.__getitem__)
    for place in places.values():
        place.minutes = where.minutes.get(place.slug)
        if where.location and place.position:
            place.kilometres = kilometres(where.location, place.position)
        place.named, place.requested = place.slug in order, place.slug == where.requested
        place.listed = place.named or (not order and place.kilometres is not None)
    # Those left out of the caller's order are ranked from the first in it.
    origin = where.location or next(filter(None, (places[slug].position for slug in order)), None)
    first = places[order[0]].position if order else None
    for place in places.values():
        if first and place.position:
            # The unit is no nearer to this one than to the first, so it is at least halfway.
            place.least_kilometres = kilometres(first, place.position) / 2

    def rank(place: Candidate) -> tuple[int, float]:
        position = order.index(place.slug) if place.slug in order else len(order)
        far = kilometres(origin, place.position) if origin and place.position else float("inf")
        return position, far

    return sorted(places.values(), key=rank)


def _mark_statuses(plan: Plan, state: State, places: dict[str, Candidate]) -> None:
    for flag in state.flags.values():
        if flag.kind is FlagKind.OUTAGE:
            places[flag.facility].statuses.append(flag.status)
        elif flag.kind is FlagKind.CLOSURE_LAPSED:
            places[
                flag.facility
            ].closed = "Its closure lapsed, and it has not said that it is open."
    for episode in state.episodes.values():
        place, status = places[episode.facility], plan.status[episode.status]
        if episode.hold is None and status.slug not in place.statuses:
            place.statuses.append(status.slug)
        if episode.hold is None and status.advisement:
            answers = {name: str(value) for name, value in episode.form.answers.items()}
            place.advisements.append(fill(status.advisement, answers))
    for place in places.values():
        if closures := [slug for slug in place.statuses if plan.status[slug].is_closure]:
            place.closed = f"It is on {plan.say_statuses(closures)}, and takes nobody."
