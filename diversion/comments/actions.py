"""Setting and removing a comment, and ending it on time."""

from datetime import datetime

from django.db.models import Min, QuerySet

from diversion.actions.ledger import Ledger, Signature
from diversion.actions.performing import RefusedError, accepted, facility_of
from diversion.actions.requests import Receipt, require_right, sign_for
from diversion.comments.models import Comment
from regions.access import Actor

SET = "comment-set"
"""The one kind of event that holds a comment's text."""
ENDED = "comment-ended"


def comments_in(region_id: int) -> QuerySet[Comment]:
    return Comment.objects.filter(facility__region_id=region_id).select_related("facility")


def set_comment(
    ledger: Ledger,
    actor: Actor,
    facility: str,
    text: str,
    until: datetime | None = None,
    requested_by: str = "",
) -> Receipt:
    """Replace a facility's comment. A system that only repeats it changes nothing."""
    require_right(actor, facility)
    plan = ledger.version.plan
    name = plan.say_scope(facility)
    if until and until <= ledger.now:
        raise RefusedError("That end has already passed. Give a later one, or none.", ("until",))
    same = comments_in(ledger.row.region_id).filter(facility__slug=facility, text=text, until=until)
    if ledger.by_system and same.exists():
        return accepted(ledger, f"{name} already has this comment.")
    Comment.objects.update_or_create(
        facility=facility_of(ledger, facility),
        defaults={"text": text, "time": ledger.now, "until": until},
    )
    end = f" until {plan.say_time(until, ledger.now)}" if until else ""
    signature = sign_for(ledger, actor, facility, requested_by)
    record = {"text": text, "until": until.isoformat() if until else None}
    ledger.note(SET, f"Comment from {name}{end}: {text}", signature, facility, **record)
    ledger.check_at(until)
    return accepted(ledger, f"The comment of {name} is on the board{end}.")


def remove_comment(ledger: Ledger, actor: Actor, facility: str, requested_by: str = "") -> Receipt:
    require_right(actor, facility)
    name = ledger.version.plan.say_scope(facility)
    removed, _ = comments_in(ledger.row.region_id).filter(facility__slug=facility).delete()
    if not removed:
        return accepted(ledger, f"{name} has no comment.")
    message = f"The comment of {name} was removed."
    ledger.note(ENDED, message, sign_for(ledger, actor, facility, requested_by), facility)
    return accepted(ledger, message)


def keep_time(ledger: Ledger) -> datetime | None:
    """End the comments whose time is up, and say when the next one's is.

    That of a facility that has left the board ends too, or it would come back with the facility.
    """
    plan = ledger.version.plan
    comments = comments_in(ledger.row.region_id)
    for comment in comments.order_by("until", "pk"):
        slug = comment.facility.slug
        end = comment.until if comment.until and comment.until <= ledger.now else None
        if end or slug not in plan.board_facilities:
            comment.delete()
            message = f"The comment of {plan.say_scope(slug)} ended."
            ledger.note(ENDED, message, Signature(), slug, time=end or ledger.now)
    first: datetime | None = comments.aggregate(first=Min("until"))["first"]
    return first


def rewind_comments(ledger: Ledger) -> None:
    """Bring back the comments that a wrong clock dated ahead. Each keeps its length."""
    for comment in comments_in(ledger.row.region_id).filter(time__gt=ledger.now):
        if comment.until:
            comment.until -= comment.time - ledger.now
        comment.time = ledger.now
        comment.save()
