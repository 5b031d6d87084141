"""The way back, once a clock that was ahead has dated what is stored."""

from contextlib import ExitStack
from datetime import datetime, timedelta
from typing import NamedTuple

from django.apps import apps
from django.db import models, transaction
from django.db.models import Q
from django.utils import timezone

from diversion.actions import rewinding
from diversion.actions.ledger import Ledger, Signature, locked
from diversion.comments.actions import rewind_comments
from diversion.measures.actions import reread_measures
from diversion.models import LoggedEvent, RegionState
from diversion.policy.plan import Plan
from diversion.policy.state import State
from regions.models import Invitation
from regions.people import INVITATION_LASTS
from rollcall.actions.rewinding import rewind_roll_calls
from rollcall.actions.timekeeping import catch_up
from rollcall.announcements.timekeeping import rewind_announcements
from statusboard.alerts.models import Bookmark, Delivery
from statusboard.alerts.routing import route_region

APPS = ("regions", "diversion", "rollcall", "statusboard")
NOT_CUT_OFF = {
    # These never change, or take their times from elsewhere.
    "AuditEntry",
    "Checkpoint",
    "ImportedEpisode",
    "LoggedEvent",
    "RegionState",
    "SharedTime",
    # These are rightly in the future, and each is corrected in a way of its own.
    "Announcement.end",
    "Announcement.repeat_until",
    "Announcement.start",
    "Comment.until",
    "Delivery.due",
    "Delivery.time",
    "Duty.due",
    "Duty.reminder",
    "Invitation.expires",
    "Occurrence.until",
    "Offload.eta",
    "Offload.lapses",
    "RollCall.closes",
    "Timetable.next_due",
}
"""Any other stored time that is ahead becomes now. So whatever waits for one is due at once."""


class Correction(NamedTuple):
    """What was done in one region."""

    plan: Plan
    lead: timedelta
    early_events: list[LoggedEvent]
    state: State


@transaction.atomic
def correct_stored_times(signature: Signature) -> list[Correction]:
    """Bring everything that is stored back to now, and list the regions that were ahead."""
    with ExitStack() as locks:
        region_ids = RegionState.objects.order_by("pk").values_list("pk", flat=True)
        ledgers = [locks.enter_context(locked(region_id)) for region_id in region_ids]
        now = timezone.now()
        for ledger in ledgers:
            ledger.now = now
        ahead = [ledger for ledger in ledgers if rewinding.lead_of(ledger)]
        for ledger in ahead:
            rewinding.rewind_duties(ledger)
            rewinding.rewind_runs(ledger)
            rewind_roll_calls(ledger)
            rewind_comments(ledger)
            rewind_announcements(ledger)
            _route_all_events(ledger)
        _rewind_deliveries(now)
        latest_expiry = now + INVITATION_LASTS
        Invitation.objects.filter(expires__gt=latest_expiry).update(expires=latest_expiry)
        _cut_off_at(now)
        return [_conclude(ledger, signature) for ledger in ahead]


def _route_all_events(ledger: Ledger) -> None:
    """Make the deliveries that are still to be made, since they take their times from the log."""
    region_id = ledger.row.region_id
    while Bookmark.objects.filter(pk=region_id, revision__lt=ledger.row.revision).exists():
        route_region(region_id)


def _rewind_deliveries(now: datetime) -> None:
    waiting = Q(state=Delivery.State.WAITING, resent=False)
    turn_warning = Q(event=None) & ~Q(topics=[])
    Delivery.objects.filter(~turn_warning, time__gt=now).update(time=now)
    ahead = Delivery.objects.filter(due__gt=now)
    ahead.exclude(waiting & (Q(wait_minutes__gt=0) | turn_warning)).update(due=now)
    for escalation in ahead.filter(wait_minutes__gt=0):
        latest = now + timedelta(minutes=escalation.wait_minutes)
        ahead.filter(pk=escalation.pk, due__gt=latest).update(due=latest)


def _cut_off_at(now: datetime) -> None:
    """Fields go in the order of their definition, so a span's start moves before its end."""
    for app in APPS:
        for model in apps.get_app_config(app).get_models():
            for field in model._meta.concrete_fields:
                names = {model.__name__, f"{model.__name__}.{field.name}"}
                if isinstance(field, models.DateTimeField) and NOT_CUT_OFF.isdisjoint(names):
                    ahead = model._base_manager.filter(**{f"{field.name}__gt": now})
                    ahead.update(**{field.name: now})


def _conclude(ledger: Ledger, signature: Signature) -> Correction:
    lead = rewinding.lead_of(ledger)
    early_events = rewinding.early_events(ledger)
    rewinding.log_correction(ledger, signature)
    catch_up(ledger)
    reread_measures(ledger)
    ledger.run_timekeepers()
    return Correction(ledger.version.plan, lead, early_events, ledger.state)
