from typing import Any

from django.core.management.base import CommandError, CommandParser

from regions.access import command_line
from regions.management.base import DatabaseCommand, add_address_argument
from regions.models import Membership
from regions.people import password_reset_path, remove_two_factor


class Command(DatabaseCommand):
    help = "Prints a link at which someone sets a new password. That also ends a lockout."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--remove-two-factor", action="store_true", help="for a lost phone")
        add_address_argument(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        memberships = Membership.objects.filter(user__username__iexact=options["username"])
        if not memberships:
            raise CommandError(f'"{options["username"]}" has no role in any region.')
        # Each of the person's regions gets it in its audit log.
        for membership in memberships:
            actor = command_line(membership.region)
            if options["remove_two_factor"]:
                remove_two_factor(actor, membership.user)
            path = password_reset_path(actor, membership.user)
        self.stdout.write(options["address"] + path)
