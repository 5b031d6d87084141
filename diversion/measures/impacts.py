"""The reported values that a new plan takes off the board."""

from collections import defaultdict
from collections.abc import Iterator

from diversion.measures.catalog import ResolvedMeasure
from diversion.measures.models import MeasureValue
from diversion.measures.readings import still_applies, stored_type
from diversion.planning.impacts import Impact, PlanChange

MOST_NAMES = 5


def measure_impacts(change: PlanChange) -> Iterator[Impact]:
    """Name each measure whose values would no longer apply, at facilities that remain."""
    rows = MeasureValue.objects.filter(facility__region=change.region).select_related("facility")
    losing: dict[str, list[str]] = defaultdict(list)
    for row in rows.order_by("facility__slug"):
        facility = row.facility.slug
        is_shown = facility in change.new.facility and still_applies(change.old, facility, row)
        if is_shown and not still_applies(change.new, facility, row):
            losing[row.slug].append(facility)

    for slug, measure in change.old.measure.items():
        if facilities := losing.get(slug):
            cause = _cause(measure, change.new.measure.get(slug))
            is_few = len(facilities) <= MOST_NAMES
            who = (
                change.new.say_facilities(facilities) if is_few else f"{len(facilities)} facilities"
            )
            # Reports keep coming, so the admin agrees to the cause and not to who has reported.
            yield Impact(f"{cause}, so what {who} reported leaves the board.", key=cause)


def _cause(old: ResolvedMeasure, new: ResolvedMeasure | None) -> str:
    if new is None:
        return f"{old.name} is removed"
    if stored_type(new) != stored_type(old):
        return f"{old.name} becomes another kind of value"
    if set(old.choices) - set(new.choices):
        return f"{old.name} loses a choice"
    return f"{old.name} is asked of fewer facilities"
