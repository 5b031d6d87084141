from django import template

from diversion.planning.sections import Section, sections
from diversion.policy.plan import Plan

register = template.Library()


@register.filter
def status_name(slug: str, plan: Plan) -> str:
    return plan.say_status(slug)


@register.simple_tag
def plan_sections() -> list[Section]:
    return list(sections().values())
