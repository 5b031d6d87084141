from typing import Any

from django.conf import settings
from django.core.management.base import CommandParser

from regions.management.base import DatabaseCommand, public_address
from regions.models import User
from statusboard.first_run import setup_code
from statusboard.serving import add_address_arguments, serve


class Command(DatabaseCommand):
    help = "Serves the pages, the API and the live board."

    def add_arguments(self, parser: CommandParser) -> None:
        add_address_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        empty = not User.objects.exists()

        def greet(address: str) -> None:
            self.stdout.write(f"Statusboard is at {address}")
            self.stdout.write(f"It answers to {', '.join(settings.ALLOWED_HOSTS)}.")
            if empty:
                site = public_address() or address.rstrip("/")
                self.stdout.write(f"Set it up at {site}/setup/?code={setup_code()}")
            self.stdout.flush()

        serve(options["host"], options["port"], greet)
