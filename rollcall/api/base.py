from collections.abc import Callable
from typing import Any

from pydantic import BaseModel
from rest_framework.request import Request
from rest_framework.response import Response

from diversion.actions.requests import Receipt, require_right
from diversion.api.base import ChangeView, StandingView
from rollcall.actions.performing import perform


class PollView(ChangeView):
    """Anyone in the region reads. Each action says who may change what."""

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        StandingView.initial(self, request, *args, **kwargs)
        if request.method not in ("GET", "HEAD"):
            require_right(self.actor, kwargs.get("facility"))

    def do(self, action: Callable[..., Receipt], **given: Any) -> Response:
        def act(key: str, *, preview: bool, assume_complete: bool) -> Receipt:
            blank = {"form": None} if assume_complete and "form" in given else {}
            return perform(self.actor, action, key=key, preview=preview, **given | blank)

        return self.verdict_of(act)


def shown(rows: list[Any] | BaseModel) -> Response:
    if isinstance(rows, BaseModel):
        return Response(rows.model_dump(mode="json"))
    return Response([row.model_dump(mode="json") for row in rows])
