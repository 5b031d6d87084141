from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser

from statusboard.data_folder import data_folder
from statusboard.serving import add_address_arguments, serve


class Command(BaseCommand):
    help = "Serves the shipped plans with simulated hospitals, in a data folder of its own."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        add_address_arguments(parser)
        parser.add_argument("--paused", action="store_true", help="start with the simulator off")

    def handle(self, *args: Any, **options: Any) -> None:
        if "statusboard.demo" not in settings.INSTALLED_APPS:
            raise CommandError("The demo runs only under its own settings: statusboard demo")
        from statusboard.demo.cast import PASSWORD, PEOPLE, set_up
        from statusboard.demo.simulator import simulator

        call_command("migrate", verbosity=0)
        set_up()
        simulator.warm_up()
        simulator.paused = options["paused"]
        simulator.start()

        def greet(address: str) -> None:
            self.stdout.write(
                f"The Statusboard demo is at {address}\n"
                "Pick a role there with one click, or sign in at "
                f"{address}accounts/login/ with the password {PASSWORD} as:\n"
                f"  {', '.join(PEOPLE)}\n"
                f"Its data is in {data_folder()}. Press Ctrl-C to stop."
            )
            self.stdout.flush()

        serve(options["host"], options["port"], greet)
