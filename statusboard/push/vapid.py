"""Identifying this installation to push services (RFC 8292)."""

from functools import lru_cache
from urllib.parse import urlsplit

from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from django.utils import timezone
from py_vapid import Vapid
from py_vapid.utils import b64urlencode

from statusboard.push.models import ServerKey

HOUR = 3600
TOKEN_HOURS = 12


def _generate_pem() -> str:
    key = Vapid()
    key.generate_keys()
    return key.private_pem().decode()


def _private_pem() -> str:
    """Read the key, making it on first use. Of processes that race, all get the first one's."""
    row = ServerKey.objects.filter(pk=1).first()
    if row is None:
        row, _ = ServerKey.objects.get_or_create(pk=1, defaults={"private_pem": _generate_pem()})
    return row.private_pem


def public_key() -> str:
    """Give the key that a browser subscribes with, in base64url."""
    key = Vapid.from_pem(_private_pem().encode()).public_key
    return b64urlencode(key.public_bytes(Encoding.X962, PublicFormat.UncompressedPoint))


def authorization(endpoint: str, contact: str) -> str:
    """Give the Authorization header for a push to an endpoint."""
    parts = urlsplit(endpoint)
    this_hour = int(timezone.now().timestamp()) // HOUR
    expires = (this_hour + TOKEN_HOURS) * HOUR
    return _sign(_private_pem(), f"{parts.scheme}://{parts.netloc}", contact, expires)


@lru_cache(maxsize=64)
def _sign(private_pem: str, audience: str, contact: str, expires: int) -> str:
    """Sign a token. It is reused for an hour, so that a push service need check it only once."""
    key = Vapid.from_pem(private_pem.encode())
    # The library's strict check refuses some valid hosts, such as one with no dot.
    key.conf["no-strict"] = True
    return key.sign({"aud": audience, "sub": contact, "exp": expires})["Authorization"]
