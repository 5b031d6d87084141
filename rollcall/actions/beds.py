"""Bed reports, at any time."""

from django.core.exceptions import PermissionDenied

from diversion.actions.ledger import Ledger, Signature
from diversion.actions.performing import RefusedError, accepted, signed
from diversion.actions.requests import Receipt
from diversion.measures.recording import record_values
from diversion.measures.values import Reported
from regions.access import Actor
from regions.names import join
from rollcall.rows import with_beds


def report_beds(
    ledger: Ledger,
    actor: Actor,
    facility: str,
    beds: dict[str, int | None],
    beds_checked: bool = False,
) -> Receipt:
    if not actor.acts_for(facility):
        raise PermissionDenied("You can act only for your own hospital.")
    hospital = "" if facility in actor.facilities else ledger.version.plan.facility[facility].name
    return accepted(
        ledger, store_beds(ledger, signed(actor, hospital), facility, beds, checked=beds_checked)
    )


def store_beds(
    ledger: Ledger,
    signature: Signature,
    facility: str,
    beds: dict[str, int | None],
    *,
    checked: bool,
) -> str:
    """None takes a figure back. A category that is left out keeps its figure, and that its age."""
    plan = ledger.version.plan
    name = plan.say_scope(facility)
    given = [
        (category, beds[category.slug]) for category in plan.bed_categories if category.slug in beds
    ]
    if facility not in with_beds(plan):
        raise RefusedError(f"{name} is not a hospital, so it reports no beds.")
    own = plan.measures_at.get(facility, {})
    if foreign := [
        category.name for category, count in given if count and category.slug not in own
    ]:
        raise RefusedError(f"{name} has no ED, so it does not report {join(foreign)}.")
    given = [(category, count) for category, count in given if category.slug in own]
    if not given:
        raise RefusedError("Enter at least one count. Zero is a valid count.")
    doubtful = [f"{count} for {c.name}" for c, count in given if count and count > c.plausible]
    if doubtful and not checked:
        question = (
            f"That is higher than usual: {join(doubtful)}. Correct it, or confirm that it is right."
        )
        raise RefusedError(question, ("beds_checked",))
    figures = (f"{c.name} {'not reported' if count is None else count}" for c, count in given)
    message = f"{name} reported: {', '.join(figures)}."
    ledger.note("beds-reported", message, signature, facility, beds=beds)
    values = {c.slug: None if count is None else Reported(count) for c, count in given}
    record_values(ledger, signature, facility, values, is_logged=True)
    return message
