"""Running an action that is more than one request: lock, act and commit, or take it all back."""

from collections.abc import Callable
from typing import Any

from django.db import transaction

from diversion.actions.ledger import Ledger, Signature, locked
from diversion.actions.requests import Receipt, once
from diversion.policy.requests import Decision, Outcome
from regions.access import Actor
from regions.models import Facility
from regions.roles import ACTS_FOR_ANY_FACILITY

CONFIDENTIAL = frozenset({"alert"})
"""Arguments left out of an idempotency key's fingerprint, where a few guesses would find them."""


class RefusedError(Exception):
    """Whatever the action had done is undone, and the caller is told why."""

    def __init__(
        self, message: str, missing: tuple[str, ...] = (), rule: str | None = None
    ) -> None:
        self.decision = Decision(Outcome.REFUSED, rule, message, missing)


def oversees(actor: Actor) -> bool:
    return actor.role in ACTS_FOR_ANY_FACILITY


def signed(actor: Actor, on_behalf_of: str = "") -> Signature:
    return Signature(actor.name, actor.role, on_behalf_of)


def accepted(ledger: Ledger, message: str, number: int | None = None) -> Receipt:
    return Receipt(Decision(Outcome.ACCEPTED, None, message), ledger.row.revision, number)


def facility_of(ledger: Ledger, slug: str) -> Facility:
    return Facility.objects.get(region_id=ledger.row.region_id, slug=slug)


def perform(
    actor: Actor,
    action: Callable[..., Receipt],
    *,
    key: str = "",
    preview: bool = False,
    catch_up: Callable[[Ledger], None] | None = None,
    **given: Any,
) -> Receipt:
    """A preview does it all, and then takes it back."""
    with locked(actor.region.pk) as ledger:
        ledger.by_system = actor.user_id is None
        if catch_up:
            catch_up(ledger)
        revision = ledger.row.revision
        try:
            with transaction.atomic():
                asked = {name: given[name] for name in given if name not in CONFIDENTIAL}
                content = [action.__name__, asked]
                receipt = once(
                    actor,
                    key * (not preview),
                    content,
                    lambda: action(ledger, actor, **given),
                )
                transaction.set_rollback(preview)
        except RefusedError as refusal:
            return Receipt(refusal.decision, revision)
    return Receipt(receipt.decision, revision) if preview else receipt
