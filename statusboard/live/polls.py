"""Answering a token's poll of an unchanged board before Django is reached.

It gives only a 304 that the board's own route would give too. All else goes on to that route.
"""

import re
from contextlib import suppress
from typing import Any, NamedTuple

from django.db import DatabaseError, InterfaceError
from django.utils import timezone

from diversion.actions.timekeeping import faults_of
from diversion.board.document import served_tag_of
from regions.api.limits import seconds_to_wait
from regions.models import Token
from regions.roles import Role
from regions.tokens import bearer_secret, digest, note_use
from statusboard.live.database import Batches
from statusboard.live.passes import is_our_host

BOARD = re.compile(r"/api/v1/regions/([-\w]+)/board/")


class Reading(NamedTuple):
    region: str
    role: str
    tag: str
    time: str


def read_tags(digests: list[str]) -> dict[str, Reading]:
    """One query. A region with a fault, or a deadline to catch up on, is left to the route."""
    now, state = timezone.now(), "region__state__"
    columns = ["pk", "last_used", "digest", "region__slug", "role"]
    columns += [state + name for name in ("next_deadline", "latest_time")]
    columns += [state + name for name in ("revision", "stamp", "measures_stamp")]
    # An admin token is left to the route too, which checks its maker.
    tokens = Token.objects.filter(digest__in=digests, revoked=None).exclude(role=Role.ADMIN)
    rows = list(tokens.values_list(*columns))
    note_use({row[0]: row[1] for row in rows})
    return {
        key: Reading(region, role, f'"{served_tag_of(*version)}"', now.isoformat())
        for _, _, key, region, role, deadline, latest_time, *version in rows
        if (deadline is None or deadline > timezone.now()) and not faults_of(latest_time)
    }


POLLS = Batches(read_tags)


async def answered_as_unchanged(scope: Any, send: Any) -> bool:
    if scope["method"] != "GET" or not (match := BOARD.fullmatch(scope["path"])):
        return False
    headers = {name.decode("latin-1"): value.decode("latin-1") for name, value in scope["headers"]}
    secret = bearer_secret(headers.get("authorization", ""))
    if not (secret and "if-none-match" in headers and is_our_host(headers)) or "origin" in headers:
        return False
    key, found = digest(secret), None
    with suppress(DatabaseError, InterfaceError):
        found = await POLLS.ask(key)
    if found is None or (found.region, found.tag) != (match[1], headers["if-none-match"]):
        return False
    if seconds_to_wait(key, found.role, reading=True):
        return False
    answer = {"ETag": found.tag, "Server-Time": found.time, "Cache-Control": "no-store"}
    pairs = [(name.encode(), value.encode()) for name, value in answer.items()]
    await send({"type": "http.response.start", "status": 304, "headers": pairs})
    await send({"type": "http.response.body"})
    return True
