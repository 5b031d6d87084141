"""The steps that choose a destination. The manual lists them in the same order."""

from collections.abc import Sequence, Set
from enum import Enum, auto
from typing import NamedTuple

from diversion.policy.advice import rules
from diversion.policy.advice.other_facilities import Obstacle, obstacle_at
from diversion.policy.advice.patient import Diversion, Patient
from diversion.policy.advice.places import Candidate
from diversion.policy.plan import Plan


class Shortfall(Enum):
    """Why a need gave way."""

    CANNOT_WAIT = auto()
    TOO_FAR = auto()
    GREATER_NEED = auto()
    NONE_AVAILABLE = auto()


class UnmetNeed(NamedTuple):
    rule: rules.Needs
    cause: Shortfall
    center: Candidate | None = None
    """The nearest hospital that was too far."""


class Detour(NamedTuple):
    """A diversion that was measured against a limit."""

    rule: rules.Detour
    diverting: Candidate
    further: Candidate
    too_long: bool | None


def choose(plan: Plan, places: Sequence[Candidate], flags: Set[str]) -> "Choice":
    """Choose among hospitals that are listed nearest first.

    A flag such as insistence counts only at the hospital that it is about. If the patient cannot
    go there, the choice is made again without it.
    """
    choice = Choice(Patient(plan, flags), places)
    about_request = flags & plan.request_flags
    if about_request and not choice.handed_to and choice.destination is not choice.first_choice:
        return Choice(Patient(plan, flags - about_request), places)
    return choice


class Choice:
    """One run through the steps, with what each found, so that it can be explained."""

    def __init__(self, patient: Patient, places: Sequence[Candidate]) -> None:
        self.patient = patient
        self.places = places
        self.requested = next((place for place in places if place.requested), None)
        self.other_facilities: list[Candidate] = []
        """The facilities that are not EDs and take this patient, nearest first."""
        self.destination: Candidate | None = None
        self.suitable: list[Candidate] = []
        """The hospitals that are not ruled out and have what the patient needs, nearest first."""
        self.needs: list[rules.Needs] = []
        self.unmet: list[UnmetNeed] = []
        self.onward: list[rules.Diverts] = []
        self.group_rules: list[rules.AllDivert | rules.Prefer] = []
        self.disregarded: set[tuple[str, str]] = set()
        self.detour: Detour | None = None
        self.instructions: list[rules.Instruction] = []
        self.handed_to: rules.AllDivert | rules.Instruction | None = None
        self.last_resort = False
        """Every general ED is closed."""
        self.all_divert = False
        """Every suitable hospital diverts the patient."""
        self._able: list[Candidate] = []
        """The suitable hospitals, and neighbors that only a need would bring within reach."""

        self._find_suitable()
        if self.suitable:
            self._choose_destination()
        self._consider_other_facilities()
        self._find_instructions()

    @property
    def first_choice(self) -> Candidate | None:
        """Where the patient would go if nobody diverted."""
        return self.requested or next(iter(self.suitable), None)

    @property
    def nowhere_to_go(self) -> bool:
        return not (self.suitable or self.other_facilities)

    def diversions_at(self, place: Candidate) -> list[Diversion]:
        """List the statuses that send the patient away from a hospital."""
        if not place.statuses and not place.abroad:
            return []
        return [
            diversion
            for diversion in self.patient.binding_diversions_at(place, self.needs)
            if (place.slug, diversion.status) not in self.disregarded
        ]

    # Step 1: rule hospitals out.

    def _find_suitable(self) -> None:
        """Look among general EDs, then limited-purpose ones, and last the excluded.

        With every general ED closed, a patient who cannot wait takes the nearest of any kind.
        """
        patient = self.patient
        not_closed = [place for place in self.places if place.is_ed and not place.closed]
        allowed = [place for place in not_closed if not patient.exclusion_from(place)]
        usual = [place for place in allowed if patient.is_usual_at(place)]
        self._able = self._meet_needs(usual)
        self.suitable = [
            place for place in self._able if self.needs or place.named or not place.status_unknown
        ]
        if not self.suitable:
            self.last_resort = True
            left = not_closed if patient.cannot_wait or not allowed else allowed
            self.suitable = self._able = self._meet_needs(left)

    # Step 2: meet the needs, greatest first.

    def _meet_needs(self, places: list[Candidate]) -> list[Candidate]:
        self.needs, self.unmet = [], []
        meeting = places
        for need in self.patient.ranked_needs():
            if not places or not places[0].is_on(need.statuses):
                continue
            if unmet := self._shortfall(need, meeting, places):
                self.unmet.append(unmet)
            else:
                self.needs.append(need)
                meeting = [place for place in meeting if self.meets(place, need)]
        return meeting

    def meets(self, place: Candidate, need: rules.Needs) -> bool:
        """Whether a hospital has a capability, and is within any limit."""
        too_far = need.has_limit and place.trip.exceeds(need.within, need.within_km)
        return need.capability in place.capabilities and not too_far

    def _shortfall(
        self, need: rules.Needs, meeting: list[Candidate], everyone: list[Candidate]
    ) -> UnmetNeed | None:
        """Say why a need must give way, if it must. `meeting` meet the greater needs."""
        if not self.patient.can_wait_for(need):
            return UnmetNeed(need, Shortfall.CANNOT_WAIT)
        able = [place for place in meeting if need.capability in place.capabilities]
        if self.needs and not all(self._lost_needs(place) for place in meeting):
            able = [place for place in able if not self._lost_needs(place)]
        centers = [place for place in able if self._can_provide(place, need)]
        if any(self.meets(place, need) for place in centers):
            return None
        if centers:
            return UnmetNeed(need, Shortfall.TOO_FAR, centers[0])
        elsewhere = any(self.meets(place, need) and place not in able for place in everyone)
        return UnmetNeed(need, Shortfall.GREATER_NEED if elsewhere else Shortfall.NONE_AVAILABLE)

    def _can_provide(self, place: Candidate, need: rules.Needs) -> bool:
        """Whether a hospital that has a capability can be counted on for it.

        For the greatest need, if it is firm, even a center on bypass beats none, unless its
        equipment is broken.
        """
        binding = self.patient.binding_diversions_at(place, [*self.needs, need])
        if need.is_firm and not self.patient.cannot_wait:
            closing = [each for each in binding if need.capability in each.closes]
            return not closing or not (self.needs or any(each.outage for each in closing))
        return not binding

    def _lost_needs(self, place: Candidate) -> list[rules.Needs]:
        lost = {name for diversion in self.diversions_at(place) for name in diversion.closes}
        return [need for need in self.needs if need.capability in lost]

    def _choose_destination(self) -> None:
        if not self._follow_request():
            self.all_divert = all(self.diversions_at(place) for place in self.suitable)
            self._apply_group_rules()
            # A rule about the nearest few says which of them to take. One about all does not.
            settled = any(rule.nearest for rule in self.group_rules)
            if not self.handed_to and (settled or not self._follow_request()):
                self._take_the_nearest()

    # Step 3: follow a request.

    def request_refusal(self) -> rules.NoChoice | None:
        """Return the rule that takes the choice of hospital from the patient, if any does."""
        for rule in self.patient.rules_of(rules.NoChoice):
            if self.requested and self.requested.is_on(rule.statuses):
                return rule
        return None

    def request_suits(self) -> bool:
        """Whether the patient could go to the requested hospital, if it did not divert them."""
        place = self.requested
        if place is None or place.closed or self.patient.exclusion_from(place):
            return False
        if self.patient.cannot_wait or self.request_refusal():
            return False
        if not place.is_ed:
            return self.obstacle_at(place) is None
        return all(self.meets(place, need) for need in self.needs)

    def _follow_request(self) -> bool:
        asked = self.requested
        if asked and asked.is_ed and self.request_suits() and not self.diversions_at(asked):
            self.destination = asked
        return self.destination is not None

    # Step 4: apply the rules about the nearest few.

    def _apply_group_rules(self) -> None:
        for rule in self.patient.rules_of(rules.AllDivert):
            group = self.suitable[: rule.nearest]
            complete = len(group) == (rule.nearest or len(group))
            if complete and all(self._diverts_on(place, rule.statuses) for place in group):
                self.group_rules.append(rule)
                if rule.ask:
                    self.handed_to = rule
                    return
                self._disregard(group, rule.statuses)
        for preference in self.patient.rules_of(rules.Prefer):
            self._apply_preference(preference)

    def _disregard(self, group: list[Candidate], statuses: Sequence[str]) -> None:
        """A status that the plan prefers to a disregarded one is disregarded with it."""
        preferences = self.patient.rules_of(rules.Prefer)
        lesser = [rule.status for rule in preferences if rule.over in statuses]
        self.disregarded |= {(place.slug, slug) for place in group for slug in (*statuses, *lesser)}

    def _apply_preference(self, rule: rules.Prefer) -> None:
        group = self.suitable[: rule.nearest]
        found = [[diversion.status for diversion in self.diversions_at(place)] for place in group]
        mixed = all(found) and [rule.status] in found and any(rule.over in each for each in found)
        if mixed and group[0].is_on(rule.statuses):
            self.group_rules.append(rule)
            self.disregarded.add((group[found.index([rule.status])].slug, rule.status))

    def _diverts_on(self, place: Candidate, statuses: Sequence[str]) -> bool:
        return any(diversion.status in statuses for diversion in self.diversions_at(place))

    # Step 5: take the nearest that does not divert, or else the least bad.

    def _take_the_nearest(self) -> None:
        places = self._send_onward(self.suitable)
        nearest_open = next((place for place in places if not self.diversions_at(place)), None)
        chosen = nearest_open or min(places, key=self._badness)
        self.destination = self._limit_detour(places, chosen)

    def _send_onward(self, places: list[Candidate]) -> list[Candidate]:
        """Narrow to the centers that a `diverts` rule names, if its status is passed on the way."""
        passed = []
        for place in places:
            if not self.diversions_at(place):
                break
            passed.append(place)
        for rule in self.patient.rules_of(rules.Diverts):
            if rule.to and any(self._diverts_on(place, rule.statuses) for place in passed):
                among = places if self.onward else self._able
                centers = [place for place in among if self.offers(place, rule.to)]
                if any(not self.diversions_at(place) for place in centers):
                    self.onward.append(rule)
                    places = centers
        return places

    def offers(self, place: Candidate, capability: str) -> bool:
        """Whether a hospital has a capability, in service."""
        if place.abroad:
            lost = place.abroad.out_of_service
            closed = bool(place.abroad.partly) if lost is None else capability in lost
        else:
            closed = any(capability in self.patient.plan.status[s].closes for s in place.statuses)
        return capability in place.capabilities and not closed

    def _badness(self, place: Candidate) -> tuple[list[bool], bool, bool]:
        """Order diverting hospitals, best first.

        A lost need is worst, then another lost service, then a status that no rule disregards.
        """
        tolerated = {
            status
            for rule in self.patient.rules_of(rules.AllDivert)
            if not rule.ask
            for status in rule.statuses
        }
        firm = [each for each in self.diversions_at(place) if each.status not in tolerated]
        lost = self._lost_needs(place)
        lacks_a_service = any(not diversion.general for diversion in firm)
        return [need in lost for need in self.needs], lacks_a_service, bool(firm)

    # Step 6: limit the detour.

    def _limit_detour(self, places: list[Candidate], chosen: Candidate) -> Candidate:
        """Go back to a nearer diverting hospital, if passing it adds more than the plan allows."""
        for place in places[: places.index(chosen)]:
            for rule in self.patient.rules_of(rules.Detour):
                if not all(_is_limited(each, rule) for each in self.diversions_at(place)):
                    continue
                too_long = chosen.trip.beyond(place.trip).exceeds(rule.longest, rule.longest_km)
                if too_long or self.detour is None:
                    self.detour = Detour(rule, place, chosen, too_long)
                if too_long:
                    return place
        return chosen

    # Step 7: take one of its own patients to a facility that is not an ED.

    def obstacle_at(self, place: Candidate) -> Obstacle | None:
        """Say what keeps the patient from a facility that is not an ED, if anything does."""
        in_play = [*self.needs, *(unmet.rule for unmet in self.unmet)]
        needs = [n for n in self.patient.ranked_needs() if not n.statuses or n in in_play]
        return obstacle_at(place, self.patient, needs)

    def _consider_other_facilities(self) -> None:
        self.other_facilities = [
            place
            for place in self.places
            if not place.is_ed and self.patient.is_usual_at(place) and not self.obstacle_at(place)
        ]
        if not self.other_facilities:
            return
        if self.requested and not self.requested.is_ed and self.request_suits():
            self._leave_the_eds_for(self.requested)
        elif not self._keeps_to_the_ed(self.other_facilities[0]):
            self._leave_the_eds_for(self.other_facilities[0])

    def _keeps_to_the_ed(self, other: Candidate) -> bool:
        """Whether the patient asks for the chosen ED, or the other facility is far beyond it."""
        chosen, plan = self.destination, self.patient.plan
        if chosen is None:
            return False
        if (chosen.requested and self.request_suits()) or self.patient.flags & plan.request_flags:
            return True
        return bool(other.trip.beyond(chosen.trip).exceeds(plan.travel.far))

    def _leave_the_eds_for(self, place: Candidate) -> None:
        """Choose a facility, and drop the compromises that the choice of an ED called for."""
        self.destination = place
        self.last_resort = self.all_divert = False
        self.detour = self.handed_to = None
        self.group_rules = []

    # Step 8: add the plan's instructions, one of which may hand the choice to a person.

    def _find_instructions(self) -> None:
        found = self.patient.rules_of(rules.Instruction)
        # Those that decide come first, since they take the destination away from the others.
        for rule in sorted(found, key=lambda rule: not rule.decides):
            if not self._calls_for(rule):
                continue
            self.instructions.append(rule)
            if rule.decides and self.patient.may_be_handed_over_by(rule):
                self.handed_to = rule
                self.destination = None

    def _calls_for(self, rule: rules.Instruction) -> bool:
        if rule.at == "destination" or (self.destination and not self.destination.is_ed):
            places = [self.destination] if self.destination else []
        else:
            places = [self.requested] if self.requested and self.request_suits() else []
            if self.requested is None or self.destination is not self.requested:
                places += self.suitable[:1]
        if rule.at == "passed-over":
            statuses = [each.status for place in places for each in self.diversions_at(place)]
            return any(not rule.statuses or status in rule.statuses for status in statuses)
        return not rule.statuses or any(place.is_on(rule.statuses) for place in places)


def _is_limited(diversion: Diversion, rule: rules.Detour) -> bool:
    """A limit that names no statuses is for a full ED, never for a lost service."""
    return diversion.status in rule.statuses if rule.statuses else diversion.general
