"""Running the sweep: on Celery's schedule when scaled, and in the web process when embedded."""

import logging
import threading
import time
from datetime import timedelta

from django.conf import settings
from django.db import connections
from django.utils import timezone

from diversion.actions import duties, offloads, timekeeping
from rollcall.actions import timekeeping as roll_calls
from statusboard.models import Pulse

logger = logging.getLogger(__name__)
JOB = "sweep"
LATE = timedelta(seconds=15)


def sweep() -> list[str]:
    """Returns the regions in which it failed."""
    return sorted({*timekeeping.sweep(), *offloads.sweep(), *duties.sweep(), *roll_calls.sweep()})


def scheduled_sweep() -> None:
    failed = sweep()
    values = {"finished": timezone.now(), "failed_regions": failed}
    Pulse.objects.update_or_create(job=JOB, defaults=values)


def timer_fault() -> str | None:
    pulse = Pulse.objects.filter(job=JOB).first()
    if pulse is None:
        return "No sweep has finished yet."
    if (age := timezone.now() - pulse.finished) > LATE:
        return f"The last sweep finished {int(age.total_seconds())} seconds ago."
    if pulse.failed_regions:
        return f"The sweep fails in {len(pulse.failed_regions)} of the regions. See the log."
    return None


def keep_time() -> None:
    """One round of a web process's duty. Standing in for Celery leaves /healthz failing."""
    if not settings.REDIS_URL:
        scheduled_sweep()
    elif timer_fault():
        sweep()


def start_timekeeper() -> None:
    def loop() -> None:
        while True:
            try:
                keep_time()
            except Exception:
                logger.exception("The sweep could not run")
            finally:
                connections.close_all()
            time.sleep(settings.SWEEP_SECONDS)

    threading.Thread(target=loop, name="timekeeper", daemon=True).start()
