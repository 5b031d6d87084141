"""Pages that nobody signs in to: wall screens and the public board."""

from datetime import timedelta
from typing import cast

from django.conf import settings
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from diversion.board.public import public_standing
from regions.access import actor_in
from regions.models import Token, User
from regions.roles import Role
from regions.tokens import find_token

COOKIE = "display"
LONGEST_COOKIE = timedelta(days=400)
THEMES = ("dark", "light", "contrast")
REVOKED = "This display link is unknown or has been revoked. Ask your EMS admin for a new one."


def _display_token(secret: str) -> Token | None:
    token = find_token(secret) if secret else None
    return token if token and token.role == Role.DISPLAY else None


def _remember(response: HttpResponse, region: str, secret: str) -> HttpResponse:
    response.set_cookie(
        COOKIE,
        secret,
        max_age=LONGEST_COOKIE,
        path=reverse("wall", args=[region]),
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )
    return response


def display_link(request: HttpRequest, secret: str) -> HttpResponse:
    """Moves the secret into a cookie, so that it is not left in the address bar of a wall."""
    if (token := _display_token(secret)) is None:
        raise PermissionDenied(REVOKED)
    region = token.region.slug
    return _remember(redirect(reverse("wall", args=[region], query=request.GET)), region, secret)


def wall(request: HttpRequest, region: str) -> HttpResponse:
    secret = request.COOKIES.get(COOKIE, "")
    token = _display_token(secret)
    if token is None and not request.user.is_authenticated:
        if secret:
            raise PermissionDenied(REVOKED)
        return redirect_to_login(request.get_full_path())
    actor = actor_in(region, token or cast(User, request.user))
    theme = request.GET.get("theme")
    context = {
        "page": "wall",
        "plan": actor.region,
        "actor": actor,
        "token": secret if token else "",
        "themes": THEMES,
        "theme": theme if theme in THEMES else THEMES[0],
    }
    response = render(request, "screens/wall.html", context)
    # The page reloads itself daily, so the cookie never runs out on a screen in use.
    return _remember(response, region, secret) if token else response


def public(request: HttpRequest, region: str) -> HttpResponse:
    plan = public_standing(region).version.plan
    context = {"page": "public", "plan": plan, "unattended": True}
    return render(request, "screens/public.html", context)
