"""A choice of destination in words: its reasons, what was passed over, and what to do."""

from dataclasses import dataclass, field

from diversion.policy.advice import rules
from diversion.policy.advice.choosing import Choice, Shortfall, UnmetNeed
from diversion.policy.advice.patient import Diversion, Waiver
from diversion.policy.advice.places import LAPSED, Candidate
from diversion.policy.advice.travel import Trip
from regions.names import join

NOWHERE = "Call medical control for direction."
FURTHEST_LIKELY_KM = 200


@dataclass
class Advice:
    destination: Candidate | None = None
    reasons: list[str] = field(default_factory=list)
    rules: list[str] = field(default_factory=list)
    instructions: list[str] = field(default_factory=list)
    passed_over: list[tuple[Candidate, str]] = field(default_factory=list)
    alternatives: list[Candidate] = field(default_factory=list)
    """Others that suit the patient and do not divert them."""
    nearer: Candidate | None = None
    """If the destination is far, the nearest open ED that it passes, or else the nearest."""
    call_medical_control: bool = False
    """The answer is a compromise or a long trip, or there is none."""


def cite(advice: Advice, rule: rules.AdviceRule, text: str) -> str:
    """Note that a rule played a part, and add its clause to a sentence."""
    if rule.slug not in advice.rules:
        advice.rules.append(rule.slug)
    return f"{text} (Clause {rule.clause})" if rule.clause else text


def far_past(choice: Choice) -> list[Candidate]:
    """List the EDs that the destination is far beyond, nearest first.

    Limited-purpose and excluded ones are listed only if there is no other.
    """
    there, patient = choice.destination, choice.patient
    if there is None:
        return []
    nearer = [
        place
        for place in choice.places[: choice.places.index(there)]
        if place.is_ed
        and not place.status_unknown
        and there.trip.beyond(place.trip).exceeds(patient.plan.travel.far)
    ]
    usual = [p for p in nearer if patient.is_usual_at(p) and not patient.exclusion_from(p)]
    return usual or nearer


class Explanation:
    def __init__(self, choice: Choice) -> None:
        self.choice = choice
        self.patient = choice.patient
        self.plan = choice.patient.plan
        self.unit = self.plan.distance_unit
        self.advice = Advice(choice.destination)
        self.call_about: list[str] = []
        """What medical control must hear."""

    def write(self) -> Advice:
        choice, advice, there = self.choice, self.advice, self.choice.destination
        advice.reasons.append(self._headline())
        if there:
            self._explain_statuses(there)
        self._explain_request()
        self._explain_needs()
        if there is None or there.is_ed:
            for rule in [*choice.group_rules, *choice.onward]:
                advice.reasons.append(self._cite(rule))
        self._explain_detour()
        if there:
            self._warn_of_the_trip(there)
        self._instruct()
        self._list_the_others()
        advice.reasons = list(dict.fromkeys(advice.reasons))
        return advice

    def _cite(self, rule: rules.AdviceRule, text: str = "") -> str:
        return cite(self.advice, rule, text or rule.describe(self.plan))

    def _headline(self) -> str:
        choice, there = self.choice, self.choice.destination
        if choice.nowhere_to_go:
            return "There is nowhere to go: every emergency department is closed."
        if there is None:
            return "The policy leaves this choice to a person."
        if not there.is_ed:
            return self._headline_outside_an_ed(there)
        if choice.last_resort:
            self.call_about.append("Every ED that would usually take this patient is closed.")
        if choice.all_divert:
            self.call_about.append("Every suitable hospital diverts this patient.")
        if there.requested and choice.request_suits() and not choice.diversions_at(there):
            return f"{there.name} is the requested hospital, and should take this patient."
        overruled = choice.detour and choice.detour.too_long
        if choice.last_resort or (choice.diversions_at(there) and not overruled):
            return f"No hospital is open to this patient. {there.name} is the best that is left."
        return f"{there.name} is the nearest hospital that should take this patient."

    def _headline_outside_an_ed(self, there: Candidate) -> str:
        marks = self.plan.say_patient_flags(self.patient.flags.intersection(there.own_patients))
        return f"{there.name} takes a patient marked {marks}. It is not an emergency department."

    def _explain_statuses(self, there: Candidate) -> None:
        reasons = self.advice.reasons
        if names := there.status_names(self.plan):
            reasons.append(f"{there.name} is on {join(names)}.")
        for status, why in there.held.items():
            name = self.plan.say_status(status)
            reasons.append(f"{there.name} has declared {name}, which is not in effect: {why}.")
        if self.patient.cannot_wait and not self.choice.needs:
            marked = self.plan.say_patient_flags(self.patient.urgent_flags)
            reasons.append(
                f"A patient marked {marked} cannot wait, and goes to the nearest suitable ED."
            )
        for diversion in self.patient.diversions_at(there, self.choice.needs):
            self._explain_waiver(there, diversion)

    def _explain_waiver(self, there: Candidate, diversion: Diversion) -> None:
        if isinstance(diversion.waived_by, rules.MustTake):
            self.advice.reasons.append(self._cite(diversion.waived_by))
        elif diversion.waived_by is Waiver.SPECIALTY:
            self.advice.reasons.append(
                f"{diversion.name} does not close the specialty that this patient needs."
            )
        if diversion.general or (there.slug, diversion.status) in self.choice.disregarded:
            return
        lost = [entry.name for entry in self.plan.capabilities if entry.slug in diversion.closes]
        lack = f"{there.name} is on {diversion.name}, which is meant to divert this patient."
        if lost:
            lack += f" Out of service there: {join(lost)}."
        self.advice.reasons.append(lack)
        rule = diversion.waived_by
        foreseen = isinstance(rule, rules.MustTake) and diversion.status in rule.statuses
        needed = any(need.capability in diversion.closes for need in self.choice.needs)
        if diversion.outage or needed or not foreseen:
            self.call_about.append(f"{there.name} is on {diversion.name}.")

    def _explain_request(self) -> None:
        choice, asked = self.choice, self.choice.requested
        if asked is None or asked is choice.destination:
            return
        if refusal := choice.request_refusal():
            self.advice.reasons.append(self._cite(refusal))
        elif self.patient.cannot_wait:
            self.advice.reasons.append(f"The request for {asked.name} is not followed.")
        elif why := self._why_not(asked):
            self.advice.reasons.append(f"The request for {asked.name} is not followed. {why}")

    def _explain_needs(self) -> None:
        there = self.choice.destination
        for need in self.choice.needs:
            self.advice.reasons.append(self._cite(need, need.say_need(self.plan)))
            if there and need.has_limit:
                self._explain_limit(there, need)
        for unmet in self.choice.unmet:
            if there is None or not self.choice.offers(there, unmet.rule.capability):
                self._explain_unmet(unmet)

    def _explain_limit(self, there: Candidate, need: rules.Needs) -> None:
        if trip := there.trip.say(self.unit):
            self.advice.reasons.append(f"The trip to {there.name} is {trip}.")
        # With only an order of hospitals, even the estimate starts from a guess.
        if there.kilometres is None and (there.minutes is None or not need.within):
            limit = rules.say_limit(need.within, None if need.within else need.within_km, self.unit)
            self.advice.instructions.append(
                f"If {there.name} is over {limit} away, take the nearest ED."
            )

    def _explain_unmet(self, unmet: UnmetNeed) -> None:
        name = self.plan.capability[unmet.rule.capability].name
        if center := unmet.center:
            why = (
                f"the nearest that has it and can take this patient, {center.name}, "
                f"is {center.trip.say(self.unit)} away"
            )
        elif unmet.cause is Shortfall.CANNOT_WAIT:
            why = "the patient cannot wait"
        elif unmet.cause is Shortfall.GREATER_NEED:
            greater = join(self.plan.capability[need.capability].name for need in self.choice.needs)
            why = f"no hospital can provide it along with {greater}, which comes first"
        else:
            why = "no hospital that has it can take this patient"
        self.advice.reasons.append(self._cite(unmet.rule, unmet.rule.say_need(self.plan)))
        self.advice.reasons.append(f"The need for {name} gives way: {why}.")
        optional = unmet.rule.if_possible and unmet.cause is not Shortfall.CANNOT_WAIT
        foreseen = optional or unmet.cause is Shortfall.TOO_FAR
        if self.choice.destination and not foreseen:
            self.call_about.append(f"Not available at {self.choice.destination.name}: {name}.")

    def _explain_detour(self) -> None:
        if self.choice.detour is None:
            return
        rule, diverting, further, too_long = self.choice.detour
        if too_long is None:
            limit = rules.say_limit(
                rule.longest, None if rule.longest else rule.longest_km, self.unit
            )
            text = f"If {further.name} adds over {limit}, take {diverting.name} instead."
            self.advice.instructions.append(self._cite(rule, text))
            return
        added = further.trip.beyond(diverting.trip).say(self.unit)
        self.advice.reasons.append(self._cite(rule))
        self.advice.reasons.append(f"Passing {diverting.name} for {further.name} adds {added}.")

    def _warn_of_the_trip(self, there: Candidate) -> None:
        if there.trip == Trip() and not there.named:
            self.call_about.append(f"The distance to {there.name} is not known.")
        passed = far_past(self.choice)
        if not passed:
            return
        nearest = passed[0]
        nearest_open = next((place for place in passed if place.is_open), None)
        self.advice.nearer = nearest_open or nearest
        if nearest is not nearest_open:
            added = there.trip.beyond(nearest.trip).say(self.unit)
            self.call_about.append(f"{there.name} is {added} farther than {self._name(nearest)}.")
        if nearest_open:
            added = there.trip.beyond(nearest_open.trip).say(self.unit)
            self.call_about.append(
                f"The nearest open ED is {self._name(nearest_open)}. "
                f"{there.name} adds {added} to that."
            )

    def _name(self, place: Candidate) -> str:
        """Name a hospital with its statuses, as in "Eden (CT Failure)"."""
        statuses = place.status_names(self.plan)
        if place.closed == LAPSED:
            statuses.insert(0, "closure not confirmed")
        elif place.closed and place.neighbour:
            statuses = ["closed"]
        return f"{place.name} ({', '.join(statuses)})" if statuses else place.name

    def _instruct(self) -> None:
        choice, there, told = self.choice, self.choice.destination, self.advice.instructions
        self.advice.call_medical_control = bool(self.call_about) or choice.nowhere_to_go
        if choice.nowhere_to_go:
            told.insert(0, NOWHERE)
        elif self.call_about:
            told.insert(0, " ".join(["Call medical control.", *dict.fromkeys(self.call_about)]))
        if isinstance(choice.handed_to, rules.AllDivert):
            told.append(f"Ask {choice.handed_to.ask} where to go.")
        elif choice.handed_to:
            self.advice.reasons.append(self._cite(choice.handed_to))
        told += [self._cite(rule, rule.message) for rule in choice.instructions]
        asked = choice.requested
        if asked and asked is not there and choice.request_suits():
            told += [
                f"Tell the patient, who requested {asked.name}: “{text}”"
                for text in asked.advisements
            ]
        distances = [place.kilometres for place in choice.places if place.kilometres is not None]
        if min(distances, default=0) > FURTHEST_LIKELY_KM:
            distance = Trip(kilometers=min(distances)).say(self.unit)
            told.insert(0, f"Check the location. It is {distance} from any hospital here.")
        if there:
            told += [f"Read to the patient: “{text}”" for text in there.advisements]
            if there.status_unknown:
                told.append(f"Call {there.name} first. Its status is not known here.")

    def _list_the_others(self) -> None:
        choice, there = self.choice, self.choice.destination
        if there is None:
            passed = [place for place in choice.places if place.closed or place in choice.suitable]
        elif there.requested and choice.request_suits():
            passed = []
        else:
            passed = list(choice.places[: choice.places.index(there)])
        # A facility that is not an ED concerns only its own patients, however far it is.
        passed = [place for place in passed if place.is_ed]
        passed += [
            place
            for place in choice.places
            if not place.is_ed and place is not there and self.patient.is_usual_at(place)
        ]
        if choice.requested and choice.requested not in [there, *passed]:
            passed.append(choice.requested)
        for place in passed:
            in_reach = place.requested or place.named or not place.status_unknown
            if in_reach and (why := self._why_not(place)):
                self.advice.passed_over.append((place, why))
        departments = [
            place
            for place in choice.suitable
            if place is not there
            and not choice.diversions_at(place)
            and all(choice.offers(place, rule.to) for rule in choice.onward if rule.to)
        ]
        others = [place for place in choice.other_facilities if place is not there]
        # The nearest ED leads, so that a short list always has one.
        self.advice.alternatives = [*departments[:1], *others, *departments[1:]]

    def _why_not(self, place: Candidate) -> str:
        if place.is_ed:
            return self._why_not_the_ed(place)
        obstacle = self.choice.obstacle_at(place)
        if obstacle is None:
            return ""
        return self._cite(obstacle.rule, obstacle.reason) if obstacle.rule else obstacle.reason

    def _why_not_the_ed(self, place: Candidate) -> str:
        if place.closed:
            return place.closed
        if exclusion := self.patient.exclusion_from(place):
            return self._cite(exclusion)
        if not (place.requested or self.patient.is_usual_at(place)):
            own = self.plan.say_patient_flags(place.own_patients)
            return (
                f"It is a limited-purpose hospital{f', for a patient marked {own}' if own else ''}."
            )
        for need in self.choice.needs:
            if need.capability not in place.capabilities:
                return self._cite(need, f"It lacks {self.plan.capability[need.capability].name}.")
            if not self.choice.meets(place, need):
                return self._cite(
                    need, f"It is {place.trip.say(self.unit)} away, which is over the limit."
                )
        if diversions := self.choice.diversions_at(place):
            return self._say_diverted(diversions)
        for rule in self.choice.onward:
            if rule.to and not self.choice.offers(place, rule.to):
                return self._cite(rule, f"It lacks {self.plan.capability[rule.to].name}.")
        if place.requested and self.choice.group_rules and place.statuses:
            return f"It is on {join(place.status_names(self.plan))}."
        return ""

    def _say_diverted(self, diversions: list[Diversion]) -> str:
        text = f"It is on {join(dict.fromkeys(diversion.name for diversion in diversions))}."
        for diversion in diversions:
            for rule in self.patient.rules_of(rules.Diverts):
                if diversion.status in rule.statuses:
                    return self._cite(rule, text)
            for need in self.choice.needs:
                if need.capability in diversion.closes:
                    return self._cite(need, text)
        return text
