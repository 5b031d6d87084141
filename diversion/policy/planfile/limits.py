"""How large a plan in a file may be. Stored plans are not held to this, so they always open."""

from collections.abc import Iterator
from typing import Any

from diversion.policy.plan import Plan
from diversion.policy.planfile.contradictions import Fault

MOST_IN_SECTION = {
    "statuses": 100,
    "conditions": 100,
    "measures": 100,
    "capabilities": 200,
    "patient_flags": 200,
    "sectors": 500,
    "rules": 500,
    "advice": 500,
}
MOST_PAIRINGS = 250_000
"""Of a rule with one status at one hospital. The engine indexes each."""
STATUS_KEYS = ("statuses", "also_counts", "bars", "implies")


def oversized_sections(document: dict[str, Any]) -> Iterator[Fault]:
    """Find the sections that have too many entries, before any entry is validated."""
    for section, most in MOST_IN_SECTION.items():
        entries = document.get(section)
        if isinstance(entries, list) and len(entries) > most:
            cause = f"This has {len(entries):,} entries, and a plan can have {most}. Remove some."
            yield (section,), cause


def oversized_rules(plan: Plan) -> Iterator[Fault]:
    """Find whether the rules, between them, cover too many statuses at too many hospitals."""
    pairings = 0
    for rule in plan.rules:
        sector = plan.sector.get(getattr(rule, "sector", None) or "")
        hospitals = len(sector.members if sector else plan.status_holders)
        statuses = sum(len(getattr(rule, key, ())) for key in STATUS_KEYS)
        pairings += hospitals * max(statuses, 1)
    if pairings > MOST_PAIRINGS:
        cause = (
            f"Counting each rule once for each of its hospitals and statuses makes {pairings:,}, "
            f"and a plan can have {MOST_PAIRINGS:,}. Remove rules, or split the region."
        )
        yield ("rules",), cause
