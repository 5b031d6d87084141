"""Comments' part of the board. They can hold door codes, so no feed or public board reads this."""

from datetime import datetime

from diversion.actions.timekeeping import Standing
from diversion.board.document import Document, once_per_revision
from diversion.board.rows import local
from diversion.board.shapes import Shape
from diversion.comments.actions import comments_in


class FacilityComment(Shape):
    text: str
    time: datetime
    until: datetime | None


class _CommentsByFacility(Shape):
    facilities: dict[str, FacilityComment]


@once_per_revision
def _comments_document(standing: Standing) -> _CommentsByFacility:
    plan = standing.version.plan
    comments = {
        comment.facility.slug: FacilityComment(
            text=comment.text, time=local(plan, comment.time), until=local(plan, comment.until)
        )
        for comment in comments_in(standing.row.region_id)
    }
    return _CommentsByFacility(facilities=comments)


def with_comments(standing: Standing, rows: list[Document]) -> list[Document]:
    """Add its comment to each facility's row."""
    comments = _comments_document(standing)["facilities"]
    return [row | {"comment": comments.get(row["slug"])} for row in rows]
