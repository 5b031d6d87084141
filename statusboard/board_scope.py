"""What each kind of caller gets of the board: the same shape, without what it may not see."""

from collections.abc import Collection
from typing import NamedTuple

from diversion.board.document import Document
from diversion.measures.visibility import Visibility
from diversion.policy.plan import Plan
from regions.roles import ACTS_FOR_ANY_FACILITY, Role
from rollcall.announcements import visibility as announcements

# Answers to a form's questions can be names, such as that of an incident commander.
STATUS_BLANKS: Document = {"authorized_by": "", "details": [], "advisement": ""}
NEWS_BLANKS: Document = {"actor": None, "message": ""}
# A wall chimes by an event's kind. Who did it, and what it said, belong to the log.
EVENT_BLANKS: Document = {"actor": None, "on_behalf_of": None, "message": ""}
BOARD_BLANKS: Document = {"queue": [], "roll_call": None, "unconfirmed": []}


class Audience(NamedTuple):
    """Callers whose audience is equal get the same board, so it is encoded once for them all."""

    board_only: bool
    measures: Visibility
    reads_replies: bool = False

    @classmethod
    def of(
        cls, plan: Plan, role: Role, facilities: Collection[str], board_only: bool
    ) -> "Audience":
        if board_only:
            return cls(True, Visibility.of(plan, Role.DISPLAY))
        return cls(False, Visibility.of(plan, role, facilities), role in ACTS_FOR_ANY_FACILITY)

    def view(self, board: Document) -> Document:
        """Copy a served board, or the parts of one that changed, for this audience."""
        shown = self.measures.board(without_staff(board) if self.board_only else board)
        if not shown.get("announcements"):
            return shown
        return shown | {"announcements": [self._announcement(a) for a in shown["announcements"]]}

    def _announcement(self, announcement: Document) -> Document:
        """Copy an announcement. Even its own replies are kept from a hospital, to share a board."""
        shown = announcements.with_visible_measures(announcement, self.measures)
        shown = announcements.with_visible_results(shown, self.measures)
        if not self.reads_replies:
            shown = announcements.with_replies_from(shown, ())
        return announcements.without_staff_names(shown) if self.board_only else shown


def without_staff(board: Document) -> Document:
    """Copy a served board, without staff names, forms' answers, comments or the log's words."""
    return {
        **board,
        **{name: blank for name, blank in BOARD_BLANKS.items() if name in board},
        "facilities": [_facility(row) for row in board["facilities"]],
        "recent": [event | EVENT_BLANKS for event in board["recent"]],
    }


def _facility(row: Document) -> Document:
    return {
        **row,
        "statuses": [status | STATUS_BLANKS for status in row["statuses"]],
        "news": [item | NEWS_BLANKS for item in row["news"]],
        "comment": None,
    }
