"""Keeping a shared phone from showing the alerts of someone who no longer has it."""

from typing import Any

from django.http import HttpRequest

from regions.models import User
from statusboard.push.actions import hand_over
from statusboard.push.browsers import browser_of, cookie_of


def on_sign_in(request: HttpRequest, user: User, **signal: Any) -> None:
    if cookie_of(request):
        hand_over(browser_of(request), user)


def on_sign_out(request: HttpRequest, **signal: Any) -> None:
    if cookie_of(request):
        hand_over(browser_of(request), None)
