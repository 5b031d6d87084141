"""Recognizing a browser from one sign-in to the next, and naming it for its owner."""

import re
import secrets
from datetime import timedelta

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from regions.tokens import digest

COOKIE = "device"
COOKIE_LASTS = timedelta(days=400)
COOKIE_VALUE = re.compile(r"[0-9a-f]{64}")
# The first match wins, since a user agent also names what it is derived from.
SYSTEMS = {
    "iPhone": "iPhone",
    "iPad": "iPad",
    "Android": "Android",
    "Windows": "Windows",
    "CrOS": "Chromebook",
    "Macintosh": "Mac or iPad",
    "Linux": "Linux",
}
BROWSERS = {
    "Edg": "Edge",
    "SamsungBrowser": "Samsung Internet",
    "Firefox": "Firefox",
    "Chrome": "Chrome",
    "AppleWebKit": "Safari",
}


def cookie_of(request: HttpRequest) -> str:
    """Read the browser's cookie. Empty if it has never asked for notifications."""
    value = request.COOKIES.get(COOKIE, "")
    return value if COOKIE_VALUE.fullmatch(value) else ""


def browser_of(request: HttpRequest) -> str:
    """Give the browser's id as devices store it. With no cookie, it matches no device."""
    return digest(cookie_of(request))


def new_cookie() -> str:
    return secrets.token_hex(32)


def set_cookie(response: HttpResponse, value: str) -> None:
    response.set_cookie(
        COOKIE,
        value,
        max_age=COOKIE_LASTS,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )


def describe_browser(request: HttpRequest) -> str:
    """Name the browser as its owner would, such as "Chrome on Android"."""
    agent = request.headers.get("User-Agent", "")
    browser = next((name for mark, name in BROWSERS.items() if mark in agent), "A browser")
    system = next((name for mark, name in SYSTEMS.items() if mark in agent), None)
    return f"{browser} on {system}" if system else browser
