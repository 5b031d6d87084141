"""Lists that come newest first. A page is fixed by a number, so new rows never shift it."""

from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet
from pydantic import BaseModel
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from regions.api.base import Number, Strict


class PageQuery(Strict):
    before = Number(required=False, help_text="As the Link header of the last page gives it.")
    limit = serializers.IntegerField(min_value=1, max_value=200, default=100)


def paged(
    request: Request,
    query: dict[str, Any],
    rows: QuerySet[Any],
    describe: Callable[[Any], BaseModel],
    key: str = "number",
) -> Response:
    if "before" in query:
        rows = rows.filter(**{f"{key}__lt": query["before"]})
    found, headers = list(rows.order_by(f"-{key}")[: query["limit"] + 1]), {}
    if len(found) > query["limit"]:
        found.pop()
        more = replace_query_param(request.build_absolute_uri(), "before", getattr(found[-1], key))
        headers["Link"] = f'<{more}>; rel="next"'
    return Response([describe(row).model_dump(mode="json") for row in found], headers=headers)
