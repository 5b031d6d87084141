"""The hospitals that a patient might go to, as they stand, nearest first."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field
from datetime import datetime

from diversion.policy.advice.travel import Trip
from diversion.policy.availability import Availability, EdState, availability
from diversion.policy.plan import Plan
from diversion.policy.records import Hold
from diversion.policy.rules.rotation import Rotation
from diversion.policy.state import State
from diversion.policy.values import fill
from diversion.policy.wording.explain import say_hold
from regions.distances import Position, kilometres
from regions.parts import Place

SPARE_MINUTES = 5
LAPSED = "Its closure expired, and it has not confirmed that it is open."


@dataclass(frozen=True)
class Abroad:
    """A neighbor's statuses, by name, in its own region's words."""

    closed: bool
    diverting: Sequence[str]
    """Those that turn away most patients."""
    partly: Sequence[str]
    """Those that turn away some."""
    others: Sequence[str] = ()
    out_of_service: Set[str] | None = None
    """The capabilities that they close. With None, any status in `partly` may close any."""


@dataclass
class Candidate:
    slug: str
    name: str
    capabilities: Sequence[str]
    position: Position | None
    statuses: list[str] = field(default_factory=list)
    """In effect, or an outage."""
    closed: str = ""
    """Why nobody can go there."""
    advisements: list[str] = field(default_factory=list)
    neighbour: bool = False
    abroad: Abroad | None = None
    kilometres: float | None = None
    """From the caller's position, in a straight line."""
    minutes: float | None = None
    """As the caller gave them."""
    least_kilometres: float = 0
    """What follows from the caller's order alone."""
    requested: bool = False
    named: bool = False
    """The caller named it."""
    listed: bool = True
    """False if the caller gave an order without it, or its distance is not known."""
    trip: Trip = field(default_factory=Trip)
    """As given, or else estimated. With no position, it starts at the caller's first hospital."""
    outages: list[str] = field(default_factory=list)
    """Of its statuses, those that are only a report of broken equipment."""
    held: dict[str, str] = field(default_factory=dict)
    """The statuses that it has declared but that are not in effect, each with the reason."""
    limited_purpose: bool = False
    own_patients: Sequence[str] = ()
    is_open: bool = True
    """It is an open ED, as far as is known."""
    nearest: bool = False
    """No other ED is nearer."""
    is_ed: bool = True

    @property
    def status_unknown(self) -> bool:
        return self.neighbour and self.abroad is None

    def status_names(self, plan: Plan) -> list[str]:
        if self.abroad:
            return [*self.abroad.diverting, *self.abroad.partly, *self.abroad.others]
        return [plan.say_status(status) for status in self.statuses]

    def is_on(self, statuses: Sequence[str]) -> bool:
        """Whether it meets a rule's narrowing by status. No statuses narrow nothing."""
        return not statuses or any(status in statuses for status in self.statuses)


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
    """List the region's facilities and neighbors, nearest first, with their statuses and trips."""
    places: dict[str, Candidate] = {}
    for slug in plan.receiving_facilities:
        facility = plan.facility[slug]
        place = places[slug] = _blank(facility, facility.label)
        if not facility.is_ed:
            place.is_ed, place.limited_purpose = False, True
        mark_availability(place, availability(plan, state, slug))
    for episode in state.episodes.values():
        place, status = places[episode.facility], plan.status[episode.status]
        if episode.hold:
            place.held[status.slug] = _say_held(plan, episode.hold, state.as_of)
        elif status.advisement:
            answers = {name: str(value) for name, value in episode.form.answers.items()}
            place.advisements.append(fill(status.advisement, answers))
    for entry in plan.neighbours:
        place = places[entry.slug] = _blank(entry, entry.name)
        place.neighbour = True
        place.abroad = abroad.get(entry.slug)
        if place.abroad:
            place.closed = "It is closed." if place.abroad.closed else ""
            place.is_open = not (place.abroad.closed or place.abroad.diverting)
    return _nearest_first(plan, places, where)


def mark_availability(place: Candidate, found: Availability) -> None:
    place.is_open = place.is_ed and found.is_open
    place.statuses = [status.slug for status in found.statuses]
    place.outages = [status.slug for status in found.outages]
    if found.state is EdState.UNCONFIRMED:
        place.closed = LAPSED
    elif found.is_closed and (closure := found.shut_by()):
        place.closed = f"It is not accepting patients. Its status is {closure.name}."


def _say_held(plan: Plan, hold: Hold, now: datetime) -> str:
    rule = plan.rule.get(hold.rule or "")
    why = say_hold(plan, hold, now)
    if not isinstance(rule, Rotation):
        return why
    return f"{why}, and shows as {rule.shown_on_turn(plan).name}"


def _blank(entry: Place, name: str) -> Candidate:
    return Candidate(
        entry.slug,
        name,
        entry.capabilities,
        entry.position,
        limited_purpose=entry.limited_purpose or bool(entry.own_patients),
        own_patients=entry.own_patients,
    )


def _nearest_first(plan: Plan, places: dict[str, Candidate], where: Whereabouts) -> list[Candidate]:
    """Put the caller's order first, and the rest by distance. Those with no position come last."""
    order = list(where.nearest) or sorted(where.minutes, key=where.minutes.__getitem__)
    first = next(filter(None, (places[slug].position for slug in order)), None)
    # With no position, no hospital that the caller left out is nearer than the first.
    fewest_minutes = 0 if where.location else min(where.minutes.values(), default=0)
    origin = where.location or first
    for place in places.values():
        distance = kilometres(origin, place.position) if origin and place.position else None
        place.minutes = where.minutes.get(place.slug)
        place.kilometres = distance if where.location else None
        if place.minutes is None and distance is not None:
            estimate = max(plan.travel.estimate_minutes(distance), fewest_minutes)
            place.trip = Trip(estimate, distance, estimated=True)
        else:
            place.trip = Trip(place.minutes, distance)
        if first and place.position:
            # The unit is no nearer to this one than to the first, so it is at least halfway.
            place.least_kilometres = kilometres(first, place.position) / 2
        place.named = place.slug in order
        place.requested = place.slug == where.requested
        place.listed = place.named or (not order and place.kilometres is not None)

    def rank(place: Candidate) -> tuple[int, float]:
        position = order.index(place.slug) if place.named else len(order)
        distance = place.trip.kilometers
        return position, float("inf") if distance is None else distance

    ranked = sorted(places.values(), key=rank)
    if order and where.location:
        ranked = _with_overlooked_first(plan, ranked)
    if nearest_ed := next((place for place in ranked if place.is_ed), None):
        nearest_ed.nearest = True
    return ranked


def _with_overlooked_first(plan: Plan, ranked: list[Candidate]) -> list[Candidate]:
    """Move each hospital that the caller left out ahead of any named one that is farther."""
    named = [place for place in ranked if place.named]
    left_out = [place for place in ranked if not place.named]
    merged = []
    for place in named:
        while left_out and _is_clearly_nearer(plan, left_out[0].trip, place.trip):
            merged.append(left_out.pop(0))
        merged.append(place)
    return merged + left_out


def _is_clearly_nearer(plan: Plan, estimate: Trip, other: Trip) -> bool:
    """Allow for roads that a caller may know better: half the speed, and a few minutes more."""
    if estimate.minutes is None or other.minutes is None:
        return False
    slowest = estimate.minutes * 2 + SPARE_MINUTES
    return other.minutes > slowest or bool(other.beyond(estimate).exceeds(plan.travel.far))
