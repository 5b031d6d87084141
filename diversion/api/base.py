"""What the routes that read a region, and those that change it, have in common."""

from collections.abc import Callable, Collection, Sequence
from typing import Any, Literal

from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema
from msgspec.structs import replace
from pydantic import BaseModel
from rest_framework import exceptions, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from diversion.actions import requests as actions
from diversion.actions.performing import perform
from diversion.actions.timekeeping import Standing, current
from diversion.api.inputs import ChangeOptions, known
from diversion.board.shapes import Shape
from diversion.policy import requests
from diversion.policy.plan import Plan
from diversion.policy.requests import Outcome
from regions.api.base import RegionView, Strict

CODES = {Outcome.ACCEPTED: 200, Outcome.OVERRIDDEN: 200, Outcome.PENDING: 202, Outcome.REFUSED: 409}
LONGEST_KEY = 200
KEY_PARAMETER = OpenApiParameter(
    "Idempotency-Key",
    location=OpenApiParameter.HEADER,
    description="For 24 hours, a repeat with this key gets the first answer and does nothing.",
)


class Verdict(Shape):
    outcome: Literal["accepted", "overridden", "pending", "refused"]
    rule: str | None
    message: str
    missing: list[str]
    """What the form lacks: `reason`, `authorized_by`, or the slugs of fields."""
    revision: int
    """The board shows the result from this revision on."""
    preview: bool
    number: int | None
    """Of the roll call, incident or the like that the change created."""


class KeyReused(exceptions.APIException):
    status_code = 422
    default_detail = {"Idempotency-Key": ["This key was already used for a different request."]}


class StandingView(RegionView):
    standing: Standing
    plan: Plan

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.standing = current(self.actor.region.pk)
        self.plan = self.standing.version.plan
        facility, facilities = kwargs.get("facility", ""), self.facility_choices()
        is_off_board = facility in self.plan.facility and facility not in self.plan.statuses_at
        if is_off_board and facility not in facilities:
            raise exceptions.NotFound({"facility": [self.plan.say_off_board(facility)]})
        for name, choices, noun in (
            ("facility", facilities, "facility"),
            ("status", self.plan.status, "status"),
            ("condition", self.plan.condition, "condition"),
            ("rule", self.plan.rule, "rule"),
            ("place", self.plan.facility, "facility"),
        ):
            try:
                if name in kwargs:
                    known(kwargs[name], choices, noun)
            except serializers.ValidationError as error:
                raise exceptions.NotFound({name: error.detail}) from None

    def facility_choices(self) -> Collection[str]:
        """List the facilities that the route's path may name."""
        return self.plan.board_facilities

    def input_context(self) -> dict[str, Any]:
        """Give what a body or a query is checked against."""
        return {"plan": self.plan, "region": self.actor.region}

    def read(self, shape: type[Strict], data: Any) -> dict[str, Any]:
        serializer = shape(data=data, context=self.input_context())
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)

    def body(self, shape: type[Strict]) -> dict[str, Any]:
        data = self.request.data
        if not isinstance(data, dict):
            raise exceptions.ParseError("The body must be a JSON object.")
        return self.read(shape, dict(data))


class ChangeView(StandingView):
    """Anyone in the region may read what such a route has."""

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if request.method not in ("GET", "HEAD"):
            self.require_right(kwargs.get("facility"))

    def require_right(self, facility: str | None) -> None:
        actions.require_right(self.actor, facility)

    def do(self, action: Callable[..., actions.Receipt], **given: Any) -> Response:
        def act(key: str, *, preview: bool, assume_complete: bool) -> actions.Receipt:
            blank = {"form": None} if assume_complete and "form" in given else {}
            return perform(self.actor, action, key=key, preview=preview, **given | blank)

        return self.verdict_of(act)

    def answer(self, change: requests.Request, requested_by: str = "") -> Response:
        def act(key: str, *, preview: bool, assume_complete: bool) -> actions.Receipt:
            if not preview:
                return actions.submit(
                    self.actor, change, requested_by=requested_by, idempotency_key=key
                )
            blank = assume_complete and hasattr(change, "form")
            return actions.preview(self.actor, replace(change, form=None) if blank else change)

        return self.verdict_of(act)

    def verdict_of(self, act: Callable[..., actions.Receipt]) -> Response:
        """`act` takes the idempotency key and the options in the query."""
        options = self.read(ChangeOptions, self.request.query_params.dict())
        previewing = options["preview"]
        receipt = act(self.idempotency_key(), **options)
        status = 200 if previewing else CODES[receipt.decision.outcome]
        return Response(verdict_for(receipt, preview=previewing).model_dump(), status)

    def idempotency_key(self) -> str:
        key = self.request.headers.get("Idempotency-Key", "")
        if len(key) > LONGEST_KEY or not key.isprintable():
            fault = f"Give at most {LONGEST_KEY} printable characters."
            raise serializers.ValidationError({"Idempotency-Key": [fault]})
        return key

    def handle_exception(self, exc: Exception) -> Response:
        return super().handle_exception(
            KeyReused() if isinstance(exc, actions.KeyReusedError) else exc
        )


def verdict_for(receipt: actions.Receipt, *, preview: bool = False) -> Verdict:
    decision = receipt.decision
    return Verdict(
        outcome=decision.outcome.value,
        rule=decision.rule,
        message=decision.message,
        missing=list(decision.missing),
        revision=receipt.revision,
        preview=preview,
        number=receipt.number,
    )


def shown(rows: Sequence[BaseModel] | BaseModel) -> Response:
    if isinstance(rows, BaseModel):
        return Response(rows.model_dump(mode="json"))
    return Response([row.model_dump(mode="json") for row in rows])


def change_schema(
    operation_id: str, body: type[Strict] | None = None, tag: str = "changes"
) -> Callable[..., Any]:
    return extend_schema(
        operation_id=operation_id,
        tags=[tag],
        request=body,
        parameters=[ChangeOptions, KEY_PARAMETER],
        responses={
            200: OpenApiResponse(Verdict, "Accepted, or recorded but overridden."),
            202: OpenApiResponse(Verdict, "Waits for approval."),
            409: OpenApiResponse(Verdict, "Refused by the plan."),
        },
    )
