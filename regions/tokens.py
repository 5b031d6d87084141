"""API tokens. Only a digest is stored, so a token can be shown just once."""

import hashlib
import secrets
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import datetime, timedelta

from django.db import DatabaseError, transaction
from django.utils import timezone

from regions.access import Actor, require_admin
from regions.audit import Area, record, say_grant
from regions.models import Facility, Token
from regions.roles import Role

PREFIX = "sb_"
LAST_USE_PRECISION = timedelta(minutes=5)


def digest(secret: str) -> str:
    # A fast hash is enough: the secret is 256 random bits, not a password.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


@transaction.atomic
def issue_token(
    actor: Actor,
    role: Role,
    facilities: Iterable[Facility] = (),
    name: str = "",
    *,
    secret: str = "",
) -> str:
    """Create a token and return its secret, which is random unless one is given."""
    require_admin(actor)
    secret = secret or PREFIX + secrets.token_urlsafe(32)
    token = Token.objects.create(region=actor.region, role=role, name=name, digest=digest(secret))
    token.facilities.set(facilities)
    if not name:
        token.name = f"{role.label.capitalize()} token {token.pk}"
        token.save(update_fields=["name"])
    record(actor, Area.TOKENS, f"Created the token {token.name}, as {say_grant(token)}.")
    return secret


@transaction.atomic
def revoke_token(actor: Actor, token: Token) -> None:
    require_admin(actor)
    live = Token.objects.filter(pk=token.pk, region=actor.region, revoked=None)
    if live.update(revoked=timezone.now()):
        record(actor, Area.TOKENS, f"Revoked the token {token.name}.")


def bearer_secret(header: str) -> str | None:
    scheme, _, secret = header.strip().partition(" ")
    return secret.strip() if scheme.lower() == "bearer" else None


def find_token(secret: str) -> Token | None:
    token = Token.objects.filter(digest=digest(secret), revoked=None).first()
    if token:
        note_use({token.pk: token.last_used})
    return token


def note_use(last_uses: Mapping[int, datetime | None]) -> None:
    """Takes tokens by id, with their last use as it was read. It seldom needs to write."""
    now = timezone.now()
    if due := [pk for pk, last in last_uses.items() if not last or now - last > LAST_USE_PRECISION]:
        # A database that cannot be written must still let the board be read.
        with suppress(DatabaseError):
            Token.objects.filter(pk__in=due).update(last_used=now)
