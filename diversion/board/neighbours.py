"""Other regions' hospitals, as far as those regions let this one see them."""

from pydantic import Field

from diversion.actions.timekeeping import Standing, current
from diversion.board import shapes
from diversion.policy.availability import Availability, EdState, availability
from diversion.policy.plan import Plan
from regions.models import Region
from regions.parts import NeighbourEntry


class Neighbour(shapes.Shape):
    slug: str
    name: str
    region: str | None
    capabilities: list[str]
    open: bool | None
    """Null if its status is unknown, which includes a closure that expired unconfirmed."""
    closure_lapsed: bool = False
    statuses: list[shapes.StatusKey]
    """Those in effect, in its own region's words."""
    state: shapes.EdStateName | None = None
    """Null if its region does not share it."""
    out_of_service: list[str] = Field(default_factory=list)
    """This region's capabilities that its statuses close, or may close."""
    address: str | None = None
    latitude: float | None = None
    longitude: float | None = None


def neighbours_of(plan: Plan) -> list[Neighbour]:
    slugs = {entry.region for entry in plan.neighbours if entry.region}
    homes = {region.slug: current(region.pk) for region in Region.objects.filter(slug__in=slugs)}
    sharing = {slug: h for slug, h in homes.items() if plan.slug in h.version.plan.shares_with}
    return [_neighbour(plan, entry, sharing.get(entry.region or "")) for entry in plan.neighbours]


def _neighbour(plan: Plan, entry: NeighbourEntry, home: Standing | None) -> Neighbour:
    facts = entry.model_dump(
        include={"slug", "name", "region", "capabilities", "address", "latitude", "longitude"}
    )
    if home is None or entry.slug not in home.version.plan.departments:
        return Neighbour(**facts, open=None, statuses=[])
    found = availability(home.version.plan, home.state, entry.slug)
    unconfirmed = found.state is EdState.UNCONFIRMED
    return Neighbour(
        **facts,
        open=None if unconfirmed else found.is_open,
        closure_lapsed=found.lapsed,
        statuses=[shapes.StatusKey.model_validate(s, from_attributes=True) for s in found.statuses],
        state=found.state.value,
        out_of_service=_out_of_service(plan, home.version.plan, found),
    )


def _out_of_service(plan: Plan, home_plan: Plan, found: Availability) -> list[str]:
    """Match capabilities by slug. What a status for some patients may mean, it is taken to mean."""
    partial = [status for status in found.statuses if status.turns_away == "some"]
    if any(not status.closes for status in partial):
        return list(plan.capability)
    return [
        slug
        for slug in plan.capability
        if slug in found.out_of_service or (partial and slug not in home_plan.capability)
    ]
