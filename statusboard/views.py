"""Pages that belong to no region."""

from typing import cast

from csp.decorators import csp_update
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views import defaults

from regions.models import Membership, User
from regions.parts import FacilityKind
from regions.roles import Role


def start_page(membership: Membership) -> str:
    """Where someone in this role does most of their work."""
    region = membership.region.slug
    departments = membership.facilities.filter(kind=FacilityKind.EMERGENCY_DEPARTMENT)
    if facility := departments.filter(retired=False).first():
        return reverse("console", args=[region, facility.slug])
    pages: dict[str, str] = {Role.DUTY_OFFICER: "desk", Role.DISPLAY: "wall"}
    return reverse(pages.get(membership.role, "board"), args=[region])


@login_required
def home(request: HttpRequest) -> HttpResponse:
    memberships = cast(User, request.user).memberships.select_related("region").order_by("region")
    choices = [(membership, start_page(membership)) for membership in memberships]
    if len(choices) == 1:
        return redirect(choices[0][1])
    return render(request, "home.html", {"choices": choices})


@csp_update({"img-src": ["'self'", "data:"], "style-src": ["'self'", "'unsafe-inline'"]})
def api_reference(request: HttpRequest) -> HttpResponse:
    return render(request, "api_reference.html")


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": "There is no such route. See /api/v1/docs/."}, status=404)
    return defaults.page_not_found(request, exception)


def server_error(request: HttpRequest) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": "The server failed. Its log says why."}, status=500)
    return defaults.server_error(request)
