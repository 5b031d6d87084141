"""A round of alert work, and who does the sending: Celery, or this process's own threads."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from logging import getLogger

from django.db import connections

from statusboard.alerts import courier
from statusboard.alerts.routing import route

logger = getLogger(__name__)
COURIERS = ThreadPoolExecutor(16, "courier")
_queued: set[int] = set()


def alert_round(hand_over: Callable[[int], object]) -> list[str]:
    """It sends nothing itself, so no receiver can hold it up. Returns the regions that failed."""
    failed = route()
    for destination_id in courier.destinations_due():
        hand_over(destination_id)
    courier.forget_old()
    return failed


def visit_in_thread(destination_id: int) -> None:
    def work() -> None:
        try:
            _queued.discard(destination_id)
            courier.visit(destination_id)
        except Exception:
            logger.exception("Destination %s could not be visited", destination_id)
        finally:
            connections.close_all()

    if destination_id not in _queued:
        _queued.add(destination_id)
        # The pool takes no more work once the process is ending.
        with suppress(RuntimeError):
            COURIERS.submit(work)
