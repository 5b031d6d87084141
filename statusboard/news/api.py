"""The route by which a hospital acknowledges its news."""

from rest_framework.request import Request
from rest_framework.response import Response

from diversion.api.base import ChangeView, change_schema
from statusboard.news import actions


class AcknowledgeNewsView(ChangeView):
    @change_schema("acknowledge_news")
    def post(self, request: Request, region: str, facility: str, revision: int) -> Response:
        """Acknowledge one item of the `news` in a hospital's row of the board."""
        return self.do(actions.acknowledge, facility=facility, revision=revision)
