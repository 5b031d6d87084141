"""The page of every facility's measures, and of one measure's history."""

from typing import NamedTuple

from django.http import HttpRequest
from django.urls import path

from diversion.measures.visibility import Visibility
from diversion.pages.base import Context, region_page
from diversion.policy.plan import Plan
from regions.access import Actor
from regions.names import join


class Period(NamedTuple):
    label: str
    hours: int


PERIODS = {
    "24h": Period("24 hours", 24),
    "7d": Period("7 days", 7 * 24),
    "30d": Period("30 days", 30 * 24),
}
USUAL_PERIOD = "24h"


@region_page("screens/measures.html")
def measures(request: HttpRequest, actor: Actor, plan: Plan) -> Context:
    """Show the latest values or, with `facility` and `measure` in the address, a history."""
    facility = request.GET.get("facility", "")
    measure = request.GET.get("measure", "")
    period = request.GET.get("period") or USUAL_PERIOD
    if not facility and not measure:
        return {}
    if fault := _fault_in(actor, plan, facility, measure, period):
        return {"fault": fault}
    return {
        "place": plan.facility[facility],
        "measure": plan.measure[measure],
        "period": PERIODS[period],
        "periods": PERIODS,
    }


def _fault_in(actor: Actor, plan: Plan, facility: str, measure: str, period: str) -> str | None:
    """Say why a history cannot be shown. A hidden measure reads like one that does not exist."""
    visibility = Visibility.of(plan, actor.role, actor.facilities)
    if not facility or not measure:
        return "A history needs both a facility and a measure."
    if facility not in plan.measures_at:
        return "This region has no such facility on its board."
    if measure not in plan.measures_at[facility] or not visibility.sees(measure, facility):
        return f"{plan.facility[facility].name} has no such measure that you can see."
    if period not in PERIODS:
        return f"The period must be {join(PERIODS, 'or')}."
    return None


urlpatterns = [path("measures/", measures, name="measures")]
