"""Other regions' hospitals, as far as those regions let this one see them."""

from diversion.actions.timekeeping import Standing, current
from diversion.board import shapes
from diversion.board.document import board_document
from diversion.policy.plan import Plan
from diversion.policy.records import FlagKind
from regions.models import Region
from regions.parts import NeighbourEntry


class Neighbour(shapes.Shape):
    slug: str
    name: str
    region: str | None
    capabilities: list[str]
    open: bool | None
    """Null if its status is unknown, which includes a closure that lapsed unconfirmed."""
    closure_lapsed: bool = False
    statuses: list[shapes.StatusKey]
    """Those that are honoured, in its own region's words."""


def neighbours_of(plan: Plan) -> list[Neighbour]:
    slugs = {entry.region for entry in plan.neighbours if entry.region}
    homes = {region.slug: current(region.pk) for region in Region.objects.filter(slug__in=slugs)}
    sharing = {slug: h for slug, h in homes.items() if plan.slug in h.version.plan.shares_with}
    return [_neighbour(entry, sharing.get(entry.region or "")) for entry in plan.neighbours]


def _neighbour(entry: NeighbourEntry, home: Standing | None) -> Neighbour:
    facts = entry.model_dump(include={"slug", "name", "region", "capabilities"})
    board = board_document(home) if home else {"facilities": []}
    row = next((row for row in board["facilities"] if row["slug"] == entry.slug), None)
    if row is None or any(flag["kind"] == FlagKind.CLOSURE_LAPSED for flag in row["flags"]):
        return Neighbour(**facts, open=None, closure_lapsed=row is not None, statuses=[])
    shown = {status["status"] for status in row["statuses"] if status["honoured"]}
    shown |= {flag["status"] for flag in row["flags"] if flag["kind"] == FlagKind.OUTAGE}
    statuses = [key for key in board["legend"] if key["slug"] in shown]
    return Neighbour(**facts, open=row["open"], statuses=statuses)
