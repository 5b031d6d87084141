"""The scheduled jobs: run by Celery when scaled, and by the web process when embedded."""

import logging
import threading
import time
from collections.abc import Callable
from functools import partial

from django.conf import settings
from django.db import connections
from django.utils import timezone

from diversion.actions import duties, offloads, timekeeping
from rollcall.actions import timekeeping as roll_calls
from statusboard.alerts.rounds import alert_round, visit_in_thread
from statusboard.models import Pulse, fault_of

logger = logging.getLogger(__name__)
Job = Callable[[], list[str]]
"""It returns the regions in which it failed."""


def sweep() -> list[str]:
    return sorted({*timekeeping.sweep(), *offloads.sweep(), *duties.sweep(), *roll_calls.sweep()})


def run_on_schedule(name: str, job: Job) -> None:
    values = {"failed_regions": job(), "finished": timezone.now()}
    if not Pulse.objects.filter(job=name).update(**values):
        Pulse.objects.get_or_create(job=name, defaults=values)


def run_unless_celery_does(name: str, job: Job) -> None:
    """Standing in for Celery leaves /healthz failing."""
    if not settings.REDIS_URL:
        run_on_schedule(name, job)
    elif fault_of(name):
        job()


def _keep_running(name: str, job: Job) -> None:
    while True:
        try:
            run_unless_celery_does(name, job)
        except Exception:
            logger.exception("The %s could not run", name)
        finally:
            connections.close_all()
        time.sleep(settings.SWEEP_SECONDS)


def start_timekeeper() -> None:
    for name, job in (("sweep", sweep), ("alerts", partial(alert_round, visit_in_thread))):
        threading.Thread(target=_keep_running, args=(name, job), name=name, daemon=True).start()
