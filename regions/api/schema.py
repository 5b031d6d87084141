"""The OpenAPI description of what every route has in common."""

from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiResponse

from regions.api.errors import CODES, Error

ALWAYS = (400, 401, 403, 404, 429, 503)
WITH_A_BODY = (413, 415, 422)


class Schema(AutoSchema):
    def _get_response_bodies(self, direction: Any = "response") -> Any:
        bodies = super()._get_response_bodies(direction)
        for status in ALWAYS + WITH_A_BODY * (self.method != "GET"):
            described = OpenApiResponse(Error, CODES[status][1])
            bodies[str(status)] = self._get_response_for_code(described, str(status))
        return bodies
