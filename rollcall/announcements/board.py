"""Announcements' part of the board. Their totals can change within a revision."""

from typing import NamedTuple

from diversion.actions.timekeeping import Standing
from diversion.board.document import board_tag, once_per_revision, served_tag
from diversion.board.log import events_of
from diversion.policy.events import Kind
from rollcall.announcements import logbook
from rollcall.announcements.models import Occurrence
from rollcall.announcements.rows import heading_of, occurrence_detail, with_answers
from rollcall.announcements.schemas import BoardAnnouncements, OccurrenceRow, RunningAnnouncement


class _Stored(NamedTuple):
    """What the database holds of a region's running announcements, as of a board's tag."""

    tag: str
    occurrences: list[Occurrence]
    version: int


_regions: dict[int, _Stored] = {}


def _stored(standing: Standing) -> _Stored:
    """Read the running announcements once for each revision, however often measures change."""
    region_id = standing.row.region_id
    tag = board_tag(standing)
    stored = _regions.get(region_id)
    if stored is None or stored.tag != tag:
        running = Occurrence.objects.filter(announcement__region_id=region_id, ended=None)
        running = running.select_related("announcement__attachment")
        running = running.defer("announcement__attachment__data").order_by("-began", "-pk")
        changes = events_of(region_id).filter(kind__in=(*logbook.CHANGES, Kind.CLOCK_CORRECTED))
        stored = _regions[region_id] = _Stored(tag, list(with_answers(running)), changes.count())
    return stored


def running_announcements(standing: Standing) -> list[RunningAnnouncement]:
    """Describe the announcements that are running, newest first."""
    return [_describe(standing, occurrence) for occurrence in _stored(standing).occurrences]


def find_running(standing: Standing, number: int, occurrence: int) -> RunningAnnouncement | None:
    """Describe one occurrence of an announcement, if it is running."""
    for running in _stored(standing).occurrences:
        if running.announcement.number == number and running.number == occurrence:
            return _describe(standing, running)
    return None


def _describe(standing: Standing, occurrence: Occurrence) -> RunningAnnouncement:
    heading = heading_of(standing.version.plan, occurrence.announcement)
    detail = occurrence_detail(standing, occurrence)
    answers = {name: getattr(detail, name) for name in OccurrenceRow.model_fields}
    return RunningAnnouncement(**dict(heading), **answers)


def _build(standing: Standing) -> BoardAnnouncements:
    return BoardAnnouncements(
        announcements=running_announcements(standing),
        announcements_version=_stored(standing).version,
    )


def _tag(standing: Standing) -> str:
    follows_measures = any(each.announcement.measures for each in _stored(standing).occurrences)
    return served_tag(standing) if follows_measures else board_tag(standing)


announcements_document = once_per_revision(_build, _tag)
