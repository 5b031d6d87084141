from django import template

from diversion.actions.timekeeping import current
from diversion.planning.sections import Section, sections
from diversion.policy.plan import Plan
from regions.models import Region

register = template.Library()


@register.filter
def status_name(slug: str, plan: Plan) -> str:
    return plan.say_status(slug)


@register.simple_tag
def plan_sections() -> list[Section]:
    return list(sections().values())


@register.simple_tag
def plan_in_force(region: Region) -> Plan:
    return current(region.pk).version.plan
