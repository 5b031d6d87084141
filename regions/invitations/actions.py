"""Creating a batch of invitations: all of them or none, and only once.

The secrets of a batch are derived from its seed, which only the admin's form holds. A form that
is sent twice therefore finds its own invitations again, though no secret is stored.
"""

from collections.abc import Sequence

from django.db import transaction
from django.utils import timezone
from django.utils.crypto import salted_hmac

from regions.access import Actor
from regions.audit import Area, record
from regions.invitations.rows import Row
from regions.models import Invitation, Region
from regions.people import RefusalError, invite
from regions.tokens import digest


def _secrets(actor: Actor, seed: str, rows: Sequence[Row]) -> list[str]:
    key = digest(f"{actor.region.pk} {actor.key} {seed}")
    return [
        salted_hmac("regions.invitations", f"{key} {row.line}", algorithm="sha256").hexdigest()
        for row in rows
    ]


def find_batch(actor: Actor, seed: str, rows: Sequence[Row]) -> dict[str, Invitation]:
    """Return the invitations of a batch that are still pending, by secret."""
    secrets = {digest(secret): secret for secret in _secrets(actor, seed, rows)}
    pending = Invitation.objects.filter(digest__in=secrets, expires__gt=timezone.now())
    return {
        secrets[invitation.digest]: invitation
        for invitation in pending.order_by("pk").prefetch_related("facilities")
    }


@transaction.atomic
def create_batch(actor: Actor, seed: str, rows: Sequence[Row]) -> bool:
    """Invite every row. Return False if this batch had been created already."""
    # The lock makes the second of two clicks wait for the first.
    Region.objects.select_for_update(no_key=True).get(pk=actor.region.pk)
    secrets = _secrets(actor, seed, rows)
    if Invitation.objects.filter(digest__in=map(digest, secrets)).exists():
        return False
    for row, secret in zip(rows, secrets, strict=True):
        if row.problems or row.role is None:
            raise RefusalError(f"Nobody was invited, because line {row.line} has a problem.")
        invite(actor, row.name, row.email, row.role, row.facilities, secret=secret)
    people = "1 person" if len(rows) == 1 else f"{len(rows)} people"
    record(actor, Area.PEOPLE, f"Invited {people} from a list.", (row.name for row in rows))
    return True
