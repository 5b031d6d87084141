from typing import Any

from django.core.management.base import CommandParser

from regions.access import command_line
from regions.management.base import DatabaseCommand, add_grant_arguments, read_grant, token_name
from regions.tokens import issue_token


class Command(DatabaseCommand):
    help = "Creates an API token and prints it. It cannot be shown again."

    def add_arguments(self, parser: CommandParser) -> None:
        add_grant_arguments(parser)
        parser.add_argument(
            "--name", type=token_name, default="", help="what the log calls its holder"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        region, role, facilities = read_grant(options)
        self.stdout.write(issue_token(command_line(region), role, facilities, options["name"]))
