"""Whom an announcement asks, for what, and who has yet to answer."""

from collections import Counter
from collections.abc import Collection, Iterable
from datetime import datetime
from typing import NamedTuple

from diversion.measures.board import total_for
from diversion.measures.catalog import ResolvedMeasure
from diversion.measures.readings import Readings
from diversion.measures.schemas import MeasureReading, MeasureTotal
from diversion.policy.plan import Plan
from diversion.policy.state import State
from regions.names import join
from rollcall.announcements.models import Announcement, Occurrence
from rollcall.announcements.schemas import AwaitedFacility

MOST_NAMED = 6


class Results(NamedTuple):
    """What has been reported for one occurrence."""

    recipients: list[str]
    readings: dict[str, Readings]
    totals: dict[str, MeasureTotal]


def facilities_in(plan: Plan, sectors: Collection[str], facilities: Collection[str]) -> list[str]:
    """List the facilities that a choice reaches. Choosing none reaches the whole board."""
    if not (sectors or facilities):
        return list(plan.board_facilities)
    chosen = set(facilities)
    for sector in plan.sectors:
        if sector.slug in sectors:
            chosen.update(sector.members, sector.listed)
    return [slug for slug in plan.facility if slug in chosen]


def recipients_of(plan: Plan, announcement: Announcement) -> list[str]:
    return facilities_in(plan, announcement.sectors, announcement.facilities)


def describe_audience(plan: Plan, announcement: Announcement) -> str:
    if announcement.is_for_region:
        return "the whole region"
    chosen = [*announcement.sectors, *announcement.facilities]
    current = [slug for slug in chosen if slug in plan.sector or slug in plan.facility]
    names = [plan.say_scope(slug) for slug in current or chosen]
    if len(names) > MOST_NAMED + 1:
        names = [*names[:MOST_NAMED], f"{len(names) - MOST_NAMED} more"]
    return join(names)


def measures_of(plan: Plan, announcement: Announcement) -> list[str]:
    """List the measures that it asks for, without any that the plan has dropped."""
    return [slug for slug in announcement.measures if slug in plan.measure]


def with_inputs(plan: Plan, measures: Iterable[str]) -> list[str]:
    """List some measures, followed by those that their formulas use, directly or not."""
    found = list(measures)
    for slug in found:
        found.extend(used for used in plan.measure[slug].inputs if used not in found)
    return found


def questions_for(plan: Plan, announcement: Announcement, facility: str) -> list[str]:
    """List the measures that one facility is to report. A formula stands for its inputs."""
    own = plan.measures_at.get(facility, {})
    asked = with_inputs(plan, (slug for slug in announcement.measures if slug in own))
    return [slug for slug in asked if slug in own and not own[slug].formula]


def live_results(
    plan: Plan, state: State, occurrence: Occurrence, latest: dict[str, Readings]
) -> Results:
    """Total the values among the latest that were reported since an occurrence began."""
    recipients = recipients_of(plan, occurrence.announcement)
    measures = measures_of(plan, occurrence.announcement)
    wanted = with_inputs(plan, measures)
    readings: dict[str, Readings] = {}
    for facility in recipients:
        own = latest.get(facility, {})
        readings[facility] = {
            slug: own[slug] for slug in wanted if _is_answered(plan, own, slug, occurrence.began)
        }
    totals = {slug: _total(plan, state, plan.measure[slug], readings) for slug in measures}
    return Results(recipients, readings, totals)


def _is_answered(plan: Plan, own: Readings, slug: str, since: datetime) -> bool:
    """Whether a measure was reported since a time. A formula with no value goes by its inputs."""
    reading = own.get(slug)
    if reading is None:
        return False
    if reading.time:
        return reading.time >= since
    return all(_is_answered(plan, own, used, since) for used in plan.measure[slug].inputs)


def _total(
    plan: Plan, state: State, measure: ResolvedMeasure, readings: dict[str, Readings]
) -> MeasureTotal:
    """Total a measure's answers. For a choice, the text is a tally: "2 Working, 1 Failed"."""
    total = total_for(plan, state, measure, readings, readings.keys())
    if measure.type == "choice":
        given = (own.get(measure.slug) for own in readings.values())
        counts = Counter(reading.value for reading in given if reading and not reading.stale)
        total.text = ", ".join(f"{counts[each]} {each}" for each in measure.choices if counts[each])
    return total


def final_results(plan: Plan, occurrence: Occurrence) -> Results:
    """Read what was kept when an occurrence ended.

    A measure that the plan has dropped is left out, since nothing says any more who may see it.
    """
    readings = {
        facility: {slug: MeasureReading(**own[slug]) for slug in own if slug in plan.measure}
        for facility, own in occurrence.readings.items()
    }
    kept = occurrence.totals
    totals = {slug: MeasureTotal(**kept[slug]) for slug in kept if slug in plan.measure}
    return Results(occurrence.asked, readings, totals)


def awaited_facilities(
    plan: Plan, announcement: Announcement, results: Results, acknowledged: Collection[str]
) -> list[AwaitedFacility]:
    """List the recipients that still owe an acknowledgment or a measure."""
    awaited = []
    for slug in results.recipients:
        reported = results.readings.get(slug, {})
        missing = [m for m in questions_for(plan, announcement, slug) if m not in reported]
        owes_acknowledgment = announcement.needs_acknowledgment and slug not in acknowledged
        if missing or owes_acknowledgment:
            entry = plan.facility.get(slug)
            awaited.append(
                AwaitedFacility(
                    slug=slug,
                    name=plan.say_scope(slug),
                    phone=entry.phone if entry else None,
                    acknowledgment=owes_acknowledgment,
                    measures=missing,
                )
            )
    return awaited
