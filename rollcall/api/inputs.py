"""The bodies and query strings of this app's routes."""

from typing import Any

from django.utils import timezone
from rest_framework import serializers

from diversion.api.inputs import Body, Day, Location, Real, Reports, known, note, slugs
from diversion.policy.vocabulary import LARGEST_ANSWER
from regions.api.base import Strict, Text, printable
from regions.api.paging import PageQuery
from regions.distances import KM_PER_MILE
from rollcall.rows import TRIAGE

LONGEST_PERIOD = 93
MOST_PATIENTS = 1000


class Count(serializers.IntegerField):
    def __init__(self, **options: Any) -> None:
        super().__init__(**{"min_value": 0, "max_value": MOST_PATIENTS} | options)


class OneDay(Strict):
    date = Day(required=False, help_text="On the region's clock. By default, today.")


class Period(Body):
    def get_fields(self) -> dict[str, Any]:
        # `from` cannot be the name of an attribute.
        return {
            "from": Day(required=False, help_text="By default, today."),
            "to": Day(required=False, help_text="Included. By default, the first day."),
        }

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        attrs.setdefault(
            "to", attrs.setdefault("from", timezone.localdate(timezone=self.plan.zone))
        )
        if not 0 <= (attrs["to"] - attrs["from"]).days < LONGEST_PERIOD:
            raise serializers.ValidationError({"to": f"Give 1 to {LONGEST_PERIOD} days."})
        return attrs


class ExtraRollCall(Body):
    augmented = serializers.BooleanField(default=False, help_text="Ask for bed figures too.")
    host = Text(max_length=60, default=None, help_text="By default, the month's host.")

    def validate_host(self, slug: str | None) -> str | None:
        return slug and known(slug, self.plan.facility, "facility")


class NewArrangement(ExtraRollCall):
    first_day = Day()
    last_day = Day()
    times = slugs(default=list, help_text="Like 08:00. With none, every roll call of those days.")

    def validate_times(self, given: list[str]) -> list[str]:
        times = [f"{clock:%H:%M}" for clock in self.plan.roll_calls.times]
        return sorted({known(clock, times, "roll call at") for clock in given})

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["last_day"] < attrs["first_day"]:
            raise serializers.ValidationError({"last_day": "The last day is before the first."})
        if not (attrs["host"] or attrs["augmented"]):
            raise serializers.ValidationError({"host": "Give another host, or ask for beds."})
        return attrs


class BedReport(Body):
    beds = serializers.DictField(default=dict, help_text="By category. Null clears a figure.")
    beds_checked = serializers.BooleanField(default=False, help_text="A high figure is right.")

    def validate_beds(self, given: dict[str, Any]) -> dict[str, int | None]:
        categories, faults = [category.slug for category in self.plan.bed_categories], {}
        for slug, count in given.items():
            try:
                known(slug, categories, "bed category")
                if count is not None and (
                    type(count) is not int or not 0 <= count <= LARGEST_ANSWER
                ):
                    raise serializers.ValidationError("Give a whole number, zero or more.")
            except serializers.ValidationError as error:
                faults[printable(slug)] = error.detail
        if faults:
            raise serializers.ValidationError(faults)
        return given


class RollCallAnswer(BedReport, Reports):
    requested_by = None  # type: ignore[assignment]
    statuses = slugs(default=None, help_text="All that an ED is on: empty if it is open.")
    reason = note("For a new status.")
    authorized_by = note("For a new status.")
    by_phone = serializers.BooleanField(
        default=False, help_text="The host had to call by phone for it."
    )
    note = note("Goes into the roll call's log.")

    def validate_statuses(self, given: list[str] | None) -> list[str] | None:
        for slug in given or ():
            mates = self.plan.line_mates[known(slug, self.plan.status, "status")]
            if not set(mates).isdisjoint(given or ()):
                raise serializers.ValidationError(f'"{slug}" replaces another of these. Give one.')
        return given and list(dict.fromkeys(given))


class Attempt(Body):
    attempt = serializers.ChoiceField(["first-call", "second-call", "last-call", "phone"])
    note = note("What happened. A phone call needs one.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["attempt"] == "phone" and not attrs["note"]:
            raise serializers.ValidationError({"note": "Say what happened when you called."})
        return attrs


class Confirmation(Body):
    through = serializers.IntegerField(
        min_value=1, max_value=2**62, help_text="The revision that was read out, or on screen."
    )


class Choice(Body):
    facilities = slugs(default=list)
    sectors = slugs(default=list)
    within_km = Real(min_value=0, max_value=20_000, default=None, help_text="In a straight line.")
    within_miles = Real(
        min_value=0, max_value=12_500, default=None, help_text="In place of within_km."
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        """Turn a distance in miles into `within_km`."""
        miles = attrs.pop("within_miles")
        if miles is None:
            return attrs
        if attrs["within_km"] is not None:
            raise serializers.ValidationError({"within_miles": "Give it or within_km, not both."})
        return attrs | {"within_km": miles * KM_PER_MILE}

    def validate_facilities(self, given: list[str]) -> list[str]:
        return [known(slug, self.plan.departments, "emergency department") for slug in given]

    def validate_sectors(self, given: list[str]) -> list[str]:
        return [known(slug, self.plan.sector, "sector") for slug in given]


class NewIncident(Choice):
    title = Text(max_length=120)
    description = note("What, where and about how many. Never a patient's name.", 1000)
    drill = serializers.BooleanField(default=False)
    location = Location(default=None)


class IncidentUpdate(Body):
    description = Text(max_length=1000)


class Room(Body):
    immediate = Count()
    delayed = Count()
    minor = Count()


class PatientsSent(Body):
    immediate = Count(default=0)
    delayed = Count(default=0)
    minor = Count(default=0)
    unit = note("The ambulance's call sign.", 60)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if not any(attrs[kind] for kind in TRIAGE):
            raise serializers.ValidationError({"immediate": "Give at least one patient."})
        return attrs


class IncidentQuery(PageQuery):
    drills = serializers.BooleanField(default=False, help_text="List the drills too.")
