"""Pages for people who have signed in."""

from collections.abc import Callable
from typing import Any, cast
from urllib.parse import urlsplit

from csp.decorators import csp_update
from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase

from diversion.actions.timekeeping import current
from diversion.board.document import board_document
from diversion.board.log import events_of
from diversion.board.notes import rows_with_notes
from diversion.board.rows import by_sector
from diversion.board.shapes import Board
from diversion.filters import facility_choices
from diversion.measures.visibility import Visibility
from diversion.pages.base import Context, region_page
from diversion.pages.log_subjects import LOG_VIEWS
from diversion.pages.measure_terms import measure_terms
from diversion.policy.plan import Plan
from regions.access import Actor
from regions.models import Region, User
from regions.pages.choices import chosen_value
from regions.parts import FacilityEntry
from regions.roles import ACTS_FOR_ANY_FACILITY

LOG_PAGE = 100


@region_page("screens/board.html")
def board(request: HttpRequest, actor: Actor, plan: Plan) -> Context:
    """`?with=SLUG` adds another of the person's regions."""
    mine = Region.objects.filter(membership__user=cast(User, request.user))
    others = list(mine.exclude(pk=actor.region.pk))
    wanted = request.GET.getlist("with")
    if set(wanted) - {region.slug for region in others} - {plan.slug}:
        raise PermissionDenied("You have no role in one of these regions.")
    return {"others": others, "also": [region.slug for region in others if region.slug in wanted]}


@region_page("screens/hospital.html")
def hospital(request: HttpRequest, actor: Actor, plan: Plan, facility: str) -> Context:
    entry = _on_board(plan, facility)
    return {
        "facility": entry,
        "acts_for_it": actor.acts_for(facility),
        "capabilities": [plan.capability[slug].name for slug in entry.capabilities],
        "sectors": [s.name for s in plan.sectors if s.slug in plan.scopes_around(facility)],
    }


def _on_board(plan: Plan, facility: str) -> FacilityEntry:
    if facility not in plan.facility:
        raise Http404("This region has no such facility.")
    if facility not in plan.board_facilities:
        raise Http404(plan.say_off_board(facility))
    return plan.facility[facility]


@region_page("screens/console.html")
def console(request: HttpRequest, actor: Actor, plan: Plan, facility: str) -> Context:
    entry = _on_board(plan, facility)
    if not actor.acts_for(facility):
        raise PermissionDenied("You can act only for your own hospital.")
    return {"facility": entry}


@region_page("screens/approvals.html")
def desk(request: HttpRequest, actor: Actor, plan: Plan) -> Context:
    if actor.role not in ACTS_FOR_ANY_FACILITY:
        raise PermissionDenied("Approvals are for dispatch and the duty officer.")
    return {}


@region_page("screens/crew.html")
def crew(request: HttpRequest, actor: Actor, plan: Plan) -> Context:
    return {}


@region_page("screens/offloads.html")
def offloads(request: HttpRequest, actor: Actor, plan: Plan) -> Context:
    return {"departments": [plan.facility[slug] for slug in plan.receiving_facilities]}


@region_page("diversion/policy.html")
def policy(request: HttpRequest, actor: Actor, plan: Plan) -> Context:
    on_board = [plan.facility[slug] for slug in plan.board_facilities]
    return {
        "rules": [(rule, rule.describe(plan)) for rule in (*plan.rules, *plan.advice)],
        "measures": measure_terms(plan, Visibility.of(plan, actor.role, actor.facilities)),
        "other_facilities": [
            (
                entry,
                plan.say_statuses(entry.statuses, "or"),
                plan.say_patient_flags(entry.own_patients, "or"),
            )
            for entry in on_board
            if not entry.is_ed
        ],
    }


@region_page("diversion/log.html")
def log(request: HttpRequest, actor: Actor, plan: Plan) -> Context:
    view = chosen_value(request, "view", LOG_VIEWS)
    events = events_of(actor.region.pk).filter(LOG_VIEWS[view].test).defer("data").reverse()
    before = request.GET.get("before", "")
    facility = chosen_value(request, "facility", facility_choices(actor.region, plan))
    if before.isdecimal() and len(before) < 18:
        events = events.filter(revision__lt=int(before))
    if facility:
        events = events.filter(scope=facility)
    found = list(events[: LOG_PAGE + 1])
    return {
        "events": found[:LOG_PAGE],
        "older": found[LOG_PAGE - 1].revision if len(found) > LOG_PAGE else None,
        "facilities": [plan.facility[slug] for slug in plan.board_facilities],
        "chosen": facility,
        "views": LOG_VIEWS,
        "view": view,
    }


@region_page("diversion/map.html")
def _map(request: HttpRequest, actor: Actor, plan: Plan) -> Context:
    return {"page": "map", "tiles": settings.MAP_TILES, "credit": settings.MAP_CREDIT}


def region_map(request: HttpRequest, region: str) -> HttpResponseBase:
    """The one page that may load anything from another host, and only the tiles set for it."""
    tiles = urlsplit(settings.MAP_TILES)
    hosts = [f"{tiles.scheme}://{tiles.netloc.replace('{s}', '*')}"] if tiles.netloc else []
    view: Callable[..., HttpResponse] = cast(Any, csp_update)({"img-src": hosts})(_map)
    return view(request, region)


@region_page("diversion/downtime.html")
def downtime(request: HttpRequest, actor: Actor, plan: Plan) -> Context:
    standing = current(actor.region.pk)
    plan, board = standing.version.plan, Board.model_validate(board_document(standing))
    rows = rows_with_notes(standing, Visibility.of(plan, actor.role, actor.facilities))
    return {
        "groups": by_sector(plan, rows),
        "conditions": [(plan.say_scope(c.scope), c) for c in board.conditions],
        "other_numbers": [f for f in plan.facilities if f.phone and f.slug not in plan.statuses_at],
    }
