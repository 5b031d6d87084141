"""Pages that belong to no region."""

import sys

from csp.decorators import csp_update
from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views import defaults

from diversion.plans import stored_version
from regions.access import TwoFactorNeededError
from regions.api.errors import error_body, explain_storage_error
from regions.models import Membership, User
from regions.pages.choices import UnknownChoiceError
from regions.roles import Role
from regions.storage import is_storage_error


def start_page(membership: Membership) -> str:
    """Where someone in this role does most of their work."""
    region = membership.region.slug
    if facility := _first_on_the_board(membership):
        return reverse("console", args=[region, facility])
    # Staff of a facility that is not on the board are here only to answer the roll.
    pages: dict[str, str] = {
        Role.HOSPITAL: "roll-call",
        Role.CREW: "crew",
        Role.DUTY_OFFICER: "desk",
        Role.DISPLAY: "wall",
    }
    if not membership.region.facilities.exists():
        pages[Role.ADMIN] = "admin"
    return reverse(pages.get(membership.role, "board"), args=[region])


def _first_on_the_board(membership: Membership) -> str | None:
    """Find the first of a person's facilities that has a console. An ED comes before others."""
    own = set(membership.facilities.values_list("slug", flat=True))
    if not own:
        return None
    versions = membership.region.plan_versions.values_list("pk", flat=True)
    plan = stored_version(versions.latest("number")).plan
    return next((slug for slug in plan.board_facilities if slug in own), None)


def home(request: HttpRequest) -> HttpResponse:
    if not request.user.is_authenticated:
        return redirect_to_login("/") if User.objects.exists() else redirect("setup")
    memberships = request.user.memberships.select_related("region").order_by("region")
    choices = [(membership, start_page(membership)) for membership in memberships]
    if len(choices) == 1 and "all" not in request.GET:
        return redirect(choices[0][1])
    if not choices and request.user.is_superuser:
        return redirect("new-region")
    return render(request, "home.html", {"choices": choices})


@csp_update({"style-src": ["'self'", "'unsafe-inline'"]})
def api_reference(request: HttpRequest) -> HttpResponse:
    return render(request, "api_reference.html")


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, TwoFactorNeededError):
        messages.warning(request, str(exception))
        return redirect("mfa_activate_totp")
    return defaults.permission_denied(request, exception)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse(error_body(400, "The request, or its Host, is not valid."), status=400)
    if isinstance(exception, UnknownChoiceError):
        return render(request, "unknown_choice.html", {"problem": str(exception)}, status=400)
    return defaults.bad_request(request, exception)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse(
            error_body(404, "There is no such route. See /api/v1/docs/."), status=404
        )
    return defaults.page_not_found(request, exception)


def server_error(request: HttpRequest) -> HttpResponse:
    """Show the error with the visitor's alarms, or without them if they cannot be looked up."""
    if request.path.startswith("/api/"):
        return JsonResponse(error_body(500), status=500)
    error = sys.exc_info()[1]
    if is_storage_error(error):
        return _not_saving(request, error)
    try:
        return render(request, "500.html", status=500)
    except Exception:
        return defaults.server_error(request)


def _not_saving(request: HttpRequest, error: BaseException | None) -> HttpResponse:
    context = {"explanation": explain_storage_error(error, is_read=request.method == "GET")}
    try:
        return render(request, "not_saving.html", context, status=503)
    except DatabaseError:
        return render(None, "not_saving.html", context, status=503)
