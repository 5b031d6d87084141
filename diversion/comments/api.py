"""The route for a facility's comment."""

from datetime import datetime

from django.urls import path
from django.utils import timezone
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from diversion.api.base import ChangeView, change_schema
from diversion.api.inputs import ForHospital, Moment
from diversion.comments.actions import remove_comment, set_comment
from diversion.policy.values import LONGEST
from regions.api.base import Text

LONGEST_COMMENT = 500


class NewComment(ForHospital):
    text = Text(max_length=LONGEST_COMMENT, allow_blank=True, help_text="Blank removes it.")
    until = Moment(required=False, help_text="When it ends. With none, it stays until removed.")

    def validate_until(self, until: datetime) -> datetime:
        now = timezone.now()
        if not now < until <= now + LONGEST:
            raise serializers.ValidationError("Give a time in the coming year, or none.")
        return until


class CommentView(ChangeView):
    @change_schema("set_comment", NewComment)
    def put(self, request: Request, region: str, facility: str) -> Response:
        """Replace a facility's comment. It never reaches the public board or a standard feed."""
        data = self.body(NewComment)
        if not data["text"]:
            return self.do(remove_comment, facility=facility, requested_by=data["requested_by"])
        return self.do(set_comment, facility=facility, **data)

    @change_schema("remove_comment")
    def delete(self, request: Request, region: str, facility: str) -> Response:
        """Remove a facility's comment. An optional JSON body may give `requested_by`."""
        return self.do(remove_comment, facility=facility, **self.body(ForHospital))


urlpatterns = [path("facilities/<slug:facility>/comment/", CommentView.as_view())]
