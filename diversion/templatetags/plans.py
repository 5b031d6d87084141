from django import template

from diversion.actions.timekeeping import current
from diversion.duties.rights import AGENCY, duties_for
from diversion.models import OWED, Duty
from diversion.planning.sections import Section, sections
from diversion.policy.plan import Plan
from regions.access import Actor
from regions.models import Region

register = template.Library()


@register.filter
def status_name(slug: str, plan: Plan) -> str:
    return plan.say_status(slug)


@register.filter
def scope_name(slug: str, plan: Plan) -> str:
    return plan.say_scope(slug)


@register.simple_tag
def paperwork_waiting(actor: Actor, plan: Plan) -> int:
    """What the agency has to decide, or what anyone else owes."""
    states = [Duty.State.SUBMITTED] if actor.role in AGENCY else OWED
    return duties_for(actor, plan).filter(state__in=states).count()


@register.simple_tag
def plan_sections() -> list[Section]:
    return list(sections().values())


@register.simple_tag
def plan_in_force(region: Region) -> Plan:
    return current(region.pk).version.plan
