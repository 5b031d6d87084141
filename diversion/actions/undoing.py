"""What an undo takes back outside the engine."""

from diversion.actions.ledger import Ledger, Signature
from diversion.models import Duty
from diversion.policy.requests import UndoClear
from diversion.policy.rules.duty import DutyRule


def waive_forms_after_end(ledger: Ledger, request: UndoClear) -> None:
    """Waive the forms that the undone clearing opened. The real end will open them again."""
    plan = ledger.version.plan
    episode = ledger.state.episodes.get((request.facility, request.status))
    if episode is None:
        # A rule has replaced it already, so it did end.
        return
    opened = Duty.objects.filter(
        region_id=ledger.row.region_id,
        episode__number=episode.number,
        rule__in=[rule.slug for rule in plan.rules_of(DutyRule) if rule.after == "end"],
        state=Duty.State.OPEN,
        author="",
        follows=None,
    )
    for duty in opened.order_by("number"):
        message = f"{duty.title} ({plan.say_scope(duty.scope)}) was waived."
        ledger.note("duty-waived", message, Signature(), duty.scope, duty=duty.number)
        duty.state = Duty.State.WAIVED
        duty.reminder = None
        duty.save()
        note = "The end of the status was undone."
        duty.steps.create(state=duty.state, time=ledger.now, by="Statusboard", note=note)
