"""Copy bed counts and prerequisites' reports to the measures, and their history from the log."""

from datetime import datetime
from typing import Any

from django.db import migrations

TYPE_OF_FIELD = {"number": "number", "choice": "choice", "confirmation": "choice"}
BATCH = 1000


def _value(answer: Any) -> Any:
    return "Yes" if answer is True else answer


def _copy_region(apps: Any, state: Any) -> None:
    latest = apps.get_model("diversion", "MeasureValue")
    history = apps.get_model("diversion", "MeasureReport")
    facilities = apps.get_model("regions", "Facility")._base_manager.filter(region=state.region_id)
    facility_ids = dict(facilities.values_list("slug", "pk"))
    plan = state.plan_version.document
    field_types = {field["slug"]: field["type"] for field in plan.get("fields", ())}
    categories = {category["slug"] for category in plan.get("bed_categories", ())}

    def slug_of(field: str) -> str:
        return f"{field}_report" if field in categories else field

    values = {}
    counts = apps.get_model("rollcall", "BedCount").objects.filter(facility__in=facilities)
    for count in counts:
        values[count.facility_id, count.category] = {
            "type": "beds",
            "number": count.count,
            "time": count.time,
        }
    for record in state.state.get("records", ()):
        if record["type"] == "report" and record["field"] in field_types:
            value = _value(record["value"])
            values[facility_ids[record["facility"]], slug_of(record["field"])] = {
                "type": TYPE_OF_FIELD.get(field_types[record["field"]], "text"),
                "text" if isinstance(value, str) else "number": value,
                "time": datetime.fromisoformat(record["time"]),
            }
    latest.objects.bulk_create(
        [latest(facility_id=pk, slug=slug, **rest) for (pk, slug), rest in values.items()], BATCH
    )

    events = apps.get_model("diversion", "LoggedEvent").objects.filter(
        region=state.region_id, kind__in=("beds-reported", "reported")
    )
    reports = []
    for event in events.order_by("revision").iterator():
        record = event.data["record"]
        if event.kind == "reported":
            given = {slug_of(record["field"]): _value(record["value"])}
        else:
            given = record["beds"]
        facility_id = facility_ids[event.scope]
        reports.append(
            history(facility_id=facility_id, time=event.time, actor=event.actor, values=given)
        )
        if len(reports) == BATCH:
            history.objects.bulk_create(reports)
            reports = []
    history.objects.bulk_create(reports)


def copy_to_measures(apps: Any, editor: Any) -> None:
    for state in apps.get_model("diversion", "RegionState").objects.all():
        _copy_region(apps, state)


class Migration(migrations.Migration):
    dependencies = [
        ("diversion", "0006_measures_and_comments"),
        ("rollcall", "0002_availability"),
    ]

    operations = [migrations.RunPython(copy_to_measures)]
