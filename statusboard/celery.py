"""Run with `celery -A statusboard worker` and `celery -A statusboard beat`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "statusboard.settings")
if not os.environ.get("REDIS_URL"):
    raise SystemExit("Celery needs REDIS_URL. Without it, `statusboard serve` keeps time itself.")

app = Celery("statusboard")
app.config_from_object("django.conf:settings", namespace="CELERY")


@app.task(name="statusboard.sweep", time_limit=60)
def sweep() -> None:
    # Models can be imported only once Celery has set Django up.
    from statusboard.timers import scheduled_sweep

    scheduled_sweep()
