"""The page of announcements, which its script fills."""

from django.http import HttpRequest

from diversion.pages.base import Context, region_page
from diversion.policy.plan import Plan
from regions.access import Actor


@region_page("screens/announcements.html")
def announcements(request: HttpRequest, actor: Actor, plan: Plan) -> Context:
    """Name every facility for the script, since some have no row on the board."""
    return {"facilities": [{"slug": entry.slug, "name": entry.label} for entry in plan.facilities]}
