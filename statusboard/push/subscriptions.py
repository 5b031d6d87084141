"""Reading the push subscription that a browser sends."""

import json
import re
from dataclasses import dataclass
from urllib.parse import urlsplit

from cryptography.hazmat.primitives.asymmetric import ec
from django.core.exceptions import ValidationError
from py_vapid.utils import b64urldecode, b64urlencode

from statusboard.alerts.actions import LONGEST_ADDRESS
from statusboard.alerts.guard import BarredError, check_as_written, is_listed

ENDPOINT = re.compile(r"https?://[A-Za-z0-9.-]+(:[0-9]{1,5})?/[!-~]*")
PUBLIC_KEY_BYTES = 65
AUTH_SECRET_BYTES = 16
UNREADABLE = "This browser's push subscription could not be read. Reload the page and try again."


@dataclass(frozen=True, repr=False)
class PushSubscription:
    """Where a browser is reached, and the keys that encrypt for it. All of it is secret."""

    endpoint: str
    keys: dict[str, str]


def parse_subscription(text: str | bytes) -> PushSubscription:
    """Read the JSON of a browser's `PushSubscription`. Raises ValidationError if it is unusable."""
    try:
        given = json.loads(text)
        endpoint = given["endpoint"]
        _check_endpoint(endpoint)
        return PushSubscription(endpoint, _parse_keys(given["keys"]))
    except BarredError as error:
        raise ValidationError(str(error)) from None
    except (AttributeError, KeyError, RecursionError, TypeError, ValueError):
        raise ValidationError(UNREADABLE) from None


def _check_endpoint(endpoint: str) -> None:
    parts = urlsplit(endpoint)
    if len(endpoint) > LONGEST_ADDRESS or not ENDPOINT.fullmatch(endpoint) or parts.port == 0:
        raise ValueError
    host = parts.hostname or ""
    check_as_written(host)
    if parts.scheme != "https" and not is_listed(host):
        raise ValidationError("This browser's push service does not use HTTPS.")


def _parse_keys(keys: dict[str, str]) -> dict[str, str]:
    public_key = b64urldecode(keys["p256dh"].encode())
    auth_secret = b64urldecode(keys["auth"].encode())
    if len(public_key) != PUBLIC_KEY_BYTES or len(auth_secret) != AUTH_SECRET_BYTES:
        raise ValueError
    # This raises ValueError for a point that is not on the curve.
    ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP256R1(), public_key)
    return {"p256dh": b64urlencode(public_key), "auth": b64urlencode(auth_secret)}
