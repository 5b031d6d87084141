"""From a patient's flags and the hospitals as they stand, to a destination and its reasons."""

from collections.abc import Set
from typing import TypeVar

from diversion.policy.advice import rules
from diversion.policy.advice.choosing import choose
from diversion.policy.advice.explaining import (
    FURTHEST_LIKELY_KM,
    NOWHERE,
    Advice,
    Explanation,
    cite,
)
from diversion.policy.advice.patient import Patient
from diversion.policy.advice.places import Candidate
from diversion.policy.plan import Plan

__all__ = ["FURTHEST_LIKELY_KM", "NOWHERE", "Advice", "Adviser", "advise"]

Kind = TypeVar("Kind", bound=rules.AdviceRule)


def advise(plan: Plan, places: list[Candidate], flags: Set[str]) -> Advice:
    """Advise on a patient, given the hospitals as `places.candidates` lists them."""
    return Explanation(choose(plan, places, flags)).write()


class Adviser:
    """`advise` as an object, for programs that were written against that form."""

    def __init__(self, plan: Plan, places: list[Candidate], flags: Set[str]) -> None:
        self.plan = plan
        self.places = places
        self.advice = Advice()
        self._patient = Patient(plan, flags)
        self.applying = self._patient.rules

    def of_kind(self, kind: type[Kind]) -> list[Kind]:
        return [rule for rule in self.applying if isinstance(rule, kind)]

    def cite(self, rule: rules.AdviceRule, text: str = "") -> str:
        return cite(self.advice, rule, text or rule.describe(self.plan))

    def advise(self) -> Advice:
        self.advice = advise(self.plan, self.places, self._patient.flags)
        return self.advice
