"""Comments at a past instant."""

from datetime import datetime

from django.db.models import Max, Q

from diversion.board.corrections import corrected_events
from diversion.board.log import events_of, timed_events_of
from diversion.board.rows import local
from diversion.comments import actions as comments
from diversion.comments.board import FacilityComment
from diversion.policy.plan import Plan


def past_comments(region_id: int, plan: Plan, moment: datetime) -> dict[str, FacilityComment]:
    """Find the comment that each facility had at an instant, from the log."""
    by_then = Q(corrected__lte=moment)
    changes = timed_events_of(region_id).filter(by_then, kind__in=(comments.SET, comments.ENDED))
    latest = changes.order_by().values("scope").annotate(last=Max("revision")).values("last")
    standing = events_of(region_id).filter(revision__in=latest, kind=comments.SET)
    found = {}
    for event in corrected_events(standing):
        record = event.data["record"]
        until = datetime.fromisoformat(record["until"]) if record["until"] else None
        if until is None or until > moment:
            found[event.scope] = FacilityComment(
                text=record["text"], time=local(plan, event.time), until=local(plan, until)
            )
    return found
