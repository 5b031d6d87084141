"""Adding regions up. The page adds up those that are live for it, in screens/overview/totals.js."""

from collections import Counter, defaultdict
from fractions import Fraction
from math import fsum

from diversion.measures.definitions import MOST_DECIMALS
from diversion.measures.values import rounded
from statusboard.overview.board import EdCounts, add_ambulances
from statusboard.overview.schemas import (
    CombinedMeasure,
    NamedTotal,
    OverviewRegion,
    OverviewTotals,
    RegionSummary,
)


def add_regions(regions: list[OverviewRegion]) -> OverviewTotals | None:
    """Total the regions that have no problem. With none there are no totals, which is not zero."""
    counted = {r.slug: r.summary for r in regions if r.summary and not r.problem}
    if not counted:
        return None
    summaries = counted.values()
    eds = Counter[str]()
    for summary in summaries:
        eds.update(summary.eds.model_dump())
    return OverviewTotals(
        regions=list(counted),
        left_out=[region.slug for region in regions if region.slug not in counted],
        eds=EdCounts(**eds),
        ambulances=add_ambulances(summary.ambulances for summary in summaries),
        incidents=sum(not each.drill for summary in summaries for each in summary.incidents),
        measures=_combine_measures(counted),
    )


def _combine_measures(summaries: dict[str, RegionSummary]) -> list[CombinedMeasure]:
    """Add up the sums that several regions have under the same slug, name and unit."""
    alike: dict[tuple[str, str, str | None], dict[str, NamedTotal]] = defaultdict(dict)
    for region, summary in summaries.items():
        for measure in summary.measures:
            if measure.total == "sum":
                alike[measure.slug, measure.name, measure.unit][region] = measure
    combined = []
    for (slug, name, unit), by_region in alike.items():
        if len(by_region) < 2:
            continue
        totals = by_region.values()
        values = [total.value for total in totals if total.value is not None]
        combined.append(
            CombinedMeasure(
                slug=slug,
                name=name,
                unit=unit,
                value=rounded(Fraction(fsum(values)), MOST_DECIMALS) if values else None,
                reporting=sum(total.reporting for total in totals),
                stale=sum(total.stale for total in totals),
                expected=sum(total.expected for total in totals),
                regions=list(by_region),
            )
        )
    return combined
