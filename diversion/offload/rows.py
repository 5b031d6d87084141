"""Runs as JSON."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.db.models import QuerySet

from diversion.board import shapes
from diversion.board.rows import local
from diversion.models import Offload
from diversion.offload.destinations import destination_name
from diversion.policy.plan import Plan

TIMES = ("en_route", "arrived", "transferred", "in_service")


def offloads_of(region_id: int) -> QuerySet[Offload]:
    runs = Offload.objects.filter(region_id=region_id)
    return runs.select_related("facility", "inbound_alert").order_by("number")


def running_offloads(region_id: int) -> QuerySet[Offload]:
    return offloads_of(region_id).filter(lapses__isnull=False)


def offload_row(plan: Plan, run: Offload, *, with_alert: bool = True) -> shapes.OffloadRow:
    alert = getattr(run, "inbound_alert", None) if with_alert else None
    times: dict[str, Any] = {name: local(plan, getattr(run, name)) for name in TIMES}
    wait = run.wait
    return shapes.OffloadRow(
        **{name: getattr(run, name) for name in ("number", "reference", "unit", "stage", "reason")},
        **times,
        facility=run.facility.slug,
        facility_name=destination_name(plan, run.facility),
        flag=run.flag or None,
        minutes=None if wait is None else round(wait.total_seconds() / 60, 1),
        diverting=run.say_diverting(plan.say_status),
        eta=local(plan, run.eta),
        alert=alert.name if alert else "",
    )


def ambulances_at(runs: Sequence[shapes.OffloadRow], facility: str) -> shapes.Ambulances:
    here = [run for run in runs if run.facility == facility]
    arrivals = [run.arrived for run in here if run.stage == "arrived" and run.arrived]
    return shapes.Ambulances(
        en_route=sum(run.stage == "en-route" for run in here),
        waiting=len(arrivals),
        waiting_since=min(arrivals, key=datetime.timestamp, default=None),
    )
