"""Acknowledging news. It is logged, so every screen of the hospital stops ringing."""

from diversion.actions.ledger import Ledger
from diversion.actions.performing import accepted, signed
from diversion.actions.requests import Receipt, require_right
from regions.access import Actor
from statusboard.news.board import unacknowledged_news
from statusboard.news.items import ACKNOWLEDGED


def acknowledge(ledger: Ledger, actor: Actor, facility: str, revision: int) -> Receipt:
    """Record that a hospital has seen one item of news. A repeat changes nothing."""
    require_right(actor, facility)
    plan = ledger.version.plan
    news = unacknowledged_news(ledger.row.region_id, plan, ledger.row.revision)
    item = next((n for n in news if (n.facility, n.revision) == (facility, revision)), None)
    if item is None:
        return accepted(ledger, "There is nothing to acknowledge, so nothing changes.")
    on_behalf_of = "" if facility in actor.facilities else plan.facility[facility].name
    message = f"{plan.say_scope(facility)} acknowledged: {item.message}"
    ledger.note(ACKNOWLEDGED, message, signed(actor, on_behalf_of), facility, revision=revision)
    return accepted(ledger, message)
