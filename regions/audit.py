"""The record of what admins change. An entry is written in the change's own transaction."""

from collections.abc import Iterable

from regions.access import Actor
from regions.models import AuditEntry, Grant
from regions.names import join
from regions.roles import Role

Area = AuditEntry.Area


def record(actor: Actor, area: Area, message: str, details: Iterable[str] = ()) -> None:
    AuditEntry.objects.create(
        region=actor.region,
        actor=actor.name,
        area=area,
        message=message,
        details="\n".join(details),
    )


def say_grant(grant: Grant) -> str:
    names = [facility.name for facility in grant.facilities.all()]
    return f"hospital staff at {join(names)}" if names else Role(grant.role).label
