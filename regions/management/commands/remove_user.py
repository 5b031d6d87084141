from typing import Any

from django.core.management.base import CommandError, CommandParser

from regions.management.base import DatabaseCommand, find_region
from regions.models import Membership


class Command(DatabaseCommand):
    help = "Takes away an account's role in a region. Its open screens close within seconds."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--region", required=True)

    def handle(self, *args: Any, **options: Any) -> None:
        region, username = find_region(options["region"]), options["username"]
        removed, _ = Membership.objects.filter(region=region, user__username=username).delete()
        if not removed:
            raise CommandError(f'"{username}" has no role in {region}.')
        self.stdout.write(f"{username} no longer has a role in {region}.")
