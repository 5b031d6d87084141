from typing import Any

from django.db.models import Max

from diversion.actions.ledger import Ledger, Signature
from diversion.actions.requests import Receipt
from diversion.policy.requests import Decision, Outcome
from regions.access import Actor
from regions.models import Facility
from regions.roles import ACTS_FOR_ANY_FACILITY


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


def next_number(rows: Any) -> int:
    return int(rows.aggregate(last=Max("number"))["last"] or 0) + 1
