import json
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from diversion.plan_files import open_plan
from diversion.policy.planfile.reading import plan_to_document
from regions.files.text import FileError


class Command(BaseCommand):
    help = "Checks a plan and reads its rules back as sentences. It needs no database."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("plan", metavar="NAME-OR-FILE")
        form = parser.add_mutually_exclusive_group()
        form.add_argument("--json", action="store_true", help="print the plan as it is stored")
        form.add_argument("--source", action="store_true", help="print its file, to start from")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            plan, source = open_plan(options["plan"])
        except FileError as error:
            raise CommandError(error) from None
        if options["json"]:
            self.stdout.write(json.dumps(plan_to_document(plan), indent=2))
        elif options["source"]:
            self.stdout.write(source)
        else:
            self.stdout.write(f"{plan.name}: {len(plan.departments)} emergency departments")
            for rule in (*plan.rules, *plan.advice):
                self.stdout.write(f"  {rule.slug}: {rule.describe(plan)}")
