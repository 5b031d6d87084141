from django import template

from diversion.policy.plan import Plan

register = template.Library()


@register.filter
def status_name(slug: str, plan: Plan) -> str:
    return plan.say_status(slug)
