"""How django-allauth behaves here: nobody joins without an invitation."""

import logging
from contextlib import suppress
from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from django.http import HttpRequest
from django.urls import Resolver404, resolve

from regions.models import User
from regions.people import find_invitation

logger = logging.getLogger(__name__)


class Accounts(DefaultAccountAdapter):
    error_messages = DefaultAccountAdapter.error_messages | {
        "username_password_mismatch": "That name and password do not match an account.",
        "too_many_login_attempts": "Too many failed attempts. Wait 5 minutes, or call dispatch.",
    }

    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def _get_login_attempts_cache_key(self, request: HttpRequest, **credentials: Any) -> str:
        # The default holds the Host header, whose port a guesser could vary to start afresh.
        return str(credentials.get("username") or credentials.get("email", "")).upper()

    def is_reauthentication_required(self, **options: Any) -> bool:
        """Someone who has only single sign-on has nothing to be asked for."""
        return bool(self.get_reauthentication_methods(self.request.user))

    def set_password(self, user: User, password: str) -> None:
        super().set_password(user, password)
        self._delete_login_attempts_cached_email(self.request, username=user.username)

    def add_message(
        self, request: HttpRequest, level: int, template: str = "", *args: Any, **options: Any
    ) -> None:
        # Live pages show no messages, so these would turn up much later on some other page.
        if not (template or "").endswith(("logged_in.txt", "logged_out.txt")):
            super().add_message(request, level, template, *args, **options)

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        # A failure that showed would tell a stranger that the address has an account.
        try:
            super().send_mail(template_prefix, email, context)
        except OSError as error:
            logger.error("A mail could not be sent: %s", error)


class SingleSignOn(DefaultSocialAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest, sociallogin: Any) -> bool:
        """Only for someone on their way to a good invitation."""
        with suppress(Resolver404):
            match = resolve(sociallogin.state.get("next") or "/")
            return match.url_name == "invitation" and bool(find_invitation(match.kwargs["secret"]))
        return False
