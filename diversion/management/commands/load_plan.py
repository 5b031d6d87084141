from typing import Any

from django.core.management.base import CommandError, CommandParser

from diversion.actions.publishing import publish_with_impacts
from diversion.plan_files import open_plan
from diversion.policy.adoption import PlanConflictError
from diversion.policy.wording.narrate import narrate
from regions.access import COMMAND_LINE
from regions.files.text import FileError
from regions.management.base import DatabaseCommand


class Command(DatabaseCommand):
    help = "Creates or updates a region from a shipped plan or a plan file."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("plan", metavar="NAME-OR-FILE")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            plan, source = open_plan(options["plan"])
            (_, number, events), impacts = publish_with_impacts(plan, source, by=COMMAND_LINE)
        except (FileError, PlanConflictError) as error:
            raise CommandError(error) from None
        already = "" if events else " already"
        self.stdout.write(f"{plan.name} ({plan.slug}): version {number} is{already} in effect.")
        for event in events[1:]:
            self.stdout.write(f"  {narrate(plan, event)}")
        if impacts:
            self.stdout.write("What else it affects:")
        for impact in impacts:
            self.stdout.write(f"  {impact.text}")
