"""Where a run can go: the facilities on the region's board, and its neighbors."""

from diversion.policy.plan import Plan
from regions.models import Facility


def destination_slugs(plan: Plan) -> list[str]:
    """List the hospitals that a new run can name."""
    return [*plan.receiving_facilities, *(entry.slug for entry in plan.neighbours)]


def destination_name(plan: Plan, facility: Facility) -> str:
    """Name a run's hospital, even a neighbor or one that the plan no longer has."""
    entry = plan.facility.get(facility.slug)
    return entry.label if entry else facility.name
