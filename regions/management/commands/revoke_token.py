from typing import Any

from django.core.management.base import CommandError, CommandParser

from regions.access import command_line
from regions.management.base import DatabaseCommand
from regions.models import Token
from regions.tokens import find_token, revoke_token


class Command(DatabaseCommand):
    help = "Revokes an API token. Its open sockets close within seconds."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("token", help="its number in list_tokens, or the token itself")

    def handle(self, *args: Any, **options: Any) -> None:
        given = options["token"]
        if given.isdecimal():
            token = Token.objects.filter(pk=int(given), revoked=None).first()
        else:
            token = find_token(given)
        if token is None:
            raise CommandError("No such token is in use. See: statusboard list_tokens --region R")
        revoke_token(command_line(token.region), token)
        self.stdout.write(f"Revoked: {token.name}")
