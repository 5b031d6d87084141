"""The kinds of advice rule, each with its sentence. `choosing.py` applies them."""

from __future__ import annotations

from collections.abc import Iterator, Set
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from diversion.policy.values import Length, SomeStatuses, StatusRef, StatusRefs, say_length
from regions.distances import DistanceUnit, format_distance
from regions.names import join
from regions.parts import CapabilityRef, FacilityRefs, Name, Part, PatientFlagRefs, Slug, Text

if TYPE_CHECKING:
    from diversion.policy.plan import Plan

Flags = PatientFlagRefs
Kilometres = Annotated[float, Field(gt=0, le=2000)]
Nearest = Annotated[int, Field(ge=2, le=20)]
Words = Annotated[Text, Field(min_length=1)]
USUAL_RANK = 5


class PatientFlag(Part):
    slug: Slug
    name: Name
    description: Text = ""
    group: Slug | None = None
    """A patient has at most one flag of a group, such as priority."""
    cannot_wait: bool = False
    """They go to the nearest suitable ED, whatever it diverts and whatever they need or request."""
    about_request: bool = False
    """Such as insisting. It counts only at the requested hospital or, with none, the nearest."""


class AdviceRule(Part):
    slug: Slug
    clause: Text = ""
    """Where the policy says so."""
    patients: Flags = ()
    """Those with any of these flags. With none, all patients."""
    also: Flags = ()
    """They must have all of these as well."""
    unless: Flags = ()
    """Not those with any of these."""

    def applies(self, flags: Set[str]) -> bool:
        chosen = not self.patients or not flags.isdisjoint(self.patients)
        return chosen and flags >= set(self.also) and flags.isdisjoint(self.unless)

    def names_any(self, flags: Set[str]) -> bool:
        """Whether it picks its patients by one of these flags, and not as any patient."""
        return not (flags.isdisjoint(self.patients) and flags.isdisjoint(self.also))

    def say_patients(self, plan: Plan, article: str = "any") -> str:
        def names(slugs: tuple[str, ...], last: str) -> str:
            return join((plan.patient_flag[slug].name for slug in slugs), last)

        marks = [names(self.patients, "or"), names(self.also, "and")]
        text = (
            f"a patient marked {' and also '.join(filter(None, marks))}"
            if any(marks)
            else f"{article} patient"
        )
        return text + (f" (unless {names(self.unless, 'or')})" if self.unless else "")

    def describe(self, plan: Plan) -> str:
        raise NotImplementedError

    def contradictions(self, plan: Plan) -> Iterator[str]:
        if both := sorted({*self.patients, *self.also} & set(self.unless)):
            yield f'"{both[0]}" is both required and ruled out.'


def _no_closures(plan: Plan, statuses: tuple[str, ...]) -> Iterator[str]:
    for status in statuses:
        if plan.status[status].is_closure:
            yield f'"{status}" is a closure, and a closed hospital is never advised.'


def _say_if(plan: Plan, hospital: str, statuses: tuple[str, ...]) -> str:
    return f", if {hospital} is on {plan.say_statuses(statuses, 'or')}" if statuses else ""


def say_limit(time: Length | None, distance: float | None, unit: DistanceUnit = "miles") -> str:
    """Describe a limit on a trip, in a region's unit. `distance` is in kilometers."""
    straight = distance and f"{format_distance(distance, unit, decimals=2)} in a straight line"
    limits = [time and say_length(time), straight]
    return " or, with no travel times, ".join(str(limit) for limit in limits if limit)


class Needs(AdviceRule):
    """These patients go only to a hospital with a capability."""

    kind: Literal["needs"]
    capability: CapabilityRef
    if_possible: bool = False
    """If no such hospital can take them, they go to one without it."""
    within: Length | None = None
    """If none is within this travel time, they go to one without it."""
    within_km: Kilometres | None = None
    """The same in a straight line. With no travel times, it takes the place of an estimate."""
    rank: Annotated[int, Field(ge=1, le=9)] = USUAL_RANK
    """When a patient's needs cannot all be met, the one with the higher number gives way."""
    even_if: Flags = ()
    """Patients who cannot wait, but go to such a hospital all the same."""
    statuses: StatusRefs = ()
    """Only if the nearest hospital is on one of these."""

    @property
    def has_limit(self) -> bool:
        return bool(self.within or self.within_km)

    @property
    def is_firm(self) -> bool:
        return not (self.if_possible or self.has_limit)

    def describe(self, plan: Plan) -> str:
        rank = "" if self.rank == USUAL_RANK else f" This need has rank {self.rank}."
        return self.say_need(plan) + rank

    def say_need(self, plan: Plan) -> str:
        """Return its sentence without the rank, which means nothing to a crew."""
        name = plan.capability[self.capability].name
        when = _say_if(plan, "the nearest", self.statuses)
        text = f"For {self.say_patients(plan)}{when}, the hospital needs {name}"
        if limit := say_limit(self.within, self.within_km, plan.distance_unit):
            text += f", if one that can take them is within {limit}"
        elif self.if_possible:
            text += ", if one that has it can take them"
        bound = plan.urgent_flags_bound_by.get(self.slug, frozenset()) - {
            *self.patients,
            *self.also,
        }
        if names := plan.say_patient_flags(bound, "or"):
            text += f", even if they are marked {names}"
        return f"{text}."

    def contradictions(self, plan: Plan) -> Iterator[str]:
        yield from super().contradictions(plan)
        for flag in self.even_if:
            if flag in self.unless:
                yield f'"{flag}" is in both even_if and unless.'
            elif flag not in plan.urgent_flags:
                yield f'"{flag}" is in even_if, but that flag is not marked cannot_wait.'


class Excludes(AdviceRule):
    """These patients do not go to certain hospitals, even on request, while another is left."""

    kind: Literal["excludes"]
    facilities: Annotated[FacilityRefs, Field(min_length=1)]
    statuses: StatusRefs = ()
    """Only while the hospital is on one of these."""

    def describe(self, plan: Plan) -> str:
        names = join(map(plan.say_scope, self.facilities))
        several = len(self.facilities) > 1
        verb = "are" if several else "is"
        when = _say_if(plan, "that hospital" if several else "it", self.statuses)
        if self.unless and not (self.patients or self.also):
            marks = join((plan.patient_flag[slug].name for slug in self.unless), "or")
            return f"{names} {verb} only for a patient marked {marks}{when}."
        return f"{names} {verb} not for {self.say_patients(plan)}{when}."


class NoChoice(AdviceRule):
    """These patients go to the nearest that suits them, whichever hospital they request."""

    kind: Literal["no-choice"]
    patients: Annotated[Flags, Field(min_length=1)]
    """Those with any of these flags."""
    statuses: StatusRefs = ()
    """Only if the hospital that they request is on one of these."""

    def describe(self, plan: Plan) -> str:
        when = _say_if(plan, "that hospital", self.statuses)
        return f"For {self.say_patients(plan)}, a request for a hospital is not followed{when}."


class Diverts(AdviceRule):
    """Which patients a status sends elsewhere, where that is not simply all or none."""

    kind: Literal["diverts"]
    statuses: SomeStatuses
    to: CapabilityRef | None = None
    """Those whom it diverts go on to a hospital with this capability, if one can take them."""

    def describe(self, plan: Plan) -> str:
        onward = f", to a hospital with {plan.capability[self.to].name}" if self.to else ""
        return (
            f"{plan.say_statuses(self.statuses, 'or')} diverts {self.say_patients(plan)}{onward}."
        )

    def contradictions(self, plan: Plan) -> Iterator[str]:
        yield from super().contradictions(plan)
        yield from _no_closures(plan, self.statuses)


class MustTake(AdviceRule):
    """Patients whom a diverting hospital must still take."""

    kind: Literal["must-take"]
    statuses: StatusRefs = ()
    """With none, any status but a closure."""
    capability: CapabilityRef | None = None
    """Only at hospitals with this capability."""
    facilities: FacilityRefs = ()
    """Only at these hospitals."""

    def describe(self, plan: Plan) -> str:
        who = join(map(plan.say_scope, self.facilities), "or") or "A hospital"
        who += f" with {plan.capability[self.capability].name}" if self.capability else ""
        under = plan.say_statuses(self.statuses, "or") or "any status but a closure"
        return f"{who} on {under} still takes {self.say_patients(plan)}."

    def contradictions(self, plan: Plan) -> Iterator[str]:
        yield from super().contradictions(plan)
        yield from _no_closures(plan, self.statuses)


class AllDivert(AdviceRule):
    """If the nearest few all divert, their status is disregarded, or a person decides."""

    kind: Literal["all-divert"]
    statuses: SomeStatuses
    nearest: Nearest | None = None
    """How many must divert. With none, every hospital that is not closed."""
    ask: Text = ""
    """Whom the crew must ask, such as the duty officer. With nobody, they take the nearest."""

    def describe(self, plan: Plan) -> str:
        who = f"the nearest {self.nearest}" if self.nearest else "all hospitals"
        then = f"ask {self.ask} where to go" if self.ask else "take the nearest"
        statuses = plan.say_statuses(self.statuses, "or")
        whom = self.say_patients(plan, "the")
        return f"If {who} are on {statuses}, and that diverts {whom}, {then}."

    def contradictions(self, plan: Plan) -> Iterator[str]:
        yield from super().contradictions(plan)
        yield from _no_closures(plan, self.statuses)


class Prefer(AdviceRule):
    """If the nearest few divert on two statuses, one of those is the lesser evil."""

    kind: Literal["prefer"]
    status: StatusRef
    over: StatusRef
    nearest: Nearest = 2
    statuses: StatusRefs = ()
    """Only if the nearest hospital is on one of these."""

    def describe(self, plan: Plan) -> str:
        first, second = plan.say_status(self.status), plan.say_status(self.over)
        who, whom = f"the nearest {self.nearest}", self.say_patients(plan, "the")
        when = _say_if(plan, "the nearest", self.statuses)
        return f"If {who} divert {whom}, on {first} and on {second}, take the one on {first}{when}."

    def contradictions(self, plan: Plan) -> Iterator[str]:
        yield from super().contradictions(plan)
        yield from _no_closures(plan, (self.status, self.over))
        if self.status == self.over:
            yield "A status cannot be preferred over itself."


class Detour(AdviceRule):
    """How much farther a diversion may send a patient. Beyond that, it is disregarded."""

    kind: Literal["detour"]
    longest: Length | None = None
    """Extra travel time."""
    longest_km: Kilometres | None = None
    """The same in a straight line. With no travel times, it takes the place of an estimate."""
    statuses: StatusRefs = ()
    """Only for these. With none, for a full ED but never for a lost service."""

    def describe(self, plan: Plan) -> str:
        limit = say_limit(self.longest, self.longest_km, plan.distance_unit)
        cause = plan.say_statuses(self.statuses, "or") or "passing a full ED"
        return f"For {self.say_patients(plan)}, {cause} may add at most {limit}."

    def contradictions(self, plan: Plan) -> Iterator[str]:
        yield from super().contradictions(plan)
        yield from _no_closures(plan, self.statuses)
        if not (self.longest or self.longest_km):
            yield "It limits nothing. Give longest, longest_miles or longest_km."


class Instruction(AdviceRule):
    """Something that the crew must do, such as call medical control."""

    kind: Literal["instruction"]
    message: Words
    statuses: StatusRefs = ()
    """Only if the hospital is on one of these."""
    at: Literal["destination", "nearest", "passed-over"] = "destination"
    """Which hospital that is. The nearest is the nearest that suits the patient, or the one asked
    for. Passed over is the same, but only if its status diverts this patient."""
    decides: bool = False
    """It hands the choice to a person, so no destination is advised."""

    def describe(self, plan: Plan) -> str:
        when = _say_if(plan, f"the {self.at}", self.statuses)
        if self.at == "passed-over":
            cause = plan.say_statuses(self.statuses, "or") or "any status"
            when = f", if {cause} diverts them from the nearest or the requested one"
        text = f"For {self.say_patients(plan)}{when}: {self.message}"
        return f"{text} No destination is advised." if self.decides else text


AnyAdviceRule = Annotated[
    Needs | Excludes | NoChoice | Diverts | MustTake | AllDivert | Prefer | Detour | Instruction,
    Field(discriminator="kind"),
]
