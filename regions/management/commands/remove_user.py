from typing import Any

from django.core.management.base import CommandError, CommandParser

from regions.access import command_line
from regions.management.base import DatabaseCommand, find_region
from regions.models import Membership
from regions.people import remove_person


class Command(DatabaseCommand):
    help = "Takes away an account's role in a region. Its open screens close within seconds."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--region", required=True)

    def handle(self, *args: Any, **options: Any) -> None:
        region, username = find_region(options["region"]), options["username"]
        membership = Membership.objects.filter(region=region, user__username=username).first()
        if membership is None:
            raise CommandError(f'"{username}" has no role in {region}.')
        remove_person(command_line(region), membership.user)
        self.stdout.write(f"{username} no longer has a role in {region}.")
