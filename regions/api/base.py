"""What every route of the API shares: strict input, plain errors and the caller's role."""

import logging
from collections.abc import Mapping
from typing import Any, cast

from django.db import InterfaceError, OperationalError
from rest_framework import exceptions, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from regions.access import Actor, actor_in
from regions.models import Token, User
from regions.names import suggest

logger = logging.getLogger(__name__)


class Unavailable(exceptions.APIException):
    status_code = 503
    default_detail = "The database did not answer. Try again, with the same Idempotency-Key."


class Text(serializers.CharField):
    """Only a JSON string. DRF would otherwise turn a number into one."""

    def to_internal_value(self, data: Any) -> str:
        if not isinstance(data, str):
            self.fail("invalid")
        return super().to_internal_value(data)


class Strict(serializers.Serializer[Any]):
    """A misspelt field is an error, so that what it held is not silently lost."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping):
            if unknown := [name for name in data if name not in self.fields]:
                hints = {
                    printable(name): [f"There is no such field. {suggest(name, self.fields)}"]
                    for name in unknown[:10]
                }
                raise serializers.ValidationError(hints)
            # Null for an optional field means the same as leaving it out.
            data = {k: v for k, v in data.items() if v is not None or self.fields[k].required}
        return super().to_internal_value(data)


def printable(name: str) -> str:
    """A caller's text, made safe to repeat in an error."""
    return name[:80].encode(errors="replace").decode()


def holder_of(request: Request) -> User | Token:
    return request.auth if isinstance(request.auth, Token) else cast(User, request.user)


class BaseView(APIView):
    def handle_exception(self, exc: Exception) -> Response:
        if isinstance(exc, OperationalError | InterfaceError):
            logger.error("The database did not answer: %s", exc)
            exc = Unavailable()
        return super().handle_exception(exc)


class RegionView(BaseView):
    actor: Actor

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.actor = actor_in(kwargs["region"], holder_of(request))
