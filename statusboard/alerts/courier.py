"""Sending what is due: at least once, in order for each destination, and never holding a lock."""

import logging
from datetime import datetime, timedelta

from django.conf import settings
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from diversion.actions.ledger import Signature, locked
from diversion.actions.timekeeping import Standing, current
from statusboard.alerts.errors import GoneError, RejectedError, SendError
from statusboard.alerts.lanes import lane_to
from statusboard.alerts.models import Delivery, Destination
from statusboard.alerts.relevance import why_outdated
from statusboard.alerts.sending import send
from statusboard.alerts.topics import STOPPED
from statusboard.alerts.wording import compose

logger = logging.getLogger(__name__)
State = Delivery.State
FIRST_REST, LONGEST_REST = timedelta(seconds=2), timedelta(minutes=5)
GIVEN_UP_AFTER = timedelta(days=1)
KEEPS_FAILING = 5
FAILING_AT_ONCE = 4
"""Of those that failed last time, so few are started in a round that they cannot fill the pool."""
MOST_IN_A_VISIT = 50
KEPT = timedelta(days=90)


def _rested(now: datetime) -> QuerySet[Destination]:
    return Destination.objects.filter(Q(resting_until=None) | Q(resting_until__lte=now))


def destinations_due() -> list[int]:
    now = timezone.now()
    waiting = Delivery.objects.filter(state=State.WAITING, due__lte=now).values("destination")
    due = (
        _rested(now).filter(pk__in=waiting).order_by("resting_until").values_list("pk", "failures")
    )
    return [pk for pk, failed in due if not failed] + [pk for pk, failed in due if failed][
        :FAILING_AT_ONCE
    ]


def visit(destination_id: int) -> None:
    for destination in _rested(timezone.now()).filter(pk=destination_id):
        with lane_to(destination) as free:
            if free:
                _send_what_is_due(destination_id)


def _send_what_is_due(destination_id: int) -> None:
    """It holds the destination by a lease, which runs out if this process dies."""
    now, lease = timezone.now(), timedelta(seconds=3 * settings.ALERT_SECONDS)
    held = now + lease
    if not _rested(now).filter(pk=destination_id).update(resting_until=held):
        return
    rest = None
    for _ in range(MOST_IN_A_VISIT):
        now = timezone.now()
        waiting = Delivery.objects.filter(destination=destination_id, state=State.WAITING)
        delivery = waiting.filter(due__lte=now).order_by("due", "pk").first()
        if delivery is None:
            break
        if not Destination.objects.filter(pk=destination_id, resting_until=held).update(
            resting_until=now + lease
        ):
            return
        held = now + lease
        if (wait := _deliver(delivery, now)) is not None:
            rest = timezone.now() + wait
            break
    Destination.objects.filter(pk=destination_id, resting_until=held).update(resting_until=rest)


def _settle(delivery: Delivery, state: str, note: str = "") -> None:
    delivery.state, delivery.note = state, note
    changed = {name: getattr(delivery, name) for name in ("state", "note", "subject", "text")}
    Delivery.objects.filter(pk=delivery.pk).update(**changed)


def _deliver(delivery: Delivery, now: datetime) -> timedelta | None:
    """Send or drop a delivery. If it must be tried again, say how long the destination rests."""
    standing = current(delivery.destination.recipient.region_id)
    outdated, too_old = why_outdated(delivery, standing), now - delivery.due > GIVEN_UP_AFTER
    if outdated or too_old:
        message = compose(delivery, standing, delivery.time)
        delivery.subject, delivery.text = message.subject, message.text
        _settle(
            delivery,
            State.DROPPED if outdated else State.FAILED,
            outdated or "It could not be sent within a day.",
        )
        return None
    _, retry_after = _attempt(delivery, standing)
    if delivery.state != State.WAITING:
        return None
    backoff = FIRST_REST * 2 ** min(delivery.destination.failures - 1, 20)
    return min(max(backoff, retry_after), LONGEST_REST)


def attempt(delivery: Delivery, standing: Standing) -> str:
    """Try a delivery once, and say what happened."""
    detail, _ = _attempt(delivery, standing)
    return detail


def _attempt(delivery: Delivery, standing: Standing) -> tuple[str, timedelta]:
    """Try a delivery once. Give what happened, and the wait that the receiver asked for.

    It is marked as sent only afterward, so a crash in between sends it again.
    """
    row = delivery.attempts.create(time=timezone.now())
    state = State.SENT
    retry_after = timedelta(0)
    gone = False
    try:
        message = compose(delivery, standing, row.time)
        delivery.subject, delivery.text = message.subject, message.text
        detail = send(delivery.destination, message)
    except SendError as error:
        detail = str(error)
        state = State.FAILED if isinstance(error, RejectedError) else State.WAITING
        retry_after = error.retry_after
        gone = isinstance(error, GoneError)
    except Exception:
        logger.exception("Delivery %s failed", delivery.pk)
        detail, state = "It failed in the server. Its log says why.", State.FAILED
    if state == State.WAITING and not delivery.topics:
        state = State.FAILED
    detail = detail.replace("\0", "")[:300]
    delivery.attempts.filter(pk=row.pk).update(succeeded=state == State.SENT, detail=detail)
    _settle(delivery, state, detail if state == State.FAILED else "")
    if gone:
        _retire(delivery.destination)
    else:
        _count(delivery.destination, failed=state != State.SENT)
    return detail, retry_after


def _retire(destination: Destination) -> None:
    """Stop sending to an address that is gone. The log tells its owner and the admins."""
    recipient = destination.recipient
    # A browser may have renewed its subscription while the old one was being tried.
    unchanged = Destination.objects.filter(pk=destination.pk, address=destination.address)
    with locked(recipient.region_id) as ledger:
        if unchanged.filter(stopped="").update(
            stopped=Destination.Stopped.EXPIRED, address="", failures=0
        ):
            text = (
                f"Notifications to {recipient} ({destination}) have stopped. "
                "To get them again, open My notifications on that device."
            )
            ledger.note(
                STOPPED, text, Signature(), destination=destination.pk, recipient=recipient.pk
            )


def _count(destination: Destination, *, failed: bool) -> None:
    """Admins hear of a run of failures through the log, like any other event."""
    was_failing = destination.failures >= KEEPS_FAILING
    Destination.objects.filter(pk=destination.pk).update(
        failures=F("failures") + 1 if failed else 0
    )
    destination.failures = destination.failures + 1 if failed else 0
    if was_failing != (destination.failures >= KEEPS_FAILING):
        recipient = destination.recipient
        kind, words = ("failing", "keep failing") if failed else ("recovered", "are arriving again")
        with locked(recipient.region_id) as ledger:
            text = f"Notifications to {recipient} ({destination.get_channel_display()}) {words}."
            ledger.note(f"alerts-{kind}", text, Signature(), destination=destination.pk)


def forget_old() -> None:
    old = Delivery.objects.filter(due__lt=timezone.now() - KEPT).exclude(state=State.WAITING)
    if batch := list(old.values_list("pk", flat=True)[:500]):
        Delivery.objects.filter(pk__in=batch).delete()
