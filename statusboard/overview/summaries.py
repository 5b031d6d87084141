"""Each region's line of the overview, taken from the board that the caller gets there."""

import logging

from django.urls import reverse

from diversion.actions.timekeeping import current
from diversion.board.document import Document
from regions.access import Actor, TwoFactorNeededError, actor_in
from regions.models import Grant, Token, User
from statusboard.board import served_board
from statusboard.board_scope import Audience
from statusboard.overview.schemas import OverviewRegion, RegionProblem, RegionSummary

logger = logging.getLogger(__name__)
FAULT_MESSAGES = {
    "clock": "The server's clock is in doubt, so times and time limits may be wrong.",
    "database": "The server cannot save changes, so statuses may be out of date.",
}
UNREADABLE = "Its board could not be read. Use phone or radio, and tell whoever runs this board."


def list_regions(holder: User | Token) -> list[OverviewRegion]:
    """List the regions in which a person or a token has a role, by name, without reading them."""
    grants: list[Grant]
    if isinstance(holder, Token):
        grants = [holder]
    else:
        grants = list(holder.memberships.select_related("region").order_by("region__name", "pk"))
    return [
        OverviewRegion(
            slug=grant.region.slug,
            name=grant.region.name,
            time_zone=grant.region.time_zone,
            role=grant.role,
            url=reverse("board", args=[grant.region.slug]),
        )
        for grant in grants
    ]


def read_regions(holder: User | Token) -> list[OverviewRegion]:
    """Summarize each of a caller's regions. One that fails says why, and the others go on."""
    regions = list_regions(holder)
    for region in regions:
        try:
            region.summary = _summarize(actor_in(region.slug, holder))
        except TwoFactorNeededError as error:
            region.problem = RegionProblem(code="two-factor", message=str(error))
        except Exception:
            logger.exception("The overview could not read %s", region.slug)
            region.problem = RegionProblem(code="unreadable", message=UNREADABLE)
        if region.summary and region.summary.faults:
            message = " ".join(FAULT_MESSAGES[fault] for fault in region.summary.faults)
            region.problem = RegionProblem(code="fault", message=message)
    return regions


def _summarize(actor: Actor) -> RegionSummary:
    standing = current(actor.region.pk)
    audience = Audience.of(standing.version.plan, actor.role, actor.facilities, board_only=False)
    board = audience.view(served_board(standing))
    return RegionSummary(
        **board["counts"],
        revision=board["revision"],
        faults=standing.faults,
        conditions=board["conditions"],
        incidents=board["incidents"],
        announcements=board["announcements"],
        measures=_column_totals(board),
    )


def _column_totals(board: Document) -> list[Document]:
    """List the totals of a board's measure columns, each with its definition."""
    totals = board["measure_totals"]
    return [
        measure | totals[measure["slug"]]
        for measure in board["measures"]
        if measure["shown_on_board"] and measure["total"] != "none" and measure["slug"] in totals
    ]
