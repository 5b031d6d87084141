"""The changes of status that dispatch centres confirm."""

from django.db.models import Max, QuerySet

from diversion.board.log import event_row, events_of
from diversion.models import LoggedEvent
from diversion.policy.events import Kind
from diversion.policy.plan import Plan
from rollcall.models import Confirmation
from rollcall.shapes import Unconfirmed

MOST_SHOWN = 10
CHANGES = (
    Kind.DECLARED,
    Kind.HELD,
    Kind.RESUMED,
    Kind.CLEARED,
    Kind.EXPIRED,
    Kind.ENDED,
    Kind.CONDITION_STARTED,
    Kind.CONDITION_ENDED,
)


def changes_in(region_id: int) -> QuerySet[LoggedEvent]:
    return events_of(region_id).filter(kind__in=CHANGES).defer("data")


def confirmed_through(region_id: int, centre: str) -> int:
    given = Confirmation.objects.filter(centre__region_id=region_id, centre__slug=centre)
    return given.aggregate(last=Max("through"))["last"] or 0


def unconfirmed(region_id: int, plan: Plan, revision: int) -> list[Unconfirmed]:
    rows = []
    for centre in plan.roll_calls.confirmed_by:
        after = confirmed_through(region_id, centre)
        waiting = changes_in(region_id).filter(revision__gt=after, revision__lte=revision)
        found = [event_row(plan, event) for event in waiting.reverse()[: MOST_SHOWN + 1]]
        shown, more = found[:MOST_SHOWN], len(found) > MOST_SHOWN
        rows.append(Unconfirmed(slug=centre, name=plan.say_scope(centre), changes=shown, more=more))
    return rows
