from django import template
from django.http import HttpRequest

from diversion.actions.timekeeping import current
from diversion.board import rows
from diversion.board.notes import FacilityWithNotes
from diversion.board.shapes import FacilityRow
from diversion.duties.rights import AGENCY, duties_for
from diversion.measures.schemas import MeasureReading
from diversion.models import OWED, Duty
from diversion.pages.admin.menu import LinkGroup, build_menu
from diversion.pages.log_subjects import subject_of
from diversion.planning.sections import Section, sections
from diversion.planning.titles import rule_title
from diversion.policy.plan import Plan
from diversion.policy.planfile.shapes import Json
from regions.access import Actor
from regions.models import Region

register = template.Library()
register.filter("log_subject", subject_of)


@register.filter
def status_name(slug: str, plan: Plan) -> str:
    return plan.say_status(slug)


@register.filter
def scope_name(slug: str, plan: Plan) -> str:
    return plan.say_scope(slug)


@register.filter
def open_words(row: FacilityRow, plan: Plan) -> str:
    return rows.open_words(plan, row)


@register.filter
def measure_values(row: FacilityWithNotes, plan: Plan) -> list[tuple[str, MeasureReading]]:
    """Name a row's measures that have a value, in the plan's order."""
    found = ((measure.name, row.measures.get(slug)) for slug, measure in plan.measure.items())
    return [(name, reading) for name, reading in found if reading and reading.value is not None]


@register.filter
def rule_name(slug: str, plan: Plan) -> str:
    """Title a rule or an advice rule. One that the plan no longer has keeps its slug."""
    rule = next((rule for rule in (*plan.rules, *plan.advice) if rule.slug == slug), None)
    return rule_title(plan, rule) if rule else slug


@register.simple_tag
def paperwork_waiting(actor: Actor, plan: Plan) -> int:
    """What the agency has to decide, or what anyone else owes."""
    states = [Duty.State.SUBMITTED] if actor.role in AGENCY else OWED
    return duties_for(actor, plan).filter(state__in=states).count()


@register.simple_tag
def plan_sections() -> list[Section]:
    return list(sections().values())


@register.simple_tag
def admin_menu(request: HttpRequest) -> list[LinkGroup]:
    """Build the admin's menu for the page that was requested."""
    match = request.resolver_match
    return build_menu(match.kwargs["region"], match) if match else []


@register.filter
def entry_count(document: Json, section: str) -> str:
    """Count the entries of a plan's section. It is blank for one that is not a list."""
    entries = document.get(section)
    return str(len(entries)) if isinstance(entries, list) else ""


@register.simple_tag
def plan_in_force(region: Region) -> Plan:
    return current(region.pk).version.plan
