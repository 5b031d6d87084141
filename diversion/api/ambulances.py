"""The ambulance's side: where to go, and how the offload went."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import Q
from django.http import Http404
from drf_spectacular.utils import extend_schema
from pydantic import RootModel
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from diversion.actions import offloads
from diversion.api.base import ChangeView, StandingView, change_schema, shown
from diversion.api.inputs import Body, HistoryQuery, Location, Moment, Real, known, note, slugs
from diversion.board import shapes
from diversion.board.advice import DestinationAdvice, destination_advice
from diversion.board.corrections import corrected_events
from diversion.board.log import event_row, events_of
from diversion.models import Offload, OffloadMessage
from diversion.offload.destinations import destination_slugs
from diversion.offload.rows import offload_row, offloads_of
from diversion.offload.runs import call_sign
from diversion.policy.advice.places import Whereabouts
from diversion.policy.plan import Plan
from regions.api.base import Text
from regions.api.paging import PageQuery, paged
from regions.names import join
from regions.roles import Role

STAGES = OffloadMessage.Stage.values
READS_ALERTS = offloads.REPORTS_UNITS | {Role.HOSPITAL}


def _known_destination(plan: Plan, slug: str) -> str:
    if slug in plan.facility and slug not in plan.board_facilities:
        raise serializers.ValidationError(plan.say_off_board(slug))
    only_eds = plan.receiving_facilities == plan.departments
    return known(slug, destination_slugs(plan), "emergency department" if only_eds else "facility")


class AdviceQuestion(Body):
    patient = slugs(default=list, help_text="The plan's patient flags.")
    nearest = slugs(default=list, help_text="Hospitals, closest first.")
    location = Location(default=None)
    travel_minutes = serializers.DictField(child=Real(min_value=0, max_value=1440), default=dict)
    requested = Text(max_length=60, default=None, help_text="Where the patient asks to go.")

    def _hospital(self, slug: str) -> str:
        return _known_destination(self.plan, slug)

    def validate_patient(self, given: list[str]) -> list[str]:
        groups: dict[str, str] = {}
        for slug in given:
            group = self.plan.patient_flag[
                known(slug, self.plan.patient_flag, "patient flag")
            ].group
            if group and groups.setdefault(group, slug) != slug:
                raise serializers.ValidationError(f'Give "{groups[group]}" or "{slug}", not both.')
        return given

    def validate_nearest(self, given: list[str]) -> list[str]:
        return list(dict.fromkeys(map(self._hospital, given)))

    def validate_travel_minutes(self, given: dict[str, float]) -> dict[str, float]:
        return {self._hospital(slug): minutes for slug, minutes in given.items()}

    def validate_requested(self, slug: str | None) -> str | None:
        return slug and self._hospital(slug)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if not (attrs["nearest"] or attrs["location"] or attrs["travel_minutes"]):
            raise serializers.ValidationError({"location": "Give it, nearest or travel_minutes."})
        return attrs


class AdviceView(StandingView):
    only_reads = True

    @extend_schema(
        operation_id="get_advice",
        tags=["ambulances"],
        request=AdviceQuestion,
        responses=DestinationAdvice,
    )
    def post(self, request: Request, region: str) -> Response:
        """Where this patient should go now. It changes nothing, and nothing of it is stored."""
        given = self.body(AdviceQuestion)
        location = given["location"] and (
            given["location"]["latitude"],
            given["location"]["longitude"],
        )
        where = Whereabouts(location, given["nearest"], given["travel_minutes"], given["requested"])
        return shown(destination_advice(self.standing, set(given["patient"]), where))


class UnitReport(Body):
    reference = Text(max_length=60, help_text="Your own id of the run, such as the call's number.")
    unit = Text(
        max_length=40, help_text="Its call sign. Case, and a space before a number, are ignored."
    )
    stage = serializers.ChoiceField(STAGES)
    facility = Text(
        max_length=60,
        default=None,
        help_text="An emergency department or a neighbor. Needed in a run's first message.",
    )
    time = Moment(default=None, help_text="By default, now.")
    reason = note("Why it goes to a hospital that is diverting. Never a patient's name.")
    eta_minutes = serializers.IntegerField(
        min_value=0,
        max_value=240,
        required=False,
        help_text="Minutes from this message's time until the unit arrives.",
    )
    alert = Text(
        max_length=120,
        allow_blank=True,
        required=False,
        help_text="One of the plan's `inbound_alerts`, or empty to clear it. It is never logged.",
    )

    def validate_alert(self, name: str) -> str:
        """Check the alert. The error does not repeat it, since a caller may log errors."""
        allowed = self.plan.inbound_alerts
        if not name or name in allowed:
            return name
        if not allowed:
            raise serializers.ValidationError("This region does not allow inbound alerts.")
        raise serializers.ValidationError(f"This region allows only {join(allowed, 'or')}.")

    def validate_unit(self, unit: str) -> str:
        return call_sign(unit)

    def validate_facility(self, slug: str | None) -> str | None:
        """Check the hospital. One that the plan has dropped is valid for a run that named it."""
        if not slug or slug in destination_slugs(self.plan) or self._run_has_named(slug):
            return slug
        return _known_destination(self.plan, slug)

    def _run_has_named(self, slug: str) -> bool:
        try:
            reference = self.fields["reference"].run_validation(self.initial_data.get("reference"))
            unit = call_sign(self.fields["unit"].run_validation(self.initial_data.get("unit")))
        except serializers.ValidationError:
            # Those fields report their own errors.
            return False
        runs = offloads_of(self.context["region"].pk).filter(reference=reference, unit=unit)
        return runs.filter(messages__facility__slug=slug).exists()


class Correction(Body):
    stage = serializers.ChoiceField(STAGES)
    time = Moment(allow_null=True, help_text="Null says that it has not happened.")
    reason = Text(max_length=500)


class OffloadQuery(PageQuery, HistoryQuery):
    only = serializers.ChoiceField(["flagged", "diverting"], required=False)
    facility = Text(max_length=60, required=False)
    unit = Text(max_length=40, required=False)
    since = Moment(required=False, help_text="Of its first report.")
    until = Moment(required=False)


class Offloads(RootModel[list[shapes.OffloadRow]]):
    pass


class OffloadFile(shapes.OffloadRow):
    events: list[shapes.EventRow]
    """Each report and correction, with who made it."""


class UnitView(ChangeView):
    def require_right(self, facility: str | None) -> None:
        if self.actor.role not in {*offloads.REPORTS_UNITS, Role.HOSPITAL}:
            raise PermissionDenied(f"A {self.actor.role.label} cannot report on a unit.")

    def row(self, run: Offload) -> shapes.OffloadRow:
        """Show a run, with its alert only for the roles that take part in runs."""
        return offload_row(self.plan, run, with_alert=self.actor.role in READS_ALERTS)


class OffloadsView(UnitView):
    @extend_schema(
        operation_id="list_offloads",
        tags=["ambulances"],
        parameters=[OffloadQuery],
        responses=Offloads,
    )
    def get(self, request: Request, region: str) -> Response:
        """Runs, newest first."""
        query = self.read(OffloadQuery, request.query_params.dict())
        tests = {
            "unit": Q(unit=call_sign(query.get("unit", ""))),
            "since": Q(began__gte=query.get("since")),
            "until": Q(began__lt=query.get("until")),
            "facility": Q(facility__slug=query.get("facility")),
            "only": ~Q(flag="") if query.get("only") == "flagged" else ~Q(diverting=[]),
        }
        found = offloads_of(self.actor.region.pk).filter(
            *(tests[name] for name in query if name in tests)
        )
        return paged(request, query, found, self.row)

    @change_schema("report_unit", UnitReport, "ambulances")
    def post(self, request: Request, region: str) -> Response:
        """Report one stage of a run. Repeated, late and out-of-order messages are all safe."""
        return self.do(offloads.report, **self.body(UnitReport))


class OffloadView(UnitView):
    @extend_schema(operation_id="get_offload", tags=["ambulances"], responses=OffloadFile)
    def get(self, request: Request, region: str, number: int) -> Response:
        """One run, with its reports and corrections."""
        if (run := offloads_of(self.actor.region.pk).filter(number=number).first()) is None:
            raise Http404("There is no such run.")
        since = events_of(run.region_id).filter(revision__gte=run.first_revision)
        logged = corrected_events(since.filter(data__record__offload=number))
        events = [event_row(self.plan, event) for event in logged]
        return shown(OffloadFile(**dict(self.row(run)), events=events))


class CorrectionView(UnitView):
    @change_schema("correct_offload", Correction, "ambulances")
    def post(self, request: Request, region: str, number: int) -> Response:
        """Correct one time. The log keeps the old one, the reason and who did it."""
        return self.do(offloads.correct, number=number, **self.body(Correction))
