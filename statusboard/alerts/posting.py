"""The HTTP request that carries an alert to a webhook or a push service."""

from collections.abc import Collection
from datetime import timedelta

import requests
from django.conf import settings
from django.utils import timezone
from django.utils.http import parse_http_date_safe

from statusboard.alerts.errors import GoneError, RejectedError, SendError

REJECTIONS = (400, 413, 415, 422)


def post(
    address: str, body: str | bytes, headers: dict[str, str], gone: Collection[int] = ()
) -> str:
    """Post a message, and say what was answered. Call it within `guarded`.

    Raises SendError unless the answer is 2xx, and GoneError if its code is in `gone`.
    """
    with requests.post(
        address,
        body,
        headers=headers | {"User-Agent": "Statusboard"},
        timeout=settings.ALERT_SECONDS,
        allow_redirects=False,
        stream=True,
    ) as response:
        code = response.status_code
    answer = f"It answered {code}."
    if 200 <= code < 300:
        return answer
    if 300 <= code < 400:
        raise SendError(f"{answer} Redirects are not followed.")
    if code in gone:
        raise GoneError(f"{answer} The subscription has expired.")
    if code in REJECTIONS:
        raise RejectedError(answer)
    raise SendError(answer, retry_after=_parse_wait(response.headers.get("Retry-After", "")))


def _parse_wait(retry_after: str) -> timedelta:
    """Read a Retry-After header, which holds seconds or a date. Anything else is no wait."""
    if retry_after.isdecimal():
        return timedelta(seconds=int(retry_after[:9]))
    if until := parse_http_date_safe(retry_after):
        return timedelta(seconds=until - timezone.now().timestamp())
    return timedelta(0)
