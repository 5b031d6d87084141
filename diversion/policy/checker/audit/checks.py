"""What the audit looks for. Each check watches every trial, and then says what it found."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from diversion.policy.advice import rules
from diversion.policy.advice.choosing import Choice, Shortfall
from diversion.policy.advice.explaining import far_past
from diversion.policy.advice.patient import Patient
from diversion.policy.advice.travel import KM_PER_MILE, Trip
from diversion.policy.checker.audit.trials import NO_FLAGS, Flags, Scene, Trial
from diversion.policy.plan import Plan
from regions.parts import SectorEntry

SOUNDS_LIMITED = re.compile(
    r"\b(children|pediatric|women|maternity|veterans?|VA|(?<!sacred )heart|"
    r"indian (health|medical|hospital))\b",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class AdviceFinding:
    kind: Literal[
        "idle-status",
        "idle-flag",
        "no-provider",
        "disagreement",
        "no-coordinates",
        "unmarked-purpose",
        "far-trip",
        "never-advised",
    ]
    section: str
    """The part of the plan to look at."""
    slug: str
    """The entry there."""
    message: str


def say_patient(plan: Plan, flags: Flags) -> str:
    names = plan.say_patient_flags(flags)
    return f"a patient marked {names}" if flags else "a patient with no flags"


def places_without_coordinates(plan: Plan) -> Iterator[AdviceFinding]:
    facilities = [plan.facility[slug] for slug in plan.advised_facilities]
    for section, entries in (("facilities", facilities), ("neighbours", plan.neighbours)):
        for entry in entries:
            if entry.position is None:
                message = (
                    f"{entry.name} has no coordinates. Advice from a location puts it last, "
                    "even for a unit at its door."
                )
                yield AdviceFinding("no-coordinates", section, entry.slug, message)


def needs_that_nobody_meets(plan: Plan) -> Iterator[AdviceFinding]:
    places = [*(plan.facility[slug] for slug in plan.advised_facilities), *plan.neighbours]
    provided = {capability for place in places for capability in place.capabilities}
    for rule in plan.advice:
        if isinstance(rule, rules.Needs) and rule.capability not in provided:
            message = (
                f"No hospital has {plan.capability[rule.capability].name}, so the need for it "
                "always gives way. Give that capability to the hospitals that have it."
            )
            yield AdviceFinding("no-provider", "advice", rule.slug, message)


def facilities_never_advised(plan: Plan) -> Iterator[AdviceFinding]:
    """Find the facilities that name their own patients, but are not on the board."""
    for entry in plan.facilities:
        if entry.own_patients and entry.slug not in plan.advised_facilities:
            message = (
                f"{entry.name} names its own patients, but is never advised. Advice chooses a "
                "facility that is not an ED only if it is on the board. Give it statuses."
            )
            yield AdviceFinding("never-advised", "facilities", entry.slug, message)


def hospitals_that_sound_limited(plan: Plan) -> Iterator[AdviceFinding]:
    """Find the EDs that are named like a children's or similar hospital, and get any patient."""
    anyone = Patient(plan, NO_FLAGS)
    kept_from = {slug for rule in anyone.rules_of(rules.Excludes) for slug in rule.facilities}
    for slug in plan.departments:
        entry = plan.facility[slug]
        marked = entry.limited_purpose or entry.own_patients or slug in kept_from
        if not marked and SOUNDS_LIMITED.search(entry.name):
            message = (
                f"{entry.name} is advised for any patient, even a cardiac arrest. If it is a "
                "limited-purpose hospital, as its name suggests, mark it so."
            )
            yield AdviceFinding("unmarked-purpose", "facilities", slug, message)


class IdleStatuses:
    """Finds the statuses that claim to turn patients away, and divert nobody."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.idle = {
            status.slug
            for status in plan.statuses
            if status.turns_away != "nobody"
            and any(plan.may_hold(slug, status.slug) for slug in plan.advised_facilities)
        }

    def watch(self, trial: Trial) -> None:
        scene = trial.scene
        if scene.status is None or scene.status.slug not in self.idle:
            return
        if scene.hospital.closed or any(self._diverts(scene, c) for c in trial.choices.values()):
            self.idle.remove(scene.status.slug)

    def _diverts(self, scene: Scene, choice: Choice) -> bool:
        # A status also counts if it takes away the last center, so that the need gives way.
        lost = [
            unmet.rule
            for unmet in choice.unmet
            if unmet.cause is not Shortfall.CANNOT_WAIT
            and unmet.rule.capability in scene.hospital.capabilities
        ]
        return bool(choice.patient.binding_diversions_at(scene.hospital, [*choice.needs, *lost]))

    def findings(self) -> Iterator[AdviceFinding]:
        for status in self.plan.statuses:
            if status.slug in self.idle:
                message = (
                    f"{status.name} diverts nobody: advice sends every patient to a hospital that "
                    "is on it. If only some hospitals have the service, make that a capability of "
                    "theirs, have the status close it, and add a Needs rule. If all have it, add "
                    "a Diverts rule that names the patients."
                )
                yield AdviceFinding("idle-status", "statuses", status.slug, message)


class IdleFlags:
    """Finds the flags that change no destination and bring no instruction."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.unseen = set(plan.patient_flag)

    def watch(self, trial: Trial) -> None:
        for flags, choice in trial.choices.items():
            for flag in flags & self.unseen:
                if _outcome(choice) != _outcome(trial.choices[flags - {flag}]):
                    self.unseen.remove(flag)

    @property
    def idle(self) -> list[rules.PatientFlag]:
        """Leaves out the other choices in a group that matters, such as the lower priorities."""
        flags = self.plan.patient_flags
        groups = {flag.group for flag in flags if flag.group and flag.slug not in self.unseen}
        return [flag for flag in flags if flag.slug in self.unseen and flag.group not in groups]

    def findings(self) -> Iterator[AdviceFinding]:
        for flag in self.idle:
            message = (
                f"The flag {flag.name} changes nothing: a crew that marks it is sent where any "
                "other patient would go. Name it in a rule of advice that can take effect."
            )
            yield AdviceFinding("idle-flag", "patient_flags", flag.slug, message)


def _outcome(choice: Choice) -> tuple[str | None, bool, list[str]]:
    destination = choice.destination.slug if choice.destination else None
    return destination, choice.all_divert, [rule.slug for rule in choice.instructions]


class Disagreements:
    """Finds where a sector counts a member as open and advice passes it over, or the reverse."""

    def __init__(self, plan: Plan, sectors: tuple[SectorEntry, ...]) -> None:
        self.plan = plan
        self.patients = [(sector, self._patients_for(sector)) for sector in sectors]
        self.found: dict[tuple[str, str], AdviceFinding] = {}
        self.sectors_of: dict[str, dict[str | None, int]] = defaultdict(dict)
        """Each hospital's first sector of each specialty. Its others would find the same."""
        for position, sector in enumerate(sectors):
            for member in sector.members:
                self.sectors_of[member].setdefault(sector.specialty, position)

    def _patients_for(self, sector: SectorEntry) -> list[tuple[Patient, list[rules.Needs]]]:
        """List the plainest patients that a sector's count speaks for, each with their need."""
        plan = self.plan
        if sector.specialty is None:
            return [(Patient(plan, NO_FLAGS), [])]
        found = []
        for rule in plan.advice:
            if isinstance(rule, rules.Needs) and rule.capability == sector.specialty:
                for flags in [{flag, *rule.also} for flag in rule.patients] or [{*rule.also}]:
                    found.append((Patient(plan, flags), [rule]))
        return found

    def watch(self, trial: Trial) -> None:
        scene = trial.scene
        if scene.status is None or scene.hospital.closed:
            return
        for position in self.sectors_of[scene.hospital.slug].values():
            sector, patients = self.patients[position]
            counted = scene.availability.is_open_for(sector.specialty)
            for patient, needs in patients:
                if self._takes(scene, patient, needs) != counted:
                    self._note(sector, scene, patient, counted=counted)

    def _takes(self, scene: Scene, patient: Patient, needs: list[rules.Needs]) -> bool:
        exclusion = patient.exclusion_from(scene.hospital)
        if exclusion and exclusion.statuses:
            return False
        return not patient.binding_diversions_at(scene.hospital, needs)

    def _note(self, sector: SectorEntry, scene: Scene, patient: Patient, *, counted: bool) -> None:
        assert scene.status
        whom, name = say_patient(self.plan, patient.flags), scene.hospital.name
        if counted:
            clash = f"counts {name} as open, but advice diverts {whom} from it"
        else:
            clash = f"does not count {name} as open, but advice sends {whom} there"
        message = (
            f"On {scene.status.name}, {sector.name} {clash}. Make whom the status turns away, "
            "and what it closes, agree with the rules of advice."
        )
        finding = AdviceFinding("disagreement", "statuses", scene.status.slug, message)
        self.found.setdefault((scene.status.slug, sector.specialty or ""), finding)

    def findings(self) -> Iterator[AdviceFinding]:
        yield from self.found.values()
        for sector, patients in self.patients:
            if sector.specialty and not patients:
                name = self.plan.capability[sector.specialty].name
                message = (
                    f"{sector.name} counts the hospitals that are open for {name}, but advice "
                    "sends no patient to one for it. Add a Needs rule."
                )
                yield AdviceFinding("disagreement", "sectors", sector.slug, message)


class FarTrip(NamedTuple):
    added: Trip
    scene: Scene
    choice: Choice
    passed: str

    def is_longer_than(self, other: "FarTrip") -> bool:
        """Compare with a mile's margin, so that the plainer of two like examples is kept."""
        return (self.added.kilometers or 0) > (other.added.kilometers or 0) + KM_PER_MILE


class FarTrips:
    """Finds, for each kind of patient, the longest trip past an open ED."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.longest: dict[Flags, FarTrip] = {}

    def watch(self, trial: Trial) -> None:
        for flags, choice in trial.choices.items():
            there = choice.destination
            if there is None or there is trial.scene.hospital:
                continue
            passed = next((place for place in far_past(choice) if place.is_open), None)
            if passed is None or not choice.patient.is_usual_at(passed):
                continue
            trip = FarTrip(there.trip.beyond(passed.trip), trial.scene, choice, passed.name)
            known = self.longest.get(flags)
            if known is None or trip.is_longer_than(known):
                self.longest[flags] = trip

    def findings(self) -> Iterator[AdviceFinding]:
        for flags, trip in self.longest.items():
            if not self._is_explained_by_less(flags):
                yield self._finding(flags, trip)

    def _is_explained_by_less(self, flags: Flags) -> bool:
        """Whether one of its flags alone goes as far. One who cannot wait is always listed."""
        for flag in flags - self.plan.urgent_flags:
            fewer = self.longest.get(flags - {flag})
            if fewer and not self.longest[flags].is_longer_than(fewer):
                return True
        return False

    def _finding(self, flags: Flags, trip: FarTrip) -> AdviceFinding:
        scene, choice = trip.scene, trip.choice
        assert choice.destination
        status = f", which is on {scene.status.name}" if scene.status else ""
        added = trip.added.say(self.plan.distance_unit)
        message = (
            f"From {scene.hospital.name}{status}, {say_patient(self.plan, flags)} goes to "
            f"{choice.destination.name}, {added} past the open ED at {trip.passed}. "
            "The crew is told to call medical control."
        )
        if causes := [*choice.needs, *choice.onward]:
            return AdviceFinding("far-trip", "advice", causes[-1].slug, message)
        return AdviceFinding("far-trip", "facilities", scene.hospital.slug, message)
