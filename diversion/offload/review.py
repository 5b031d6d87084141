"""Whether a run went to a hospital that was turning patients away when the unit set out."""

from datetime import datetime, timedelta

from django.db.models import Q

from diversion.models import HonouredSpan, Offload
from diversion.policy.availability import judge
from diversion.policy.plan import Plan
from diversion.policy.records import FlagKind
from diversion.policy.vocabulary import Status
from diversion.reports.flags import flag_spans


def note_diversions(plan: Plan, run: Offload, moment: datetime) -> None:
    """Set `diverting` and `lapsed_closure` from the hospital's history at a moment."""
    spans = HonouredSpan.lasting_past(moment, Q(facility=run.facility_id)).filter(start__lte=moment)
    held = set(spans.values_list("episode__status", flat=True))
    run.diverting = [s.slug for s in plan.statuses if s.slug in held and _concerns(s, run)]
    lapsed = _lapsed_closure(run, moment)
    if lapsed and lapsed not in run.diverting:
        run.diverting.append(lapsed)
        run.lapsed_closure = lapsed


def _concerns(status: Status, run: Offload) -> bool:
    """A status for some patients counts only if the crew says that it concerned theirs."""
    shuts_the_ed = not judge([status]).is_open
    return shuts_the_ed or bool(run.reason and status.turns_away == "some")


def _lapsed_closure(run: Offload, moment: datetime) -> str:
    """Find the hospital's closure that stood lapsed and unconfirmed. Empty if none did."""
    for facility, kind, status in flag_spans(run.region_id, moment, moment + timedelta.resolution):
        if facility == run.facility.slug and kind is FlagKind.CLOSURE_LAPSED:
            return status
    return ""
