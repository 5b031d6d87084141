"""The page of every facility's measures, with their history."""

from django.http import HttpRequest
from django.urls import path

from diversion.pages.base import Context, region_page
from diversion.policy.plan import Plan
from regions.access import Actor


@region_page("screens/measures.html")
def measures(request: HttpRequest, actor: Actor, plan: Plan) -> Context:
    return {}


urlpatterns = [path("measures/", measures, name="measures")]
