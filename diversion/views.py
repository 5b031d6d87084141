"""A region's pages. The live ones are shells, which their scripts fill from the API."""

from collections.abc import Callable
from functools import wraps
from typing import Any, cast

from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from diversion.actions.timekeeping import current
from diversion.board.log import events_of
from diversion.policy.plan import Plan
from regions.access import Actor, actor_in
from regions.models import User
from regions.roles import ACTS_FOR_ANY_FACILITY

LOG_PAGE = 100
Context = dict[str, Any]


def region_page(template: str) -> Callable[[Callable[..., Context]], Callable[..., HttpResponse]]:
    def decorate(build: Callable[..., Context]) -> Callable[..., HttpResponse]:
        @login_required
        @wraps(build)
        def view(request: HttpRequest, region: str, **kwargs: str) -> HttpResponse:
            actor = actor_in(region, cast(User, request.user))
            version = current(actor.region.pk).version
            plan = version.plan
            context = {
                "actor": actor,
                "plan": plan,
                "plan_version": version.number,
                "page": build.__name__,
                "oversees": actor.role in ACTS_FOR_ANY_FACILITY,
                "own_facilities": [
                    plan.facility[slug] for slug in plan.departments if slug in actor.facilities
                ],
            }
            context |= build(request, actor, plan, **kwargs)
            with timezone.override(plan.zone):
                return render(request, template, context)

        return view

    return decorate


@region_page("diversion/board.html")
def board(request: HttpRequest, actor: Actor, plan: Plan) -> Context:
    return {}


@region_page("diversion/console.html")
def console(request: HttpRequest, actor: Actor, plan: Plan, facility: str) -> Context:
    if facility not in plan.departments:
        raise Http404("This region has no such emergency department.")
    if not actor.acts_for(facility):
        raise PermissionDenied("You can act only for your own hospital.")
    return {"facility": plan.facility[facility]}


@region_page("diversion/desk.html")
def desk(request: HttpRequest, actor: Actor, plan: Plan) -> Context:
    if actor.role not in ACTS_FOR_ANY_FACILITY:
        raise PermissionDenied("The desk is for dispatch and the duty officer.")
    return {}


@region_page("diversion/policy.html")
def policy(request: HttpRequest, actor: Actor, plan: Plan) -> Context:
    return {"rules": [(rule, rule.describe(plan)) for rule in plan.rules]}


@region_page("diversion/log.html")
def log(request: HttpRequest, actor: Actor, plan: Plan) -> Context:
    events = events_of(actor.region.pk).defer("data").reverse()
    before, facility = request.GET.get("before", ""), request.GET.get("facility", "")
    if before.isdecimal() and len(before) < 18:
        events = events.filter(revision__lt=int(before))
    if facility in plan.departments:
        events = events.filter(scope=facility)
    found = list(events[: LOG_PAGE + 1])
    return {
        "events": found[:LOG_PAGE],
        "older": found[LOG_PAGE - 1].revision if len(found) > LOG_PAGE else None,
        "departments": [plan.facility[slug] for slug in plan.departments],
        "chosen": facility,
    }
