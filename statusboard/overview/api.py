"""The overview in the REST API."""

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from diversion.api.base import shown
from regions.api.base import holder_of
from statusboard.overview.schemas import Overview
from statusboard.overview.summaries import read_regions
from statusboard.overview.totals import add_regions


class OverviewView(APIView):
    @extend_schema(operation_id="get_overview", responses=Overview)
    def get(self, request: Request) -> Response:
        """A summary of each region in which the caller has a role, and their totals."""
        time = timezone.now()
        regions = read_regions(holder_of(request))
        return shown(Overview(time=time, regions=regions, totals=add_regions(regions)))
