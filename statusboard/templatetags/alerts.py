from django import template
from django.db.models import QuerySet

from diversion.actions.timekeeping import current
from regions.models import Region
from statusboard.alerts.courier import KEEPS_FAILING
from statusboard.alerts.groups import reaching_nobody
from statusboard.alerts.models import Destination

register = template.Library()


@register.simple_tag
def failing_destinations(region: Region) -> QuerySet[Destination]:
    return Destination.objects.filter(recipient__region=region, failures__gte=KEEPS_FAILING)


@register.simple_tag
def unreached_groups(region: Region) -> list[str]:
    return reaching_nobody(region, current(region.pk).version.plan)
