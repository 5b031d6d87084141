"""The values that a filter on a region's history may take.

A hospital, a sector or a status that the plan has dropped is still one of them.
"""

from diversion.models import LoggedEvent
from diversion.policy.events import Kind
from diversion.policy.plan import Plan
from diversion.policy.records import REGION
from regions.models import Facility, Region

NOTED_KINDS = frozenset(
    {
        *("alerts-failing", "alerts-lost", "alerts-recovered", "alerts-stopped"),
        *("announcement-acknowledged", "announcement-began", "announcement-ended"),
        *("announcement-replied", "announcement-scheduled", "announcement-updated"),
        *("beds-reported", "changes-confirmed", "diverting-transport", "news-acknowledged"),
        *("comment-ended", "comment-set", "measure-crossed", "measures-reported", "measures-stale"),
        *("duty-accepted", "duty-due", "duty-overdue", "duty-returned", "duty-saved"),
        *("duty-started", "duty-submitted", "duty-waived"),
        *("incident-answered", "incident-closed", "incident-opened", "incident-sent"),
        *("incident-unsent", "incident-updated", "incident-widened"),
        *("offload-corrected", "offload-lapsed", "offload-reported"),
        *("roll-call-answered", "roll-call-arranged", "roll-call-attempt", "roll-call-closed"),
        *("roll-call-missed", "roll-call-opened", "roll-call-recap"),
    }
)
"""The kinds of event that `Ledger.note` logs. A client may filter on one before it occurs."""
EVENT_KINDS = NOTED_KINDS | {kind.value for kind in Kind}


def kind_choices(region: Region, wanted: list[str]) -> frozenset[str]:
    """List the kinds of event. The log is searched only if one that is wanted is not listed."""
    if EVENT_KINDS.issuperset(wanted):
        return EVENT_KINDS
    logged = LoggedEvent.objects.filter(region=region).values_list("kind", flat=True)
    return EVENT_KINDS.union(logged.distinct())


def facility_choices(region: Region, plan: Plan) -> set[str]:
    """List the region's facilities, and the neighbors that its units can go to."""
    stored = Facility.with_neighbors.filter(region=region).values_list("slug", flat=True)
    return {*stored, *(neighbor.slug for neighbor in plan.neighbours)}


def scope_choices(region: Region, plan: Plan) -> set[str]:
    """List the facilities, the sectors and the region itself."""
    sectors = region.sectors.values_list("slug", flat=True)
    return {REGION, *sectors, *facility_choices(region, plan)}


def status_choices(region: Region, plan: Plan, wanted: str) -> set[str]:
    """List the statuses. Earlier plans are read only if the plan lacks the one that is wanted."""
    if wanted in plan.status:
        return set(plan.status)
    versions = region.plan_versions.values_list("document__statuses", flat=True)
    return {status["slug"] for statuses in versions for status in statuses}
