"""The questions that the audit puts to advice: which patients, from where, under which status."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from diversion.policy.advice.choosing import Choice, choose
from diversion.policy.advice.places import Candidate, Whereabouts, candidates, mark_availability
from diversion.policy.availability import FULLY_OPEN, Availability, judge
from diversion.policy.plan import Plan
from diversion.policy.rules.implies import Implies
from diversion.policy.state import State
from diversion.policy.vocabulary import Status

Flags = frozenset[str]
NO_FLAGS: Flags = frozenset()


@dataclass(frozen=True)
class Scene:
    """A unit at one hospital's door. It has one status or none, and the others are open."""

    hospital: Candidate
    status: Status | None
    availability: Availability
    places: list[Candidate]


@dataclass(frozen=True)
class Trial:
    scene: Scene
    choices: dict[Flags, Choice]


def patients_of(plan: Plan, *, pairs: bool = True) -> list[Flags]:
    """List no flag, each flag, and each pair of flags that one patient can have."""
    patients = [NO_FLAGS, *(frozenset({slug}) for slug in plan.patient_flag)]
    for one, other in combinations(plan.patient_flags if pairs else (), 2):
        if one.group is None or one.group != other.group:
            patients.append(frozenset({one.slug, other.slug}))
    return patients


def varied_first(plan: Plan) -> list[str]:
    """List the facilities with one of each sort first, so that any shorter list is varied."""
    first_of_sort: dict[Hashable, str] = {}
    for slug in plan.advised_facilities:
        entry = plan.facility[slug]
        named_by = [slug in getattr(rule, "facilities", ()) for rule in plan.advice]
        may_hold = [plan.may_hold(slug, status) for status in plan.status]
        sort = (entry.is_ed, entry.capabilities, entry.own_patients, *named_by, *may_hold)
        first_of_sort.setdefault(sort, slug)
    return list(dict.fromkeys([*first_of_sort.values(), *plan.advised_facilities]))


def scenes_at(plan: Plan, slug: str) -> Iterator[Scene]:
    position = plan.facility[slug].position
    places = candidates(plan, State(), Whereabouts(position, nearest=[slug]), {})
    yield Scene(places[0], None, FULLY_OPEN, places)
    for status in plan.statuses:
        if plan.may_hold(slug, status.slug):
            found = judge(_with_implied(plan, slug, status))
            hospital = with_availability(places[0], found)
            yield Scene(hospital, status, found, [hospital, *places[1:]])


def with_availability(place: Candidate, found: Availability) -> Candidate:
    marked = replace(place)
    mark_availability(marked, found)
    return marked


def _with_implied(plan: Plan, facility: str, status: Status) -> list[Status]:
    implied = {
        slug
        for rule in plan.rules_of(Implies)
        if rule.status == status.slug
        for slug in rule.implies
        if plan.may_hold(facility, slug)
    }
    return [each for each in plan.statuses if each is status or each.slug in implied]


def run_trial(plan: Plan, scene: Scene, patients: Sequence[Flags]) -> Trial:
    return Trial(scene, {flags: choose(plan, scene.places, flags) for flags in patients})


def harder_scenes(plan: Plan, scene: Scene) -> Iterator[Scene]:
    """Vary a scene in ways that some rules wait for: a request, or more hospitals diverting."""
    first, *others = scene.places
    own = [place for place in others if place.is_ed and not place.neighbour]
    if not own:
        return
    for asked in (first, own[0], own[-1]):
        places = [replace(place, requested=place is asked) for place in scene.places]
        yield replace(scene, hospital=places[0], places=places)
    if scene.status:
        everywhere = [
            place if place.neighbour else with_availability(place, scene.availability)
            for place in others
        ]
        yield replace(scene, places=[first, *everywhere])
        for status in plan.statuses:
            second = with_availability(own[0], judge([status]))
            yield replace(scene, places=[second if p is own[0] else p for p in scene.places])
