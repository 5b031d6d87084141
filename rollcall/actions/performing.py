"""Running one of this app's actions: lock, catch up, act and commit together."""

from collections.abc import Callable
from typing import Any

from django.db import transaction

from diversion.actions.ledger import locked
from diversion.actions.requests import Receipt, once
from regions.access import Actor
from rollcall.actions.base import RefusedError
from rollcall.actions.timekeeping import catch_up


def perform(
    actor: Actor,
    action: Callable[..., Receipt],
    *,
    key: str = "",
    preview: bool = False,
    **given: Any,
) -> Receipt:
    """A preview does it all, and then takes it back."""
    with locked(actor.region.pk) as ledger:
        catch_up(ledger)
        revision = ledger.row.revision
        try:
            with transaction.atomic():
                content = [action.__name__, given]
                receipt = once(
                    ledger,
                    actor,
                    key * (not preview),
                    content,
                    lambda: action(ledger, actor, **given),
                )
                transaction.set_rollback(preview)
        except RefusedError as refusal:
            return Receipt(refusal.decision, revision)
    return Receipt(receipt.decision, revision) if preview else receipt
