"""Rows of the board with their comments and measures."""

from diversion.actions.timekeeping import Standing
from diversion.board.document import board_document
from diversion.board.shapes import FacilityRow
from diversion.comments.board import FacilityComment, with_comments
from diversion.measures.board import with_measures
from diversion.measures.schemas import FacilityMeasures
from diversion.measures.visibility import Visibility


class FacilityWithNotes(FacilityRow, FacilityMeasures):
    comment: FacilityComment | None


def rows_with_notes(standing: Standing, visibility: Visibility) -> list[FacilityWithNotes]:
    """List the board's present rows, as one reader sees them."""
    rows = with_comments(standing, board_document(standing)["facilities"])
    seen = visibility.board({"facilities": with_measures(standing, rows)})
    return [FacilityWithNotes.model_validate(row) for row in seen["facilities"]]
