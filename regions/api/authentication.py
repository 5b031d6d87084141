from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.permissions import BasePermission
from rest_framework.request import Request

from regions.models import Token
from regions.tokens import bearer_secret, find_token


class BearerToken(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[None, Token] | None:
        secret = bearer_secret(request.headers.get("Authorization", ""))
        if secret is None:
            return None
        if token := find_token(secret):
            return None, token
        raise AuthenticationFailed("This token is unknown or has been revoked.")

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class BearerTokenScheme(OpenApiAuthenticationExtension):
    target_class = BearerToken
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class HasCredentials(BasePermission):
    def has_permission(self, request: Request, view: Any) -> bool:
        return request.successful_authenticator is not None
