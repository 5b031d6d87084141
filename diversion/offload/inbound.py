"""What a unit sends ahead to the hospital: its ETA, and an alert such as STEMI.

An alert is health information. It is kept in `InboundAlert` alone, and only until its run ends.
"""

from datetime import datetime, timedelta

from django.db.models import Q

from diversion.models import InboundAlert, Offload, OffloadMessage
from diversion.policy.plan import Plan
from regions.models import Facility

Stage = OffloadMessage.Stage


def update_eta(run: Offload, sent: datetime, minutes: int, facility: Facility | None) -> bool:
    """Take the ETA from a message, unless later news outdates it. Return whether it changed."""
    if run.stage != Stage.EN_ROUTE or not run.is_inbound:
        return False
    # A message that names no hospital is about the one named last before it.
    named = run.messages.filter(time__lte=sent).exclude(facility=None).order_by("time", "pk").last()
    about = facility or (named.facility if named else run.facility)
    if about != run.facility:
        return False
    same_trip = Q(stage=Stage.EN_ROUTE) & (Q(facility=None) | Q(facility=run.facility_id))
    overtaken = run.messages.filter(time__gt=sent).exclude(same_trip).exists()
    if overtaken or (run.eta_sent and run.eta_sent > sent):
        return False
    before = run.eta
    run.eta = sent + timedelta(minutes=minutes)
    run.eta_sent = sent
    run.save(update_fields=["eta", "eta_sent"])
    return run.eta != before


def update_alert(run: Offload, sent: datetime, name: str) -> bool:
    """Take the alert from a message, unless later news outdates it. Return whether it changed."""
    overtaken = run.messages.filter(time__gt=sent).exclude(stage=Stage.EN_ROUTE).exists()
    if overtaken or not run.is_inbound:
        return False
    known = InboundAlert.objects.filter(offload=run).first()
    if known and known.sent > sent:
        return False
    InboundAlert.objects.update_or_create(offload=run, defaults={"name": name, "sent": sent})
    return name != (known.name if known else "")


def erase_alert_if_ended(run: Offload) -> None:
    """Erase a run's alert once the unit no longer has the patient, or the run is off the board."""
    if not run.is_inbound:
        InboundAlert.objects.filter(offload=run).delete()


def erase_disallowed_alerts(region_id: int, plan: Plan) -> None:
    """Erase the alerts that a new plan does not allow."""
    alerts = InboundAlert.objects.filter(offload__region_id=region_id)
    alerts.exclude(name__in=["", *plan.inbound_alerts]).delete()
