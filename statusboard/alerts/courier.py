"""Sending what is due: at least once, in order for each destination, and never holding a lock."""

import logging
from datetime import datetime, timedelta

from django.conf import settings
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from diversion.actions.ledger import Signature, locked
from diversion.actions.timekeeping import Standing, current
from statusboard.alerts.lanes import lane_to
from statusboard.alerts.models import Delivery, Destination
from statusboard.alerts.relevance import why_outdated
from statusboard.alerts.sending import RejectedError, SendError, send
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
        if not _deliver(delivery, now):
            failures = delivery.destination.failures
            rest = timezone.now() + min(FIRST_REST * 2 ** min(failures - 1, 20), LONGEST_REST)
            break
    Destination.objects.filter(pk=destination_id, resting_until=held).update(resting_until=rest)


def _settle(delivery: Delivery, state: str, note: str = "") -> None:
    delivery.state, delivery.note = state, note
    changed = {name: getattr(delivery, name) for name in ("state", "note", "subject", "text")}
    Delivery.objects.filter(pk=delivery.pk).update(**changed)


def _deliver(delivery: Delivery, now: datetime) -> bool:
    """False if the destination is to rest."""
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
        return True
    attempt(delivery, standing)
    return delivery.state != State.WAITING


def attempt(delivery: Delivery, standing: Standing) -> str:
    """It is marked as sent only afterwards, so a crash in between sends it again."""
    row, state = delivery.attempts.create(time=timezone.now()), State.SENT
    try:
        message = compose(delivery, standing, row.time)
        delivery.subject, delivery.text = message.subject, message.text
        detail = send(delivery.destination, message)
    except SendError as error:
        detail, state = (
            str(error),
            State.FAILED if isinstance(error, RejectedError) else State.WAITING,
        )
    except Exception:
        logger.exception("Delivery %s failed", delivery.pk)
        detail, state = "It failed in the server. Its log says why.", State.FAILED
    if state == State.WAITING and not delivery.topics:
        state = State.FAILED
    detail = detail.replace("\0", "")[:300]
    delivery.attempts.filter(pk=row.pk).update(succeeded=state == State.SENT, detail=detail)
    _settle(delivery, state, detail if state == State.FAILED else "")
    _count(delivery.destination, failed=state != State.SENT)
    return detail


def _count(destination: Destination, *, failed: bool) -> None:
    """Admins hear of a run of failures through the log, like any other event."""
    was_failing = destination.failures >= KEEPS_FAILING
    Destination.objects.filter(pk=destination.pk).update(
        failures=F("failures") + 1 if failed else 0
    )
    destination.failures = destination.failures + 1 if failed else 0
    if was_failing != (destination.failures >= KEEPS_FAILING):
        recipient = destination.recipient
        kind, words = ("failing", "keep failing") if failed else ("recovered", "arrive again")
        with locked(recipient.region_id) as ledger:
            text = f"Alerts to {recipient} ({destination.get_channel_display()}) {words}."
            ledger.note(f"alerts-{kind}", text, Signature(), destination=destination.pk)


def forget_old() -> None:
    old = Delivery.objects.filter(due__lt=timezone.now() - KEPT).exclude(state=State.WAITING)
    if batch := list(old.values_list("pk", flat=True)[:500]):
        Delivery.objects.filter(pk__in=batch).delete()
