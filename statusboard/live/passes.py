"""A socket's right to watch a region: checked at the handshake, and again at every heartbeat."""

from collections.abc import Collection
from dataclasses import dataclass
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib.auth import get_user
from django.contrib.sessions.backends.db import SessionStore
from django.contrib.sessions.models import Session
from django.core.exceptions import PermissionDenied
from django.db.models import Q
from django.http import Http404, HttpRequest, parse_cookie
from django.utils import timezone

from regions.access import actor_in
from regions.models import Membership, Token, User
from regions.tokens import bearer_secret, find_token, note_use


@dataclass(frozen=True)
class Pass:
    region_id: int
    token_id: int | None = None
    session_key: str | None = None
    user: tuple[int, str] | None = None
    """Its id and its password's hash, since a new password ends every session."""


def issue_pass(region: str, headers: dict[str, str]) -> Pass | None:
    try:
        if (secret := bearer_secret(headers.get("authorization", ""))) is not None:
            token = find_token(secret)
            return Pass(actor_in(region, token).region.pk, token.pk) if token else None
        # Browsers send cookies with a socket that any site opens.
        if urlsplit(headers.get("origin", "")).netloc != headers.get("host"):
            return None
        key = parse_cookie(headers.get("cookie", "")).get(settings.SESSION_COOKIE_NAME)
        request = HttpRequest()
        request.session = SessionStore(key)
        user = get_user(request)
        if not isinstance(user, User):
            return None
        return Pass(actor_in(region, user).region.pk, None, key, (user.pk, user.password))
    except (Http404, PermissionDenied, ValueError):
        return None


def lapsed(region_id: int, passes: Collection[Pass]) -> set[Pass]:
    """At most three reads, however many screens there are."""
    tokens: set[int] = set()
    sessions: set[str] = set()
    users: set[tuple[int, str]] = set()
    if used := {held.token_id for held in passes if held.token_id}:
        live = Token.objects.filter(region_id=region_id, revoked=None).values_list(
            "pk", "last_used"
        )
        last_uses = {pk: last for pk, last in live if pk in used}
        note_use(last_uses)
        tokens = set(last_uses)
    if keys := {held.session_key for held in passes if held.session_key}:
        running = Session.objects.filter(pk__in=keys, expire_date__gt=timezone.now())
        sessions = set(running.values_list("pk", flat=True))
        secure = Q(region__requires_two_factor=False) | Q(user__authenticator__isnull=False)
        members = Membership.objects.filter(secure, region_id=region_id, user__is_active=True)
        users = set(members.values_list("user_id", "user__password"))
    return {
        held
        for held in passes
        if held.token_id not in tokens and not (held.session_key in sessions and held.user in users)
    }
