import getpass
import sys
from typing import Any

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.management.base import CommandError, CommandParser
from django.db import transaction

from regions.management.base import DatabaseCommand, add_grant_arguments, read_grant
from regions.models import Membership, User


class Command(DatabaseCommand):
    help = (
        "Creates an account with a role in a region, or gives an existing account that role. "
        "A new account's password is asked for, or read from standard input."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")
        add_grant_arguments(parser)
        parser.add_argument("--name", default="", help="the full name, as the log shows it")

    def handle(self, *args: Any, **options: Any) -> None:
        region, role, facilities = read_grant(options)
        username = options["username"]
        user = User.objects.filter(username=username).first() or User(username=username)
        if options["name"]:
            user.first_name, _, user.last_name = options["name"].strip().partition(" ")
        try:
            user.full_clean(exclude=["password"])
            if user.pk is None:
                password = _read_password()
                validate_password(password, user)
                user.set_password(password)
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from error
        with transaction.atomic():
            user.save()
            membership, _ = Membership.objects.update_or_create(
                user=user, region=region, defaults={"role": role}
            )
            membership.facilities.set(facilities)
        self.stdout.write(f"{user.username} has the role {role} in {region}.")


def _read_password() -> str:
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    password = getpass.getpass()
    if password != getpass.getpass("Again: "):
        raise CommandError("The two passwords differ.")
    return password
