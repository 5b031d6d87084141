"""A socket's right to watch a region: checked at the handshake, and again at every heartbeat."""

from collections.abc import Collection
from contextlib import suppress
from typing import Any, NamedTuple

from django.conf import settings
from django.contrib.auth import get_user
from django.contrib.sessions.backends.db import SessionStore
from django.contrib.sessions.models import Session
from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, parse_cookie
from django.http.request import split_domain_port, validate_host
from django.utils import timezone

from regions.access import actor_in
from regions.makers import has_stopped
from regions.models import Membership, Token, User
from regions.roles import Role
from regions.scopes import Scope
from regions.tokens import bearer_secret, digest, note_use


class Pass(NamedTuple):
    region_id: int
    token_id: int | None = None
    session_key: str | None = None
    user: tuple[int, str] | None = None
    """Its id and its password's hash, since a new password ends every session."""
    board_only: bool = False
    role: Role | None = None
    facilities: frozenset[str] = frozenset()
    """The role and the facilities say which measures it sees. A person's pass ends with them."""


class Claim(NamedTuple):
    """What a handshake offers: a token's digest, or else a session's key."""

    region: str
    digest: str = ""
    session_key: str = ""


def is_our_host(headers: dict[str, str]) -> bool:
    return validate_host(split_domain_port(headers.get("host", ""))[0], settings.ALLOWED_HOSTS)


def claim_of(region: str, headers: dict[str, str]) -> Claim | None:
    """Browsers let any site open a socket, and send cookies with it, so the origin is checked."""
    origin = headers.get("origin")
    own_page = origin is not None and origin.partition("://")[2] == headers.get("host")
    if not is_our_host(headers):
        return None
    if (secret := bearer_secret(headers.get("authorization", ""))) is not None:
        welcome = origin is None or own_page or origin in settings.CORS_ALLOWED_ORIGINS
        return Claim(region, digest(secret)) if welcome else None
    key = parse_cookie(headers.get("cookie", "")).get(settings.SESSION_COOKIE_NAME, "")
    return Claim(region, session_key=key) if own_page and key.isalnum() else None


def _still_works(token_id: int, role: str) -> bool:
    return role != Role.ADMIN or not has_stopped(Token.objects.get(pk=token_id))


def _with_facilities(grants: QuerySet[Any], *columns: str) -> dict[Any, frozenset[str]]:
    """Read some columns of tokens or memberships, each with the facilities that it acts for."""
    found: dict[Any, frozenset[str]] = {}
    for *values, role, facility in grants.values_list(*columns, "role", "facilities__slug"):
        own = {facility} if facility and role == Role.HOSPITAL else set()
        key = tuple(values)
        found[key] = found.get(key, frozenset()) | own
    return found


def issue_passes(claims: list[Claim]) -> dict[Claim, Pass]:
    """One query serves all the tokens, except that an admin token's maker is looked up."""
    tokens = Token.objects.filter(digest__in={c.digest for c in claims if c.digest}, revoked=None)
    rows = _with_facilities(tokens, "region__slug", "digest", "region_id", "pk", "role", "scope")
    passes = {
        Claim(slug, key): Pass(
            region_id, pk, board_only=scope != Scope.FULL, role=Role(role), facilities=facilities
        )
        for (slug, key, region_id, pk, role, scope), facilities in rows.items()
        if _still_works(pk, role)
    }
    for claim in claims:
        if claim.session_key:
            request = HttpRequest()
            request.session = SessionStore(claim.session_key)
            with suppress(Http404, PermissionDenied):
                if isinstance(user := get_user(request), User):
                    actor = actor_in(claim.region, user)
                    passes[claim] = Pass(
                        actor.region.pk,
                        session_key=claim.session_key,
                        user=(user.pk, user.password),
                        role=actor.role,
                        facilities=actor.facilities,
                    )
    return passes


def lapsed(region_id: int, passes: Collection[Pass]) -> set[Pass]:
    """At most three reads, however many screens there are, and a few for each admin token."""
    tokens: set[int] = set()
    sessions: set[str] = set()
    rights: dict[tuple[int, str] | None, tuple[str, frozenset[str]]] = {}
    if used := {held.token_id for held in passes if held.token_id}:
        live = Token.objects.filter(region_id=region_id, revoked=None).values_list(
            "pk", "last_used", "role"
        )
        last_uses = {pk: last for pk, last, role in live if pk in used and _still_works(pk, role)}
        note_use(last_uses)
        tokens = set(last_uses)
    if keys := {held.session_key for held in passes if held.session_key}:
        running = Session.objects.filter(pk__in=keys, expire_date__gt=timezone.now())
        sessions = set(running.values_list("pk", flat=True))
        secure = Q(region__requires_two_factor=False) | Q(user__authenticator__isnull=False)
        members = Membership.objects.filter(secure, region_id=region_id, user__is_active=True)
        rows = _with_facilities(members, "user_id", "user__password", "role")
        rights = {(user, password): (role, own) for (user, password, role), own in rows.items()}

    def is_signed_in(held: Pass) -> bool:
        if held.session_key not in sessions or held.user not in rights:
            return False
        return held.role is None or rights[held.user] == (held.role, held.facilities)

    return {held for held in passes if held.token_id not in tokens and not is_signed_in(held)}
