"""API tokens. Only a digest is stored, so a token can be shown just once."""

import hashlib
import secrets
from collections.abc import Iterable
from contextlib import suppress
from datetime import timedelta

from django.db import DatabaseError, transaction
from django.utils import timezone

from regions.models import Facility, Region, Token
from regions.roles import Role

LAST_USE_PRECISION = timedelta(minutes=5)


def _digest(secret: str) -> str:
    # A fast hash is enough: the secret is 256 random bits, not a password.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


@transaction.atomic
def issue_token(
    region: Region, role: Role, facilities: Iterable[Facility] = (), name: str = ""
) -> str:
    secret = f"sb_{secrets.token_urlsafe(32)}"
    token = Token.objects.create(region=region, role=role, name=name, digest=_digest(secret))
    token.facilities.set(facilities)
    if not name:
        token.name = f"{role.label.capitalize()} token {token.pk}"
        token.save(update_fields=["name"])
    return secret


def bearer_secret(header: str) -> str | None:
    scheme, _, secret = header.strip().partition(" ")
    return secret.strip() if scheme.lower() == "bearer" else None


def find_token(secret: str) -> Token | None:
    token = Token.objects.filter(digest=_digest(secret), revoked=None).first()
    now = timezone.now()
    if token and (token.last_used is None or now - token.last_used > LAST_USE_PRECISION):
        # A database that cannot be written must still let the board be read.
        with suppress(DatabaseError):
            Token.objects.filter(pk=token.pk).update(last_used=now)
    return token
