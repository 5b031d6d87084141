from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from regions.api.base import RegionView, holder_of
from regions.models import Facility, Grant, Sector, Token


class RoleSerializer(serializers.Serializer[Any]):
    slug = serializers.CharField(source="region.slug")
    name = serializers.CharField(source="region.name")
    time_zone = serializers.CharField(source="region.time_zone")
    role = serializers.CharField()
    facilities = serializers.SerializerMethodField()

    def get_facilities(self, grant: Grant) -> list[str]:
        return [facility.slug for facility in grant.facilities.all()]


class FacilitySerializer(serializers.ModelSerializer[Facility]):
    capabilities = serializers.ListField(child=serializers.CharField())
    aliases = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = Facility
        exclude = ["id", "region", "position", "last_connected"]


class SectorSerializer(serializers.ModelSerializer[Sector]):
    members: Any = serializers.SlugRelatedField("slug", many=True, read_only=True)
    listed: Any = serializers.SlugRelatedField("slug", many=True, read_only=True)

    class Meta:
        model = Sector
        exclude = ["id", "region", "position"]


class RegionsView(APIView):
    @extend_schema(operation_id="list_regions", responses=RoleSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The regions in which the caller has a role."""
        holder = holder_of(request)
        grants = [holder] if isinstance(holder, Token) else holder.memberships.order_by("region")
        return Response(RoleSerializer(grants, many=True).data)


class FacilitiesView(RegionView):
    @extend_schema(operation_id="list_facilities", responses=FacilitySerializer(many=True))
    def get(self, request: Request, region: str) -> Response:
        """Every facility, those that are retired or hold no status included."""
        return Response(FacilitySerializer(self.actor.region.facilities.all(), many=True).data)


class SectorsView(RegionView):
    @extend_schema(operation_id="list_sectors", responses=SectorSerializer(many=True))
    def get(self, request: Request, region: str) -> Response:
        """Every sector. A facility can be in several."""
        sectors = self.actor.region.sectors.prefetch_related("members", "listed")
        return Response(SectorSerializer(sectors, many=True).data)
