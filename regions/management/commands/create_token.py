from typing import Any

from django.core.management.base import CommandError, CommandParser

from regions.management.base import DatabaseCommand, add_grant_arguments, read_grant
from regions.tokens import issue_token


class Command(DatabaseCommand):
    help = "Creates an API token and prints it. It cannot be shown again."

    def add_arguments(self, parser: CommandParser) -> None:
        add_grant_arguments(parser)
        parser.add_argument("--name", default="", help="what the log calls its holder")

    def handle(self, *args: Any, **options: Any) -> None:
        if len(options["name"]) > 120:
            raise CommandError("--name can have at most 120 characters.")
        self.stdout.write(issue_token(*read_grant(options), name=options["name"].strip()))
