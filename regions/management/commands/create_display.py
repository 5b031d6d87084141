from typing import Any

from django.core.management.base import CommandParser

from regions.management.base import DatabaseCommand, find_region, token_name
from regions.roles import Role
from regions.tokens import issue_token


class Command(DatabaseCommand):
    help = "Prints a link that signs a wall screen in. revoke_token ends it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--region", required=True)
        parser.add_argument("--name", type=token_name, default="", help="where the screen hangs")
        parser.add_argument(
            "--address", default="http://127.0.0.1:8000", help="this server, as the screen knows it"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        secret = issue_token(find_region(options["region"]), Role.DISPLAY, name=options["name"])
        self.stdout.write(f"{options['address'].rstrip('/')}/display/{secret}/")
