"""The demo's lobby, its one-click sign-in and its pause button."""

from typing import Any

from django.contrib.auth import login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.text import capfirst
from django.views.decorators.http import require_POST

from diversion.actions.timekeeping import current
from diversion.policy.availability import availability
from diversion.policy.plan import Plan
from regions.models import Membership, Region
from regions.roles import Role
from statusboard.demo.cast import FIRST_REGION, PEOPLE, visitors_hospital
from statusboard.demo.middleware import PAUSED
from statusboard.demo.simulator import simulator
from statusboard.views import start_page

ICONS = {
    Role.DISPATCHER: "headset",
    Role.HOSPITAL: "hospital",
    Role.DUTY_OFFICER: "shield-check",
    Role.ADMIN: "settings",
    Role.CREW: "ambulance",
    Role.VIEWER: "eye",
    Role.DISPLAY: "monitor",
}


def demo_context(request: HttpRequest) -> dict[str, Any]:
    """Give every page the simulator, and tell it that somebody is looking."""
    simulator.note_visit()
    return {"simulator": simulator, "simulation_paused": bool(request.META.get(PAUSED))}


def lobby(request: HttpRequest) -> HttpResponse:
    """Offer each region, and each role in the chosen one."""
    regions = {region.slug: region for region in Region.objects.all()}
    chosen = regions.get(request.GET.get("region", ""), regions[FIRST_REGION])
    plan = current(chosen.pk).version.plan
    context = {
        "regions": [_region_choice(region) for region in regions.values()],
        "chosen": chosen,
        "source": plan.source,
        "people": [_role_choice(plan, role) for role in PEOPLE],
        # Between roles, a visitor is nobody, and gets no alarms.
        "unattended": True,
    }
    return render(request, "lobby.html", context)


def _region_choice(region: Region) -> dict[str, Any]:
    snapshot = current(region.pk)
    plan = snapshot.version.plan
    is_open = [availability(plan, snapshot.state, slug).is_open for slug in plan.departments]
    return {
        "slug": region.slug,
        "name": region.name,
        "open_count": sum(is_open),
        "hospital_count": len(is_open),
    }


def _role_choice(plan: Plan, role: Role) -> dict[str, Any]:
    _, blurb = PEOPLE[role]
    title = capfirst(role.label)
    if role is Role.HOSPITAL:
        title = f"Charge nurse at {plan.say_scope(visitors_hospital(plan))}"
    return {"role": role, "title": title, "blurb": blurb, "icon": ICONS[role]}


@require_POST
def enter(request: HttpRequest, region: str, role: str) -> HttpResponse:
    membership = get_object_or_404(Membership, region__slug=region, user__username=role)
    login(request, membership.user)
    return redirect("overview" if "overview" in request.POST else start_page(membership))


@require_POST
def set_pace(request: HttpRequest) -> HttpResponse:
    simulator.paused = request.POST.get("pace") == "paused"
    back = request.POST.get("next", "")
    return redirect(
        back if back[:1] == "/" and url_has_allowed_host_and_scheme(back, None) else "demo"
    )
