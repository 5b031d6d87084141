import io
from typing import IO, Any

from rest_framework import exceptions
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import JSONParser

LARGEST_BODY = 64 * 1024


class TooLarge(exceptions.APIException):
    status_code = 413
    default_detail = f"The body is larger than {LARGEST_BODY // 1024} kB."


class BoundedJSONParser(JSONParser):
    def parse(self, stream: IO[Any], media_type: Any = None, parser_context: Any = None) -> Any:
        body = stream.read(LARGEST_BODY + 1)
        if len(body) > LARGEST_BODY:
            raise TooLarge
        try:
            return super().parse(io.BytesIO(body), media_type, {"encoding": "utf-8"})
        except RecursionError:
            raise exceptions.ParseError("The JSON is nested too deeply.") from None


class OneFormat(DefaultContentNegotiation):
    """Each route has one format, and a feed reader's Accept header is no reason to refuse it."""

    def select_renderer(self, request: Any, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type
