"""What a new plan means for announcements that are running or scheduled."""

from collections.abc import Iterator

from diversion.planning.impacts import Impact, PlanChange
from regions.names import join
from rollcall.announcements.asking import measures_of, recipients_of
from rollcall.announcements.models import Announcement, active_announcements


def announcement_impacts(change: PlanChange) -> Iterator[Impact]:
    """Name each announcement that loses a sector, a facility or a measure."""
    for announcement in active_announcements(change.region.pk):
        subject = f'Announcement {announcement.number}, "{announcement}",'
        if not announcement.is_for_region and not recipients_of(change.new, announcement):
            yield Impact.exactly(f"{subject} ends, since it would reach no facility.")
        elif losses := _losses(change, announcement):
            yield Impact.exactly(f"{subject} loses {join(losses)}.")


def _losses(change: PlanChange, announcement: Announcement) -> list[str]:
    old = change.old
    new = change.new
    dropped_sectors = old.sector.keys() - new.sector.keys()
    still_reached = set(recipients_of(new, announcement))
    sectors = [slug for slug in announcement.sectors if slug in dropped_sectors]
    facilities = [slug for slug in recipients_of(old, announcement) if slug not in still_reached]
    measures = [slug for slug in measures_of(old, announcement) if slug not in new.measure]
    return [
        *(f"the sector {old.say_scope(slug)}" for slug in sectors),
        *(old.say_scope(slug) for slug in facilities),
        *(f"the measure {old.measure[slug].name}" for slug in measures),
    ]
