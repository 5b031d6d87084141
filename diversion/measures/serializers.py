"""The bodies and query strings of the measures' routes."""

from datetime import timedelta
from typing import Any

from django.utils import timezone
from rest_framework import serializers

from diversion.api.inputs import Body, ForHospital, Moment, known
from diversion.measures.catalog import ResolvedMeasure
from diversion.measures.history import LONGEST_PERIOD
from diversion.measures.values import BadValueError, Reported, implausibility, parse_value
from regions.api.base import printable

MOST_FAULTS = 100
USUAL_PERIOD = timedelta(hours=24)


class MeasureValues(ForHospital):
    """Needs `facility` and `visibility` in its context."""

    values = serializers.DictField(
        allow_empty=False,
        help_text="By the measure's slug. Null withdraws a value, and one left out is unchanged.",
    )
    checked = serializers.BooleanField(
        default=False, help_text="True confirms values that are outside their plausible range."
    )

    def validate_values(self, given: dict[str, Any]) -> dict[str, Reported | None]:
        values = {}
        faults: dict[str, Any] = {}
        for slug, value in given.items():
            try:
                values[slug] = parse_value(self._measure(slug), value)
            except BadValueError as error:
                faults[slug] = _printable_detail(error.detail)
            except serializers.ValidationError as error:
                faults[printable(slug)] = error.detail
            if len(faults) >= MOST_FAULTS:
                break
        if faults:
            raise serializers.ValidationError(faults)
        return values

    def validate(self, data: dict[str, Any]) -> dict[str, Any]:
        today = timezone.now().astimezone(self.plan.zone).date()
        doubts = {}
        for slug, given in data["values"].items():
            if given and (doubt := implausibility(self.plan.measure[slug], given.value, today)):
                doubts[slug] = [doubt]
        if doubts and not data["checked"]:
            advice = "Correct it, or confirm that it is right."
            raise serializers.ValidationError({"values": doubts, "checked": [advice]})
        return data

    def _measure(self, slug: str) -> ResolvedMeasure:
        facility = self.context["facility"]
        seen = [s for s in self.plan.measure if self.context["visibility"].sees(s, facility)]
        measure = self.plan.measure[known(slug, seen, "measure")]
        if slug not in self.plan.measures_at[facility]:
            raise BadValueError(f"{self.plan.say_scope(facility)} does not report {measure.name}.")
        return measure


def _printable_detail(detail: str | dict[str, str]) -> str | dict[str, str]:
    if isinstance(detail, str):
        return detail
    return {printable(name): fault for name, fault in detail.items()}


class HistoryQuery(Body):
    start = Moment(required=False, help_text="Usually 24 hours before the end.")
    end = Moment(required=False, help_text="Usually now.")

    def validate(self, data: dict[str, Any]) -> dict[str, Any]:
        end = data.get("end") or timezone.now()
        start = data.get("start") or end - USUAL_PERIOD
        if start > end:
            raise serializers.ValidationError({"start": ["The start is after the end."]})
        if end - start > LONGEST_PERIOD:
            fault = f"Ask for at most {LONGEST_PERIOD.days} days at a time."
            raise serializers.ValidationError({"start": [fault]})
        return {"start": start, "end": end}
