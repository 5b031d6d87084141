from typing import Any

from django.core.management.base import CommandParser

from regions.management.base import DatabaseCommand, find_region
from regions.models import Token


class Command(DatabaseCommand):
    help = "Lists a region's API tokens, with the numbers that revoke_token takes."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--region", required=True)

    def handle(self, *args: Any, **options: Any) -> None:
        tokens = Token.objects.filter(region=find_region(options["region"])).order_by("pk")
        if not tokens:
            self.stdout.write("This region has no tokens. Make one with: statusboard create_token")
        for token in tokens:
            use = f"used {token.last_used:%Y-%m-%d %H:%M} UTC" if token.last_used else "never used"
            facilities = ", ".join(token.facilities.values_list("slug", flat=True))
            role = f"{token.role} ({facilities})" if facilities else token.role
            state = "revoked" if token.revoked else use
            self.stdout.write(f"{token.pk}\t{token.name}\t{role}\t{state}")
