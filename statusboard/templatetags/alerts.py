from django import template
from django.db.models import QuerySet

from regions.models import Region
from statusboard.alerts.courier import KEEPS_FAILING
from statusboard.alerts.models import Destination

register = template.Library()


@register.simple_tag
def failing_destinations(region: Region) -> QuerySet[Destination]:
    return Destination.objects.filter(recipient__region=region, failures__gte=KEEPS_FAILING)
