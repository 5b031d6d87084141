"""What a report is about, and the sums that several of its tables share."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from itertools import pairwise
from statistics import median

from diversion.plans import plans_during
from diversion.policy.availability import judge
from diversion.policy.coverage import closing_statuses, judged_sectors
from diversion.policy.plan import Plan
from diversion.policy.records import REGION, FlagKind
from diversion.policy.replay.flags import FlagKey, flag_shuts
from diversion.policy.stretches import in_all
from diversion.policy.vocabulary import ConditionEntry, Status
from diversion.reports.cover import Cover, union
from diversion.reports.flags import flag_spans
from diversion.reports.period import Period, millis
from diversion.reports.records import Lived, Stretch, episodes_in
from regions.models import Facility, PlanVersion, Region

Key = tuple[str, str]


@dataclass
class Tally:
    """One hospital's episodes of one status. Those that overlap count as one."""

    honoured: Cover
    declared: int
    episodes: int
    median: float
    longest: int
    reasons: Counter[str] = field(default_factory=Counter)
    reason_time: Counter[str] = field(default_factory=Counter)


def _tally(episodes: list[Lived]) -> Tally:
    lengths, reasons, reached = list[int](), list[str](), 0
    for start, end, _, reason, *_ in episodes:
        if not lengths or start >= reached:
            lengths.append(end - start)
            reasons.append(reason)
            reached = end
        elif end > reached:
            lengths[-1] += end - reached
            reached = end
    honoured = Cover([span for episode in episodes for span in episode.honoured])
    tally = Tally(honoured, sum(lengths), len(lengths), median(lengths), max(lengths))
    tally.reasons.update(reasons)
    for reason, length in zip(reasons, lengths, strict=True):
        tally.reason_time[reason] += length
    return tally


@dataclass
class Report:
    region: Region
    period: Period
    sector: str = ""
    facility: str = ""
    status: str = ""

    @property
    def plan(self) -> Plan:
        return self.period.plan

    @cached_property
    def eras(self) -> list[tuple[Plan, Stretch]]:
        """Each plan, with the time that it governed. The present one judges imported years."""
        start, end = self.period.start, self.period.end
        found = [(start, self.plan), *plans_during(self.region.pk, start, end), (end, self.plan)]
        return [
            (plan, (millis(since), millis(until)))
            for (since, plan), (until, _) in pairwise(found)
            if since < until
        ]

    @cached_property
    def plans(self) -> list[Plan]:
        return [*(plan for plan, _ in self.eras), self.plan]

    @cached_property
    def _facilities(self) -> dict[str, Facility]:
        return {row.slug: row for row in self.region.facilities.order_by("retired", "position")}

    @cached_property
    def _neighbors(self) -> dict[str, str]:
        """The names of other regions' hospitals that runs have gone to."""
        rows = Facility.with_neighbors.filter(region=self.region, neighbor_only=True)
        return dict(rows.order_by("name").values_list("slug", "name"))

    @cached_property
    def destinations(self) -> list[str]:
        """The chosen facilities and, unless a sector or a facility is chosen, the neighbors."""
        return self.chosen if self.sector or self.facility else [*self.chosen, *self._neighbors]

    @cached_property
    def names(self) -> dict[str, str]:
        """Of facilities and sectors, retired ones included."""
        names = dict(self.region.sectors.values_list("slug", "name"))
        names |= self._neighbors | {slug: row.name for slug, row in self._facilities.items()}
        return names | {f.slug: f.label for f in self.plan.facilities} | {REGION: self.plan.name}

    @cached_property
    def _statuses(self) -> dict[str, Status]:
        return self.plan.status | {s.slug: s for plan in self.plans for s in plan.statuses}

    def status_entry(self, slug: str) -> Status:
        """An imported episode can have a status that only some other version has."""
        if slug not in self._statuses:
            versions = PlanVersion.objects.filter(region=self.region).order_by("-number")
            entries = (e for found in versions.values_list("document__statuses") for e in found[0])
            self._statuses[slug] = Status.model_construct(
                **next(entry for entry in entries if entry["slug"] == slug)
            )
        return self._statuses[slug]

    def condition_entry(self, slug: str) -> ConditionEntry:
        return next(plan for plan in reversed(self.plans) if slug in plan.condition).condition[slug]

    def in_sector(self, sector: str) -> set[str]:
        """Members and listed hospitals, at any time in the period."""
        plans = [plan for plan, _ in self.eras] or self.plans
        plans = [plan for plan in plans if sector in plan.sector] or self.plans
        return {slug for plan in plans for slug in plan.departments_in((sector,))}

    @cached_property
    def chosen(self) -> list[str]:
        """The facilities that the filters allow, in the plan's order."""
        sector = self.in_sector(self.sector) if self.sector else self._facilities
        return [s for s in self._facilities if s in sector and self.facility in ("", s)]

    @cached_property
    def hospitals(self) -> list[str]:
        """Of those, the ones that could hold a status in the period, or did.

        Sums and shares are over these, so they leave out a facility that is not an ED, unless
        the report is about it alone.
        """
        departments = {slug for plan, _ in self.eras for slug in plan.departments}
        others = {slug for plan in self.plans for slug in plan.status_holders}
        others -= {slug for plan in self.plans for slug in plan.departments}
        known = departments | {facility for facility, _ in self.tallies}
        known = known | others if self.facility else known - others
        return [slug for slug in self.chosen if slug in known]

    @cached_property
    def other_facilities(self) -> list[str]:
        """The chosen facilities that had a status, but that are left out of sums and shares."""
        with_status = {facility for facility, _ in self.tallies}.difference(self.hospitals)
        return [slug for slug in self.chosen if slug in with_status]

    @cached_property
    def sectors(self) -> list[str]:
        found = {
            sector.slug: None
            for plan, _ in self.eras
            for sector in judged_sectors(plan)
            if self.sector in ("", sector.slug)
            and self.facility in ("", *sector.members, *sector.listed)
        }
        return list(found)

    def episodes(
        self, facilities: Iterable[str], status: str, since: str = ""
    ) -> Iterator[tuple[str, list[Lived]]]:
        """Hospitals come in the order in which they were added. `since` is the first wanted."""
        least = self._facilities[since].pk if since else 0
        slugs = {pk: slug for slug in facilities if (pk := self._facilities[slug].pk) >= least}
        for facility_id, episodes in episodes_in(self.period, list(slugs), status):
            yield slugs[facility_id], episodes

    @cached_property
    def _all_tallies(self) -> dict[str, dict[str, Tally]]:
        """Whether a sector was covered depends on every member and status, whatever the filters."""
        needed = {*self.chosen, *(slug for s in self.sectors for slug in self.in_sector(s))}
        found = {}
        for facility, episodes in self.episodes(needed, ""):
            by_status = defaultdict(list)
            for episode in episodes:
                by_status[episode.status].append(episode)
            found[facility] = {status: _tally(group) for status, group in by_status.items()}
        return found

    @cached_property
    def tallies(self) -> dict[Key, Tally]:
        order = {slug: position for position, slug in enumerate(self._statuses)}
        return {
            (facility, status): tallies[status]
            for facility in self.chosen
            for tallies in [self._all_tallies.get(facility, {})]
            for status in sorted(tallies, key=lambda slug: order.get(slug, len(order)))
            if self.status in ("", status)
        }

    @cached_property
    def _flagged(self) -> dict[FlagKey, Cover]:
        """When each lapsed closure and each equipment outage stood."""
        spans = flag_spans(self.region.pk, self.period.start, self.period.end)
        return {
            key: Cover((millis(start), millis(end)) for start, end in found)
            for key, found in spans.items()
        }

    def _shutting_flags(self, plan: Plan, specialty: str | None = None) -> tuple[FlagKey, ...]:
        return tuple(key for key in self._flagged if flag_shuts(plan, key, specialty))

    def under(self, facility: str, statuses: Iterable[str], flags: Iterable[FlagKey] = ()) -> Cover:
        """When a hospital had any of these statuses in effect, or any of these flags."""
        tallies = self._all_tallies.get(facility, {})
        covers = [tallies[status].honoured for status in statuses if status in tallies]
        return union(covers + [self._flagged[key] for key in flags if key[0] == facility])

    @cached_property
    def lapsed(self) -> dict[str, Cover]:
        """When each hospital's closure stood lapsed. Empty if a status is chosen."""
        flags = [key for key in self._flagged if key[1] is FlagKind.CLOSURE_LAPSED]
        hospitals = [] if self.status else [*self.hospitals, *self.other_facilities]
        return {slug: cover for slug in hospitals if (cover := self.under(slug, (), flags))}

    @cached_property
    def diverted(self) -> dict[str, Cover]:
        """When each hospital was on the chosen status or, with none chosen, was not an open ED."""
        if self.status:
            return {slug: self.under(slug, [self.status]) for slug in self.hospitals}

        def counted(facility: str) -> list[str]:
            held = self._all_tallies.get(facility, {})
            return [status for status in held if not judge([self.status_entry(status)]).is_open]

        flags = self._shutting_flags(self.plan)
        return {slug: self.under(slug, counted(slug), flags) for slug in self.hospitals}

    @cached_property
    def uncovered(self) -> dict[str, Cover]:
        """When each sector had no open ED, judged by the members that it then had."""
        eras = defaultdict(list)
        for plan, era in self.eras:
            for sector in judged_sectors(plan):
                statuses = closing_statuses(plan, sector)
                flags = self._shutting_flags(plan, sector.specialty)
                eras[sector.slug, sector.members, statuses, flags].append(era)
        found: dict[str, list[Stretch]] = {slug: [] for slug in self.sectors}
        for (slug, members, statuses, flags), during in eras.items():
            if slug in found:
                shut = in_all(self.under(member, statuses, flags) for member in members)
                found[slug] += in_all([during, shut])
        return {slug: Cover(stretches) for slug, stretches in found.items()}

    def local(self, moment: datetime) -> datetime:
        return moment.astimezone(self.plan.zone)
