from collections.abc import Callable
from typing import Any, NamedTuple

from django.db import transaction
from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from diversion.actions.requests import Receipt, once
from diversion.api.base import KEY_PARAMETER, ChangeView, Verdict, verdict_for
from diversion.policy.adoption import PlanConflictError
from diversion.policy.requests import Decision, Outcome
from regions.access import require_admin
from regions.api.base import Strict
from regions.models import Region
from regions.people import RefusalError


class Done(NamedTuple):
    message: str
    number: int | None = None
    secret: str | None = None


class AdminVerdict(Verdict):
    secret: str | None
    """A new token, link or signing secret. It is given once: a repeat of the request has null."""


class SettingsView(ChangeView):
    """Its changes are to a region's setup, and go into the audit log."""

    def require_right(self, facility: str | None) -> None:
        pass

    def change(
        self, act: Callable[[], Done], asked: object = None, *, slow: bool = False
    ) -> Response:
        """`asked` is the body. A slow change holds no lock, and so takes no idempotency key."""
        # These routes cannot preview, and must not act on a request that asks them to.
        self.read(Strict, self.request.query_params.dict())
        secret = None

        def receipt() -> Receipt:
            nonlocal secret
            message, number, secret = act()
            return Receipt(
                Decision(Outcome.ACCEPTED, None, message), self.standing.revision, number
            )

        try:
            if slow:
                result = receipt()
            else:
                with transaction.atomic():
                    Region.objects.select_for_update(no_key=True).get(pk=self.actor.region.pk)
                    content = [self.request.method, self.request.path, repr(asked)]
                    result = once(self.actor, self.idempotency_key(), content, receipt)
        except (RefusalError, PlanConflictError) as refusal:
            result = Receipt(Decision(Outcome.REFUSED, None, str(refusal)), self.standing.revision)
        refused = result.decision.outcome is Outcome.REFUSED
        body = AdminVerdict(**dict(verdict_for(result)), secret=None if refused else secret)
        return Response(body.model_dump(), 409 if refused else 200)


class AdminView(SettingsView):
    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        require_admin(self.actor)


def admin_change(operation_id: str, tag: str, body: Any = None) -> Callable[..., Any]:
    return extend_schema(
        operation_id,
        tags=[tag],
        request=body,
        parameters=[KEY_PARAMETER],
        responses={
            200: AdminVerdict,
            409: OpenApiResponse(AdminVerdict, "Refused as things stand."),
        },
    )
