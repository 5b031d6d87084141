"""Tokens and display links."""

from datetime import datetime

from django.shortcuts import get_object_or_404
from django.urls import path, reverse
from drf_spectacular.utils import extend_schema
from pydantic import RootModel
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from diversion.api.base import shown
from regions import tokens
from regions.api.base import Line
from regions.models import Token
from regions.roles import Role
from statusboard.api.base import AdminView, Done, admin_change
from statusboard.api.people import TAG, GrantRow, NewGrant, grant_values


class NewToken(NewGrant):
    role = serializers.ChoiceField([role.value for role in Role])
    name = Line(max_length=120)


class TokenRow(GrantRow):
    created: datetime
    last_used: datetime | None


class Tokens(RootModel[list[TokenRow]]):
    pass


class TokensView(AdminView):
    @extend_schema("list_tokens", tags=[TAG], responses=Tokens)
    def get(self, request: Request, region: str) -> Response:
        """The tokens and display links that are in effect."""
        live = Token.objects.filter(region=self.actor.region, revoked=None).order_by("pk")
        return shown(
            Tokens.model_validate([grant_values(t) for t in live.prefetch_related("facilities")])
        )

    @admin_change("create_token", TAG, NewToken)
    def post(self, request: Request, region: str) -> Response:
        """Make a token. For the role display, `secret` is the wall screen's link."""
        given = self.body(NewToken)

        def act() -> Done:
            secret = tokens.issue_token(self.actor, **given)
            number = Token.objects.get(digest=tokens.digest(secret)).pk
            if given["role"] is Role.DISPLAY:
                secret = request.build_absolute_uri(reverse("display-link", args=[secret]))
            return Done("Keep it now. It cannot be shown again.", number, secret)

        return self.change(act, given)


class TokenView(AdminView):
    @admin_change("revoke_token", TAG)
    def delete(self, request: Request, region: str, number: int) -> Response:
        """Revoke a token or a display link."""

        def act() -> Done:
            token = get_object_or_404(Token, region=self.actor.region, pk=number)
            tokens.revoke_token(self.actor, token)
            return Done("It is revoked.")

        return self.change(act)


urlpatterns = [
    path("tokens/", TokensView.as_view()),
    path("tokens/<int:number>/", TokenView.as_view()),
]
