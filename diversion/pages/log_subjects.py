"""What the Log page's entries are about, and the parts of the log that a reader can choose."""

from typing import NamedTuple

from django.db.models import Q

from diversion.measures import logbook
from diversion.policy.events import Kind

REPORT_KINDS = (logbook.REPORTED, logbook.STALE, "beds-reported", Kind.REPORTED)
"""The routine kinds. A value that crosses into another band is news, and is not among them."""
MEASURE_KINDS = (*REPORT_KINDS, logbook.CROSSED)
COMMENT_PREFIX = "comment-"
ANNOUNCEMENT_PREFIX = "announcement-"


class LogView(NamedTuple):
    label: str
    test: Q


LOG_VIEWS = {
    "": LogView("All entries", Q()),
    "no-reports": LogView("All but measure reports", ~Q(kind__in=REPORT_KINDS)),
    "measures": LogView("Only measures", Q(kind__in=MEASURE_KINDS)),
    "comments": LogView("Only comments", Q(kind__startswith=COMMENT_PREFIX)),
    "announcements": LogView("Only announcements", Q(kind__startswith=ANNOUNCEMENT_PREFIX)),
}


def subject_of(kind: str) -> str:
    """Label a kind of event whose sentence could be mistaken for a status. Others get no label."""
    if kind in MEASURE_KINDS:
        return "Measure"
    if kind.startswith(COMMENT_PREFIX):
        return "Comment"
    if kind.startswith(ANNOUNCEMENT_PREFIX):
        return "Announcement"
    return ""
