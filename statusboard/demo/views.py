from typing import Any

from django.contrib.auth import login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from diversion.actions.timekeeping import current
from regions.models import Membership, Region
from statusboard.demo.cast import FIRST_REGION, PEOPLE, visitors_hospital
from statusboard.demo.simulator import simulator
from statusboard.views import start_page


def demo_context(request: HttpRequest) -> dict[str, Any]:
    """Give every page the simulator, and tell it that somebody is looking."""
    simulator.note_visit()
    return {"simulator": simulator}


def lobby(request: HttpRequest) -> HttpResponse:
    regions = {region.slug: region for region in Region.objects.all()}
    region = regions.get(request.GET.get("region", ""), regions[FIRST_REGION])
    plan = current(region.pk).version.plan
    context = {
        "regions": regions.values(),
        "chosen": region,
        "source": plan.source,
        "hospital": plan.say_scope(visitors_hospital(plan)),
        "people": [(role, blurb) for role, (_, blurb) in PEOPLE.items()],
    }
    return render(request, "lobby.html", context)


@require_POST
def enter(request: HttpRequest, region: str, role: str) -> HttpResponse:
    membership = get_object_or_404(Membership, region__slug=region, user__username=role)
    login(request, membership.user)
    return redirect(start_page(membership))


@require_POST
def set_pace(request: HttpRequest) -> HttpResponse:
    simulator.paused = request.POST.get("pace") == "paused"
    back = request.POST.get("next", "")
    return redirect(
        back if back[:1] == "/" and url_has_allowed_host_and_scheme(back, None) else "demo"
    )
