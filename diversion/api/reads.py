"""Routes that change nothing."""

from collections.abc import Callable
from typing import Any

from django.db.models import Q
from django.utils import timezone
from django.utils.http import parse_etags
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from pydantic import RootModel
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param
from rest_framework.views import APIView

from diversion.actions.timekeeping import Standing
from diversion.api.base import StandingView
from diversion.api.inputs import EventQuery
from diversion.board import desk, history, shapes
from diversion.board.document import Document, served_tag
from diversion.board.forms import StatusForm, status_forms
from diversion.board.log import full_event, timed_events_of
from diversion.board.neighbours import Neighbour, neighbours_of
from diversion.board.public import PublicBoard, public_document, public_standing
from diversion.measures.kept_reports import with_latest_reports
from diversion.policy.planfile.reading import plan_to_document
from diversion.policy.planfile.schema import plan_schema
from regions.api.base import RegionView
from regions.presence import connected
from regions.roles import MAKES_REQUESTS


class EventPage(shapes.Shape):
    revision: int
    next: str | None
    """The address of the next page, or null if this one reaches the present."""
    results: list[shapes.FullEvent]


class PlanInForce(shapes.Shape):
    version: int
    plan: dict[str, Any]
    descriptions: dict[str, str]
    """Each rule as a sentence, by its slug."""


class Presence(shapes.Shape):
    connected: list[str]


class StatusForms(RootModel[list[StatusForm]]):
    pass


class Neighbours(RootModel[list[Neighbour]]):
    pass


def board_response(
    request: Request, standing: Standing, build: Callable[[Standing], Document]
) -> Response:
    # A fault comes and goes with no new revision, and a client that polls must see that.
    faults = standing.faults
    tag = f'"{"-".join([served_tag(standing), *faults])}"'
    headers = {"ETag": tag, "Server-Time": standing.read_at.isoformat()}
    held = [t.removeprefix("W/") for t in parse_etags(request.headers.get("If-None-Match", ""))]
    if tag in held or "*" in held:
        return Response(status=304, headers=headers)
    return Response(build(standing) | {"faults": faults}, headers=headers)


class PublicBoardView(APIView):
    authentication_classes = []
    permission_classes = []

    @extend_schema(operation_id="get_public_board", responses=PublicBoard)
    def get(self, request: Request, region: str) -> Response:
        """Who is open, for anyone to read. It exists only where the plan turns it on."""
        return board_response(request, public_standing(region), public_document)


class EventsView(StandingView):
    @extend_schema(operation_id="list_events", parameters=[EventQuery], responses=EventPage)
    def get(self, request: Request, region: str) -> Response:
        """The log after a revision, oldest first. Only a filter leaves gaps in it."""
        query = self.read(EventQuery, request.query_params.dict())
        revision, limit = self.standing.revision, query["limit"]
        tests = {
            "after": Q(revision__gt=query["after"], revision__lte=revision),
            "kind": Q(kind__in=query.get("kind", ())),
            "scope": Q(scope=query.get("scope")),
            "status": Q(status=query.get("status")),
            "since": Q(corrected__gte=query.get("since")),
            "until": Q(corrected__lt=query.get("until")),
        }
        wanted = (tests[name] for name in query if name in tests)
        events = list(timed_events_of(self.actor.region.pk).filter(*wanted)[: limit + 1])
        more = None
        if len(events) > limit:
            more = replace_query_param(request.build_absolute_uri(), "after", events[-2].revision)
        results = [full_event(self.plan, event) for event in events[:limit]]
        page = EventPage(revision=revision, next=more, results=results)
        return Response(page.model_dump(mode="json"))


class PlanView(StandingView):
    @extend_schema(operation_id="get_plan", responses=PlanInForce)
    def get(self, request: Request, region: str) -> Response:
        """The plan in effect."""
        result = PlanInForce(
            version=self.standing.version.number,
            plan=plan_to_document(self.plan),
            descriptions={rule.slug: rule.describe(self.plan) for rule in self.plan.rules},
        )
        return Response(result.model_dump(mode="json"))


class FormsView(StandingView):
    @extend_schema(operation_id="list_forms", responses=StatusForms)
    def get(self, request: Request, region: str, facility: str) -> Response:
        """The statuses that the caller's role can request here, and what each needs now."""
        forms = []
        # A roll call's host needs the forms of other hospitals.
        if self.actor.role in MAKES_REQUESTS:
            region_id = self.actor.region.pk
            state = with_latest_reports(region_id, self.plan, self.standing.state, facility)
            forms = status_forms(self.plan, state, facility, self.actor.role, timezone.now())
        return Response(StatusForms(forms).model_dump(mode="json"))


class DeskView(StandingView):
    @extend_schema(operation_id="get_desk", responses=desk.Desk)
    def get(self, request: Request, region: str) -> Response:
        """The requests that wait for approval, and what the plan lets the caller do."""
        result = desk.Desk(
            revision=self.standing.revision,
            queue=desk.queue(self.plan, self.standing.state, timezone.now()),
            powers=desk.powers(self.plan, self.actor.role),
        )
        return Response(result.model_dump(mode="json"))


class NeighboursView(StandingView):
    in_board_scope = True

    @extend_schema(operation_id="list_neighbours", responses=Neighbours)
    def get(self, request: Request, region: str) -> Response:
        """Other regions' hospitals that the plan lists, with their status where it is shared."""
        return Response(Neighbours(neighbours_of(self.plan)).model_dump(mode="json"))


class PresenceView(RegionView):
    in_board_scope = True

    @extend_schema(operation_id="get_presence", responses=Presence)
    def get(self, request: Request, region: str) -> Response:
        """The hospitals at which someone has a live page open."""
        return Response(Presence(connected=connected(self.actor.region.pk)).model_dump())


class LastDayView(StandingView):
    @extend_schema(operation_id="get_last_day", responses=history.LastDay)
    def get(self, request: Request, region: str) -> Response:
        """Every stretch of time in effect in the last 24 hours."""
        result = history.last_day(self.actor.region.pk, self.plan, timezone.now())
        return Response(result.model_dump(mode="json"))


class FacilityView(StandingView):
    @extend_schema(operation_id="get_facility", responses=history.FacilityFile)
    def get(self, request: Request, region: str, facility: str) -> Response:
        """Why a hospital's status is what it is, its latest episodes, and what it owes."""
        result = history.facility_file(self.standing, facility, timezone.now())
        return Response(result.model_dump(mode="json"))


class PlanSchemaView(APIView):
    authentication_classes = []
    permission_classes = []

    @extend_schema(operation_id="get_plan_schema", tags=["schemas"], responses=OpenApiTypes.OBJECT)
    def get(self, request: Request) -> Response:
        """The JSON Schema of plan files."""
        return Response(plan_schema())
