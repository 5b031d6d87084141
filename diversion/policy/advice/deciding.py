"""From a patient's flags and the hospitals as they stand, to a destination and its reasons."""

from collections.abc import Set
from dataclasses import dataclass, field, replace
from datetime import timedelta
from typing import TypeVar

from diversion.policy.advice import rules
from diversion.policy.advice.places import Candidate
from diversion.policy.plan import Plan

Kind = TypeVar("Kind", bound=rules.AdviceRule)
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


def advise(plan: Plan, places: list[Candidate], flags: Set[str]) -> Advice:
    return Adviser(plan, places, flags).advise()


class Adviser:
    def __init__(self, plan: Plan, places: list[Candidate], flags: Set[str]) -> None:
        self.plan, self.places, self.advice = plan, places, Advice()
        self.applying = [rule for rule in plan.advice if rule.applies(flags)]
        self.needs: dict[str, rules.AdviceRule] = {}
        """By capability, with the rule that asks for it."""
        self.waived: set[tuple[str, str]] = set()

    def of_kind(self, kind: type[Kind]) -> list[Kind]:
        return [rule for rule in self.applying if isinstance(rule, kind)]

    def cite(self, rule: rules.AdviceRule, text: str = "") -> str:
        if rule.slug not in self.advice.rules:
            self.advice.rules.append(rule.slug)
        return (text or rule.describe(self.plan)) + (
            f" (Clause {rule.clause})" if rule.clause else ""
        )

    def advise(self) -> Advice:
        advice = self.advice
        self._follow_request()
        self._settle_needs()
        suitable = self._suitable()
        # With nowhere to go, the nearest few are counted again from the next hospital on.
        for skipped in range(len(suitable)):
            if self._disregard_or_hand_over(suitable[skipped:]):
                break
            if chosen := self._choose(suitable):
                advice.destination = chosen
                break
        self._instruct(suitable[0] if suitable else None)
        self._explain()
        return advice

    def _follow_request(self) -> None:
        """The hospital that is asked for counts as the nearest, unless a rule says otherwise."""
        asked = next((place for place in self.places if place.requested), None)
        if asked is None:
            return
        others = [place for place in self.places if place is not asked]
        if refusing := self.of_kind(rules.NoChoice):
            self.advice.reasons.append(self.cite(refusing[0]))
            self.places = [replace(place, requested=False) for place in self.places]
        else:
            self.places = [replace(asked, named=True, listed=True), *others]

    def _unsuited(self, place: Candidate) -> tuple[rules.AdviceRule, str] | None:
        for rule in self.of_kind(rules.Excludes):
            if place.slug in rule.facilities:
                return rule, ""
        for capability, need in self.needs.items():
            if capability not in place.capabilities:
                return need, f"It lacks {self.plan.capability[capability].name}."
        return None

    def _in_reach(self, place: Candidate) -> bool:
        """A neighbour of unknown status, or one that the caller left out, only for what it has."""
        known = not place.neighbour or place.abroad is not None
        return bool(self.needs) or place.named or (place.listed and known)

    def _suitable(self) -> list[Candidate]:
        return [
            p for p in self.places if self._in_reach(p) and not p.closed and not self._unsuited(p)
        ]

    def _concerns(self, slug: str) -> bool:
        """Whether a status is aimed at this patient, before any exception."""
        status = self.plan.status[slug]
        if not self.needs.keys().isdisjoint(status.closes):
            return True
        if any(isinstance(r, rules.Diverts) and slug in r.statuses for r in self.plan.advice):
            return any(slug in rule.statuses for rule in self.of_kind(rules.Diverts))
        return status.turns_away == "most"

    def _exception(self, place: Candidate, status: str | None) -> rules.MustTake | None:
        for rule in self.of_kind(rules.MustTake):
            here = place.slug in (rule.facilities or [place.slug])
            able = not rule.capability or rule.capability in place.capabilities
            if here and able and (not rule.statuses or status in rule.statuses):
                return rule
        return None

    def _diverting(self, place: Candidate) -> list[str]:
        """The statuses that send this patient away. A neighbour's are in its own words."""
        if place.abroad:
            theirs = [*place.abroad.diverting, *(place.abroad.partly if self.needs else ())]
            return [] if self._exception(place, None) else theirs
        return [
            status
            for status in place.statuses
            if self._concerns(status)
            and not self._exception(place, status)
            and (place.slug, status) not in self.waived
        ]

    def _open(self) -> list[Candidate]:
        return [place for place in self._suitable() if not self._diverting(place)]

    def _settle_needs(self) -> None:
        """Firm needs first, since they narrow where the others can be met."""
        needs = self.of_kind(rules.Needs)
        soft = [rule for rule in needs if rule.if_possible or rule.within or rule.within_km]
        for rule in needs:
            if rule not in soft:
                self.needs.setdefault(rule.capability, rule)
                self.advice.reasons.append(self.cite(rule))
        for rule in soft:
            met = self._try_need(rule.capability, rule, rule.within, rule.within_km)
            self.advice.reasons.append(
                self.cite(rule) + " None can, or is near enough." * (not met)
            )

    def _try_need(
        self,
        capability: str,
        rule: rules.AdviceRule,
        time: timedelta | None = None,
        distance: float | None = None,
    ) -> bool:
        before, self.needs = self.needs, {capability: rule} | self.needs
        nearest = next(iter(self._open()), None)
        beyond = _exceeds(nearest.minutes, nearest.kilometres, time, distance) if nearest else True
        if beyond is None and nearest and distance and nearest.least_kilometres > distance:
            beyond = True
        if beyond:
            self.needs = before
        elif beyond is None and nearest and (time or distance):
            limit = rules.say_limit(time, None if time else distance)
            self.advice.instructions.append(
                f"If {nearest.name} is over {limit} away, take the nearest ED."
            )
        return not beyond

    def _disregard_or_hand_over(self, suitable: list[Candidate]) -> bool:
        """Apply the rules about the nearest few. True if a person must choose."""
        for rule in self.of_kind(rules.AllDivert):
            few = suitable[: rule.nearest]
            all_do = all(not set(rule.statuses).isdisjoint(self._diverting(place)) for place in few)
            if few and all_do and len(few) == (rule.nearest or len(few)):
                self.advice.reasons.append(self.cite(rule))
                if rule.ask:
                    self.advice.instructions.append(f"Ask {rule.ask} where to go.")
                    return True
                self.waived |= {(place.slug, status) for place in few for status in rule.statuses}
        for choice in self.of_kind(rules.Prefer):
            found = {place.slug: self._diverting(place) for place in suitable[: choice.nearest]}
            lesser = [slug for slug, statuses in found.items() if statuses == [choice.status]]
            if lesser and all(found.values()) and any(choice.over in s for s in found.values()):
                self.advice.reasons.append(self.cite(choice))
                self.waived.add((lesser[0], choice.status))
        return False

    def _choose(self, suitable: list[Candidate]) -> Candidate | None:
        nearest = suitable[0]
        for rule in self.of_kind(rules.Diverts):
            diverted = not set(rule.statuses).isdisjoint(self._diverting(nearest))
            if diverted and rule.to and self._try_need(rule.to, rule):
                self.advice.reasons.append(self.cite(rule))
        chosen = next(iter(self._open()), None)
        for limit in self.of_kind(rules.Detour) if chosen is not nearest else ():
            extra = [_extra(chosen, nearest, measure) for measure in ("minutes", "kilometres")]
            if chosen is None or _exceeds(extra[0], extra[1], limit.longest, limit.longest_km):
                self.advice.reasons.append(self.cite(limit))
                return nearest
        return chosen

    def _instruct(self, nearest: Candidate | None) -> None:
        advice = self.advice
        # Those that decide come first, since they take the destination away from the others.
        for rule in sorted(self.of_kind(rules.Instruction), key=lambda rule: not rule.decides):
            place = nearest if rule.at == "nearest" else advice.destination
            if not rule.statuses or (place and not set(rule.statuses).isdisjoint(place.statuses)):
                advice.instructions.append(self.cite(rule, rule.message))
                if rule.decides:
                    advice.reasons.append(self.cite(rule))
                    advice.destination = None
        if nearest and nearest.requested and nearest is not advice.destination:
            advice.instructions += [
                f"Tell the patient, who asked for {nearest.name}: “{text}”"
                for text in nearest.advisements
            ]
        distances = [place.kilometres for place in self.places if place.kilometres is not None]
        if min(distances, default=0) > FURTHEST_LIKELY_KM:
            advice.instructions.append(
                f"Check the position. It is {min(distances):,.0f} km from any hospital here."
            )
        if there := advice.destination:
            advice.instructions += [f"Read to the patient: “{text}”" for text in there.advisements]
            if there.neighbour and not there.abroad:
                advice.instructions.append(
                    f"Call {there.name} first. Its status is not known here."
                )

    def _explain(self) -> None:
        advice, there = self.advice, self.advice.destination
        nearer = self.places[: self.places.index(there)] if there else self.places
        for place in nearer:
            if (
                (place.listed or not self._unsuited(place))
                and self._in_reach(place)
                and (why := self._why_not(place))
            ):
                advice.passed_over.append((place, why))
        usable = [
            p for p in self.places if not (p.closed or self._unsuited(p) or self._diverting(p))
        ]
        advice.alternatives = [
            p for p in usable if p is not there and (self._in_reach(p) or not there)
        ]
        if there:
            for status in filter(self._concerns, there.statuses):
                if rule := self._exception(there, status):
                    advice.reasons.append(self.cite(rule))
            which = (
                "the hospital asked for, and" if there.requested else "the nearest hospital that"
            )
            advice.reasons.insert(0, f"{there.name} is {which} should take this patient.")
        elif not self._handed_over():
            lack = "There is nowhere to go: each hospital is closed, diverting or unsuited."
            if advice.alternatives:
                lack = (
                    "There is nowhere to go among the hospitals whose nearness is known. "
                    f"Others could take this patient, such as {advice.alternatives[0].name}."
                )
            advice.reasons.insert(0, lack)
            advice.instructions.append(NOWHERE)
        advice.reasons = list(dict.fromkeys(advice.reasons))

    def _handed_over(self) -> bool:
        cited = [rule for rule in self.applying if rule.slug in self.advice.rules]
        return any(getattr(rule, "ask", "") or getattr(rule, "decides", False) for rule in cited)

    def _why_not(self, place: Candidate) -> str:
        if place.closed:
            return place.closed
        statuses, unsuited = self._diverting(place), self._unsuited(place)
        # A need that arises from this hospital's own status is not why it is passed over.
        if unsuited and not (statuses and isinstance(unsuited[0], rules.Diverts)):
            return self.cite(*unsuited)
        text = f"It is on {self.plan.say_statuses(statuses)}." if statuses else ""
        own = [] if place.abroad else statuses
        closed = {name for status in own for name in self.plan.status[status].closes}
        aimed = [
            *(r for r in self.of_kind(rules.Diverts) if not set(r.statuses).isdisjoint(statuses)),
            *(rule for capability, rule in self.needs.items() if capability in closed),
        ]
        return self.cite(aimed[0], text) if aimed else text


def _exceeds(
    minutes: float | None, kilometres: float | None, time: timedelta | None, distance: float | None
) -> bool | None:
    """None if it cannot be told. Travel time, where it is known, outranks distance."""
    if minutes is not None and time:
        return minutes * 60 > time.total_seconds()
    return kilometres > distance if kilometres is not None and distance else None


def _extra(chosen: Candidate | None, nearest: Candidate, measure: str) -> float | None:
    further, base = getattr(chosen, measure, None), getattr(nearest, measure)
    return None if further is None or base is None else float(further - base)
