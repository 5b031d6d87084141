"""Who sees a duty, who fills it in and who starts one. Reviews are not for the whole region."""

from django.db.models import Q, QuerySet
from django.http import Http404

from diversion.models import Duty
from diversion.policy.plan import Plan
from diversion.policy.rules.duty import DutyRule
from regions.access import Actor
from regions.roles import Role

AGENCY = frozenset({Role.ADMIN, Role.DUTY_OFFICER})
"""They accept and return forms, and enter those that come on paper."""
STARTERS = {"crew": {Role.CREW, Role.DISPATCHER}, "hospital": {Role.HOSPITAL}}


def duties_for(actor: Actor, plan: Plan) -> QuerySet[Duty]:
    """Whoever sees one that is still owed may fill it in."""
    duties = Duty.objects.filter(region=actor.region)
    if actor.role in AGENCY:
        return duties
    sectors = {scope for slug in actor.facilities for scope in plan.scopes_of.get(slug, ())}
    mine = Q(owed_by="hospital", scope__in=actor.facilities)
    mine |= Q(owed_by="sector", scope__in=sectors)
    return duties.filter(mine | Q(owed_by="crew", author=actor.key))


def find_duty(actor: Actor, plan: Plan, number: int) -> Duty:
    if (duty := duties_for(actor, plan).filter(number=number).first()) is None:
        raise Http404("There is no such form, or it is not yours to see.")
    return duty


def startable_by(actor: Actor, plan: Plan) -> list[DutyRule]:
    return [
        rule
        for rule in plan.rules_of(DutyRule)
        if rule.optional and actor.role in AGENCY | STARTERS.get(rule.owed_by, {Role.HOSPITAL})
    ]
