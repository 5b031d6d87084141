"""Whether a facility that is not an emergency department takes a patient."""

from collections.abc import Sequence
from typing import NamedTuple

from diversion.policy.advice import rules
from diversion.policy.advice.patient import Diversion, Patient
from diversion.policy.advice.places import Candidate
from regions.names import join


class Obstacle(NamedTuple):
    """Why a patient does not go to a facility."""

    reason: str
    rule: rules.AdviceRule | None = None
    """The rule to cite. With no reason, its own sentence is the reason."""


def obstacle_at(
    place: Candidate, patient: Patient, needs: Sequence[rules.Needs]
) -> Obstacle | None:
    """Say what keeps a patient from a facility, if anything does. Here no need gives way."""
    if place.closed:
        return Obstacle(place.closed)
    if patient.cannot_wait:
        return Obstacle("It is not an emergency department, and this patient cannot wait.")
    if not patient.is_usual_at(place):
        own = patient.plan.say_patient_flags(place.own_patients, "or")
        purpose = f", and is only for a patient marked {own}" if own else ""
        return Obstacle(f"It is not an emergency department{purpose}.")
    if exclusion := patient.exclusion_from(place):
        return Obstacle("", exclusion)
    return _unmet_need(place, patient, needs) or _diversion(place, patient, needs)


def _unmet_need(
    place: Candidate, patient: Patient, needs: Sequence[rules.Needs]
) -> Obstacle | None:
    plan = patient.plan
    for need in needs:
        if need.capability not in place.capabilities:
            return Obstacle(f"It lacks {plan.capability[need.capability].name}.", need)
        if need.has_limit and place.trip.exceeds(need.within, need.within_km):
            trip = place.trip.say(plan.distance_unit)
            return Obstacle(f"It is {trip} away, which is over the limit.", need)
    return None


def _diversion(place: Candidate, patient: Patient, needs: Sequence[rules.Needs]) -> Obstacle | None:
    diversions = patient.diversions_at(place, needs)
    names = [each.name for each in diversions if not _is_waived_at(place, each)]
    return Obstacle(f"It is on {join(names)}.") if names else None


def _is_waived_at(place: Candidate, diversion: Diversion) -> bool:
    """Whether a `must-take` rule names this facility. The other exceptions are made for EDs."""
    rule = diversion.waived_by
    return isinstance(rule, rules.MustTake) and place.slug in rule.facilities
