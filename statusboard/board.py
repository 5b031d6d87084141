"""The board as it is served: the statuses, and the questions being put to the facilities."""

from typing import cast

from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from diversion.actions.timekeeping import Standing
from diversion.api.base import StandingView
from diversion.api.reads import board_response
from diversion.board.document import Document, board_document
from diversion.board.shapes import Board, FacilityRow
from diversion.comments.board import FacilityComment, with_comments
from diversion.measures.board import measures_document, with_measures
from diversion.measures.schemas import BoardMeasures, FacilityMeasures
from regions.api.authentication import is_board_only
from regions.models import User
from regions.presence import note_presence
from rollcall.announcements.board import announcements_document
from rollcall.announcements.schemas import BoardAnnouncements
from rollcall.board import polls_document
from rollcall.shapes import Polls
from statusboard.board_scope import Audience
from statusboard.news.board import with_news
from statusboard.news.items import NewsItem
from statusboard.overview.board import BoardCounts, counts_document


class ServedFacility(FacilityRow, FacilityMeasures):
    comment: FacilityComment | None
    news: list[NewsItem]
    """What it has yet to acknowledge from the 12 hours to this revision, oldest first."""


class ServedBoard(BoardAnnouncements, BoardCounts, BoardMeasures, Polls, Board):
    facilities: list[ServedFacility]  # type: ignore[assignment]


def served_board(standing: Standing) -> Document:
    """Put the whole board together. An `Audience` takes out what a caller may not see."""
    board = board_document(standing)
    rows = board["facilities"]
    for add_to_rows in (with_news, with_comments, with_measures):
        rows = add_to_rows(standing, rows)
    for add_part in (polls_document, measures_document, announcements_document, counts_document):
        board = board | add_part(standing)
    return board | {"facilities": rows}


class BoardView(StandingView):
    in_board_scope = True

    @extend_schema(
        operation_id="get_board",
        responses={200: ServedBoard, 304: OpenApiResponse(description="Not changed.")},
    )
    def get(self, request: Request, region: str) -> Response:
        """Every emergency department's status now. Send If-None-Match to poll cheaply."""
        if request.auth is None and self.actor.facilities:
            note_presence(self.actor.region.pk, [cast(User, request.user).pk])
        actor = self.actor
        audience = Audience.of(self.plan, actor.role, actor.facilities, is_board_only(request))
        return board_response(request, self.standing, lambda now: audience.view(served_board(now)))
