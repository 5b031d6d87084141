"""What a plan says of one patient, and what each hospital's statuses mean for them."""

from collections.abc import Sequence, Set
from enum import Enum, auto
from typing import NamedTuple, TypeVar

from diversion.policy.advice import rules
from diversion.policy.advice.places import Abroad, Candidate
from diversion.policy.plan import Plan
from diversion.policy.vocabulary import Status

RuleKind = TypeVar("RuleKind", bound=rules.AdviceRule)


class Waiver(Enum):
    """Why a hospital takes a patient in spite of a status, where no rule of the plan says so."""

    CANNOT_WAIT = auto()
    SPECIALTY = auto()


class Diversion(NamedTuple):
    """A status that is aimed at a patient."""

    status: str
    """Empty for a neighbor's, which this plan's rules cannot name."""
    name: str
    general: bool
    """The ED is full. Otherwise a service that the patient needs is out."""
    closes: Set[str]
    outage: bool
    waived_by: rules.MustTake | Waiver | None
    """Why the hospital takes the patient all the same."""


class Patient:
    def __init__(self, plan: Plan, flags: Set[str]) -> None:
        self.plan = plan
        self.flags = frozenset(flags)
        self.urgent_flags = self.flags & plan.urgent_flags
        self.rules = [rule for rule in plan.advice if rule.applies(flags)]

    @property
    def cannot_wait(self) -> bool:
        return bool(self.urgent_flags)

    def rules_of(self, kind: type[RuleKind]) -> list[RuleKind]:
        return [rule for rule in self.rules if type(rule) is kind]

    def ranked_needs(self) -> list[rules.Needs]:
        """List the needs, greatest first.

        Within a rank, firm ones lead, and then those with a status of their own, such as trauma.
        """

        def order(need: rules.Needs) -> tuple[int, bool, bool]:
            return need.rank, not need.is_firm, need.capability not in self.plan.closable

        return sorted(self.rules_of(rules.Needs), key=order)

    def can_wait_for(self, need: rules.Needs) -> bool:
        return self.urgent_flags <= self.plan.urgent_flags_bound_by[need.slug]

    def may_be_handed_over_by(self, rule: rules.Instruction) -> bool:
        """Whether a rule can leave the choice to a person. It must name one who cannot wait."""
        return not self.cannot_wait or rule.names_any(self.urgent_flags)

    def is_usual_at(self, place: Candidate) -> bool:
        """Whether the hospital is a general one, or this is one of its own patients."""
        return not place.limited_purpose or not self.flags.isdisjoint(place.own_patients)

    def exclusion_from(self, place: Candidate) -> rules.Excludes | None:
        for rule in self.rules_of(rules.Excludes):
            if place.slug in rule.facilities and place.is_on(rule.statuses):
                return rule
        return None

    def diversions_at(self, place: Candidate, needs: Sequence[rules.Needs]) -> list[Diversion]:
        """List a hospital's statuses that are aimed at this patient, waived ones included."""
        if place.abroad:
            return self._diversions_abroad(place, place.abroad, needs)
        found = [self._diversion(place, self.plan.status[slug], needs) for slug in place.statuses]
        return [diversion for diversion in found if diversion]

    def binding_diversions_at(
        self, place: Candidate, needs: Sequence[rules.Needs]
    ) -> list[Diversion]:
        """List those of a hospital's diversions that nothing waives for this patient."""
        return [each for each in self.diversions_at(place, needs) if not each.waived_by]

    def _diversion(
        self, place: Candidate, status: Status, needs: Sequence[rules.Needs]
    ) -> Diversion | None:
        lost_needs = [need for need in needs if need.capability in status.closes]
        closes_a_need = bool(lost_needs)
        shuts_the_ed = status.turns_away == "most" and status.slug not in place.outages
        aimed = [rule for rule in self.rules_of(rules.Diverts) if status.slug in rule.statuses]
        by_name = [rule for rule in aimed if rule.names_any(self.flags)]
        if status.turns_away == "most":
            # A mere report of an outage closes a service, and leaves the ED open.
            has_own_rules = status.slug in self.plan.statuses_with_diverts
            diverts_anyone = shuts_the_ed and (bool(aimed) or not has_own_rules)
        else:
            diverts_anyone = bool(aimed)
        if not (closes_a_need or by_name or diverts_anyone):
            return None
        general = shuts_the_ed and not closes_a_need and not (by_name and status.closes)

        # A patient may have to stay at an ED that lacks a service, but is not driven on to one.
        unserved = [*lost_needs, *(() if general or place.nearest else by_name)]
        waiver: rules.MustTake | Waiver | None = None
        names_the_urgency = any(rule.names_any(self.urgent_flags) for rule in by_name)
        if exception := self._exception(place, status.slug, unserved):
            waiver = exception
        elif self.cannot_wait and not closes_a_need and not names_the_urgency:
            waiver = Waiver.CANNOT_WAIT
        elif general and self._comes_for_a_specialty(place, needs, by_name):
            waiver = Waiver.SPECIALTY
        return Diversion(
            status.slug, status.name, general, frozenset(status.closes), status.outage, waiver
        )

    def _diversions_abroad(
        self, place: Candidate, abroad: Abroad, needs: Sequence[rules.Needs]
    ) -> list[Diversion]:
        """Judge a neighbor by what its statuses close, since this plan's rules cannot name them."""
        exception = self._exception(place, None, [])
        waiver = exception or (Waiver.CANNOT_WAIT if self.cannot_wait else None)
        wanted = {need.capability for need in needs} | self._services_named_by_diverts()
        lost = wanted if abroad.out_of_service is None else wanted & abroad.out_of_service
        found = []
        if lost:
            lost_needs = [need for need in needs if need.capability in lost]
            service_waiver = self._exception(place, None, lost_needs) if lost_needs else waiver
            names = abroad.partly or abroad.diverting
            found += [Diversion("", name, False, lost, False, service_waiver) for name in names]
        if waiver is None and self._comes_for_a_specialty(place, needs, []):
            waiver = Waiver.SPECIALTY
        found += [Diversion("", name, True, set(), False, waiver) for name in abroad.diverting]
        return found

    def _services_named_by_diverts(self) -> set[str]:
        """Return the capabilities whose loss diverts this patient, such as CT for a stroke."""
        return {
            capability
            for rule in self.rules_of(rules.Diverts)
            if rule.names_any(self.flags)
            for slug in rule.statuses
            for capability in self.plan.status[slug].closes
        }

    def _exception(
        self, place: Candidate, status: str | None, unserved: Sequence[rules.AdviceRule]
    ) -> rules.MustTake | None:
        """Return the rule under which a hospital takes the patient in spite of a status.

        `unserved` are the rules that ask for a service which the status takes away.
        """
        for rule in self.rules_of(rules.MustTake):
            here = not rule.facilities or place.slug in rule.facilities
            able = not rule.capability or rule.capability in place.capabilities
            if not (here and able):
                continue
            if status in rule.statuses:
                return rule
            if not rule.statuses and all(self._outweighs(rule, n, place) for n in unserved):
                return rule
        return None

    def _outweighs(self, rule: rules.MustTake, need: rules.AdviceRule, place: Candidate) -> bool:
        """Whether an exception for any status holds even though a needed service is out.

        One made for another condition does not: a stroke is no reason to go where trauma is closed.
        """
        # A plan that marks no flag as being about a request may mean any of them so.
        may_insist = place.requested and not self.plan.request_flags
        if may_insist or not rule.names_any(self.flags):
            return True
        weighty = {*need.patients, *need.also, *self.plan.urgent_flags, *self.plan.request_flags}
        return rule.names_any(self.flags & weighty)

    def _comes_for_a_specialty(
        self, place: Candidate, needs: Sequence[rules.Needs], by_name: Sequence[rules.Diverts]
    ) -> bool:
        """Whether a full ED is beside the point, since the patient needs this center's specialty.

        A `diverts` rule that names the flag behind the need says otherwise.
        """
        for need in needs:
            if need.capability in self.plan.specialties and need.capability in place.capabilities:
                behind_it = self.flags & {*need.patients, *need.also}
                if behind_it and not any(rule.names_any(behind_it) for rule in by_name):
                    return True
        return False
