"""A plan: one region's policy as data, with the look-ups that rules need."""

from collections.abc import Collection, Container, Hashable, Iterable, Iterator
from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property
from itertools import product
from typing import Annotated, TypeVar
from zoneinfo import ZoneInfo, available_timezones

from pydantic import Field, field_validator

from diversion.measures import catalog
from diversion.measures.definitions import Measure
from diversion.policy.advice import urgency
from diversion.policy.advice.rules import AnyAdviceRule, Diverts, Needs, PatientFlag
from diversion.policy.advice.travel import TravelTerms
from diversion.policy.availability import Availability
from diversion.policy.messages import MessageTemplate
from diversion.policy.polling import BedCategory, Participant, RollCalls
from diversion.policy.records import REGION, Key
from diversion.policy.rulebook import Rulebook
from diversion.policy.rules import AnyRule
from diversion.policy.rules.base import Rule
from diversion.policy.rules.eligibility import Eligibility
from diversion.policy.vocabulary import Approvals, ConditionEntry, FormField, OffloadTerms, Status
from regions.distances import DistanceUnit
from regions.names import join, suggest
from regions.parts import (
    DISTINCT,
    Capability,
    FacilityEntry,
    FacilityKind,
    Name,
    NeighbourEntry,
    Part,
    SectorEntry,
    Slug,
    Text,
)
from regions.roles import Role

FORMAT = 1
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
RuleKind = TypeVar("RuleKind", bound=Rule)


class Plan(Part):
    """One region's diversion policy."""

    format: int
    """The version of this file format: 1."""
    slug: Slug
    """The region's name in addresses and commands."""
    name: Name
    time_zone: str
    """A name such as America/Chicago."""
    source: Text = ""
    """The policy that this plan follows, and its date."""
    board_note: Text = ""
    """A standing note on the board."""
    open_name: Name = "Open"
    """What a hospital with no status is called."""
    public_board: bool = False
    """Whether anyone may see, without signing in, which hospitals are open, busy or closed."""
    distance_unit: DistanceUnit = "miles"
    """The unit of distances on screens and in messages."""
    inbound_alerts: Annotated[tuple[Name, ...], DISTINCT] = ()
    """The alerts, such as STEMI, that a crew may send ahead. They are never logged."""
    capabilities: tuple[Capability, ...] = ()
    facilities: tuple[FacilityEntry, ...] = ()
    sectors: tuple[SectorEntry, ...] = ()
    neighbours: tuple[NeighbourEntry, ...] = ()
    shares_with: Annotated[tuple[Slug, ...], DISTINCT] = ()
    """Regions on this installation that may show this region's statuses."""
    statuses: tuple[Status, ...] = ()
    conditions: tuple[ConditionEntry, ...] = ()
    fields: tuple[FormField, ...] = ()
    roll_calls: RollCalls = Field(default_factory=RollCalls)
    roll_call_order: tuple[Participant, ...] = ()
    """With none, every emergency department answers every roll call."""
    bed_categories: tuple[BedCategory, ...] = ()
    measures: tuple[Measure, ...] = ()
    approvals: Approvals = Field(default_factory=Approvals)
    rules: tuple[AnyRule, ...] = ()
    patient_flags: tuple[PatientFlag, ...] = ()
    advice: tuple[AnyAdviceRule, ...] = ()
    travel: TravelTerms = Field(default_factory=TravelTerms)
    offload: OffloadTerms = Field(default_factory=OffloadTerms)
    messages: tuple[MessageTemplate, ...] = ()

    @field_validator("format")
    @classmethod
    def _known_format(cls, version: int) -> int:
        if version != FORMAT:
            raise ValueError(f"This version of Statusboard reads format {FORMAT}, not {version}.")
        return version

    @field_validator("time_zone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        try:
            ZoneInfo(name)
        except (KeyError, ValueError, OSError):
            hint = suggest(name, available_timezones())
            raise ValueError(f'There is no time zone "{name}". {hint}') from None
        return name

    @cached_property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @cached_property
    def book(self) -> Rulebook:
        return Rulebook(self)

    @cached_property
    def judgments(self) -> dict[Hashable, Availability]:
        """What `availability` has made of each mix of statuses, since the engine asks so often."""
        return {}

    @cached_property
    def capability(self) -> dict[str, Capability]:
        return {entry.slug: entry for entry in self.capabilities}

    @cached_property
    def facility(self) -> dict[str, FacilityEntry]:
        return {entry.slug: entry for entry in self.facilities}

    @cached_property
    def sector(self) -> dict[str, SectorEntry]:
        return {entry.slug: entry for entry in self.sectors}

    @cached_property
    def status(self) -> dict[str, Status]:
        return {entry.slug: entry for entry in self.statuses}

    @cached_property
    def condition(self) -> dict[str, ConditionEntry]:
        return {entry.slug: entry for entry in self.conditions}

    @cached_property
    def field(self) -> dict[str, FormField]:
        return {entry.slug: entry for entry in self.fields}

    @cached_property
    def patient_flag(self) -> dict[str, PatientFlag]:
        return {entry.slug: entry for entry in self.patient_flags}

    @cached_property
    def rule(self) -> dict[str, Rule]:
        return {entry.slug: entry for entry in self.rules}

    @cached_property
    def departments(self) -> tuple[str, ...]:
        return tuple(entry.slug for entry in self.facilities if entry.is_ed)

    @cached_property
    def status_holders(self) -> tuple[str, ...]:
        """The facilities that can hold a status: the EDs, and others that list their statuses."""
        others = (entry.slug for entry in self.facilities if entry.statuses and not entry.is_ed)
        return (*self.departments, *others)

    @cached_property
    def board_facilities(self) -> tuple[str, ...]:
        """The facilities that have a row on the board: the EDs, and others that the plan uses."""
        named = {slug for measure in self.measures for slug in measure.facilities}
        others = named.union(self.status_holders).difference(self.departments)
        return (*self.departments, *(slug for slug in self.facility if slug in others))

    @cached_property
    def receiving_facilities(self) -> tuple[str, ...]:
        """The facilities on the board that a unit can take a patient to."""
        return tuple(
            slug
            for slug in self.board_facilities
            if self.facility[slug].kind != FacilityKind.DISPATCH_CENTRE
        )

    @cached_property
    def advised_facilities(self) -> tuple[str, ...]:
        """The facilities that advice can choose: the EDs, and others that name their patients."""
        entries = (self.facility[slug] for slug in self.receiving_facilities)
        return tuple(entry.slug for entry in entries if entry.is_ed or entry.own_patients)

    @cached_property
    def statuses_at(self) -> dict[str, Collection[str]]:
        """For each facility on the board, the statuses that it has before any rule limits them."""
        entries = (self.facility[slug] for slug in self.board_facilities)
        return {entry.slug: self.status if entry.is_ed else entry.statuses for entry in entries}

    @cached_property
    def measure(self) -> dict[str, catalog.ResolvedMeasure]:
        """Every measure, bed categories and prerequisites' reports among them."""
        return catalog.resolve_measures(self)

    @cached_property
    def measures_at(self) -> dict[str, dict[str, catalog.ResolvedMeasure]]:
        """The measures of each facility that is on the board or counts beds."""
        found: dict[str, dict[str, catalog.ResolvedMeasure]] = {
            slug: {} for slug in self.board_facilities
        }
        for measure in self.measure.values():
            for slug in measure.facilities:
                found.setdefault(slug, {})[measure.slug] = measure
        return found

    @cached_property
    def measures_hidden_from(self) -> dict[Role, frozenset[str]]:
        measures = self.measure.values()
        return {r: frozenset(m.slug for m in measures if not m.is_seen_by(r)) for r in Role}

    @cached_property
    def formula_order(self) -> list[str]:
        return catalog.formula_order(self)

    @cached_property
    def scopes_of(self) -> dict[str, set[str]]:
        """For each emergency department, the region and the sectors that it is in or listed in."""
        scopes = {slug: {REGION} for slug in self.departments}
        for sector in self.sectors:
            for slug in scopes.keys() & {*sector.members, *sector.listed}:
                scopes[slug].add(sector.slug)
        return scopes

    @cached_property
    def line_mates(self) -> dict[str, tuple[str, ...]]:
        return {
            status.slug: tuple(
                other.slug
                for other in self.statuses
                if status.line and other.line == status.line and other is not status
            )
            for status in self.statuses
        }

    @cached_property
    def specialties(self) -> frozenset[str]:
        """The capabilities that make a hospital a center: a sector's, or one that some EDs lack."""
        held = [self.facility[slug].capabilities for slug in self.departments]
        universal = {slug for slug in self.capability if all(slug in each for each in held)}
        of_sectors = {sector.specialty for sector in self.sectors if sector.specialty}
        return frozenset(self.capability.keys() - universal | of_sectors)

    @cached_property
    def closable(self) -> frozenset[str]:
        """The capabilities that some status closes."""
        return frozenset(capability for status in self.statuses for capability in status.closes)

    @cached_property
    def urgent_flags(self) -> frozenset[str]:
        """The flags of patients who cannot wait."""
        return urgency.urgent_flags(self)

    @cached_property
    def urgent_flags_bound_by(self) -> dict[str, frozenset[str]]:
        """For each `needs` rule, those of them for whom it holds all the same."""
        needs = [rule for rule in self.advice if isinstance(rule, Needs)]
        return {need.slug: urgency.still_bound_by(self, need) for need in needs}

    @cached_property
    def request_flags(self) -> frozenset[str]:
        return frozenset(flag.slug for flag in self.patient_flags if flag.about_request)

    @cached_property
    def statuses_with_diverts(self) -> frozenset[str]:
        """The statuses that divert only the patients whom a `diverts` rule picks."""
        diverts = [rule for rule in self.advice if isinstance(rule, Diverts)]
        return frozenset(status for rule in diverts for status in rule.statuses)

    @cached_property
    def _eligibility(self) -> dict[str, list[Eligibility]]:
        """For each status, the rules that say who may hold it."""
        rules = self.rules_of(Eligibility)
        return {slug: [rule for rule in rules if slug in rule.statuses] for slug in self.status}

    @cached_property
    def _labels(self) -> dict[str, str]:
        labels = {entry.slug: entry.label for entry in self.facilities}
        return labels | {entry.slug: entry.name for entry in self.sectors} | {REGION: self.name}

    def sentence(self, section: str, slug: str) -> str:
        """What a rule or an advice rule says. Other entries say nothing."""
        entries = getattr(self, section) if section in ("rules", "advice") else ()
        return next((entry.describe(self) for entry in entries if entry.slug == slug), "")

    def rules_of(self, kind: type[RuleKind]) -> list[RuleKind]:
        return [rule for rule in self.rules if isinstance(rule, kind)]

    def keys_of(self, statuses: Iterable[str]) -> Iterator[Key]:
        """Pair each of these statuses with every facility that has it."""
        pairs = product(self.status_holders, statuses)
        return (key for key in pairs if key[1] in self.statuses_at[key[0]])

    def scopes_around(self, facility: str) -> set[str]:
        """Give the region and a facility's sectors. One that is not an ED is in no sector."""
        return self.scopes_of.get(facility) or {REGION}

    def departments_in(self, sectors: tuple[str, ...]) -> list[str]:
        scopes = sectors or (REGION,)
        return [slug for slug in self.departments if not self.scopes_of[slug].isdisjoint(scopes)]

    def home_sector(self, facility: str) -> str:
        return next((s.slug for s in self.sectors if facility in s.members + s.listed), REGION)

    def may_hold(self, facility: str, status: str) -> bool:
        if status not in self.statuses_at.get(facility, ()):
            return False
        return all(rule.allows(self, facility) for rule in self._eligibility.get(status, ()))

    def roll_calls_on(self, day: date) -> dict[datetime, time]:
        """In order. A time that the clocks skip comes an hour later, and one they repeat, once."""
        times = self.roll_calls.times
        calls = {datetime.combine(day, clock, self.zone).astimezone(UTC): clock for clock in times}
        return dict(sorted(calls.items()))

    def next_roll_call(self, after: datetime) -> datetime:
        today = after.astimezone(self.zone).date()
        for day in (today, today + timedelta(days=1)):
            for call in self.roll_calls_on(day):
                if call > after:
                    return call
        raise ValueError("This plan has no roll calls.")

    def day_start(self, day: date) -> datetime:
        return datetime.combine(day, time(), self.zone).astimezone(UTC)

    def day_around(self, moment: datetime) -> tuple[datetime, datetime]:
        today = moment.astimezone(self.zone).date()
        return self.day_start(today), self.day_start(today + timedelta(days=1))

    # The names below fall back to the slug, for things that a new plan has just removed.

    def say_scope(self, slug: str) -> str:
        return self._labels.get(slug, slug)

    def say_off_board(self, facility: str) -> str:
        """Say why a facility has no row, and what would give it one."""
        entry = self.facility.get(facility)
        if entry is None:
            return f"{facility} is not an emergency department, so has no status."
        if entry.kind == FacilityKind.DISPATCH_CENTRE:
            return f"{entry.label} is a dispatch center, so has no status and is not on the board."
        return (
            f"{entry.label} is not an emergency department, so has no status. To put it on the "
            "board, give it statuses in the plan, or name it in a measure."
        )

    def say_facilities(self, slugs: Iterable[str]) -> str:
        return join(map(self.say_scope, slugs))

    def say_status(self, slug: str) -> str:
        return self.status[slug].name if slug in self.status else slug

    def say_statuses(self, slugs: Iterable[str], last: str = "and") -> str:
        return join(map(self.say_status, slugs), last)

    def say_patient_flags(self, slugs: Container[str], last: str = "and") -> str:
        """Name patient flags, in the plan's order."""
        return join((flag.name for flag in self.patient_flags if flag.slug in slugs), last)

    def say_condition(self, slug: str) -> str:
        return self.condition[slug].name if slug in self.condition else slug

    def say_time(self, moment: datetime, now: datetime) -> str:
        """The region's clock time, with the day if it is not today."""
        zone = self.zone
        local = moment.astimezone(zone)
        clock = local.time().isoformat("minutes")
        days = local.toordinal() - now.astimezone(zone).toordinal()
        if days == 0:
            return clock
        if abs(days) < 6:
            return f"{WEEKDAYS[local.weekday()]} {clock}"
        year = f", {local.year}" if abs(days) > 180 else ""
        return f"{local:%b} {local.day}{year} {clock}"
