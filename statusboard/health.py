from asgiref.sync import async_to_sync
from django.db import DatabaseError, InterfaceError
from django.http import HttpRequest, JsonResponse
from django.views.decorators.http import require_safe

from statusboard.alerts.models import Destination
from statusboard.live.hints import hints
from statusboard.timers import ALERTS, SWEEP, fault_of


@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    faults: dict[str, str | None] = {"database": None}
    try:
        faults["timers"] = fault_of(SWEEP)
        faults["alerts"] = fault_of(ALERTS) if Destination.objects.exists() else None
    except (DatabaseError, InterfaceError):
        faults["database"] = "It does not answer."
        faults["timers"] = "They cannot run without the database."
    heard = async_to_sync(hints.probe)()
    faults["push"] = None if heard else "A test message did not come back."
    failing = [part for part, fault in faults.items() if fault]
    parts = {part: fault or "ok" for part, fault in faults.items()}
    body = {"healthy": not failing, "failing": failing, "parts": parts}
    return JsonResponse(body, status=503 if failing else 200)
