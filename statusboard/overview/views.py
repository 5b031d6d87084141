"""The overview's page. It reads no board: its script is pushed each region's."""

from typing import cast

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from regions.models import User
from statusboard.overview.summaries import list_regions


@login_required
def overview(request: HttpRequest) -> HttpResponse:
    regions = [region.model_dump() for region in list_regions(cast(User, request.user))]
    return render(request, "screens/overview.html", {"page": "overview", "regions": regions})
