import json
from dataclasses import asdict
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from diversion.plan_files import open_plan
from diversion.policy.checker.report import EFFORT, check_plan
from regions.files.text import FileError


class Command(BaseCommand):
    help = "Searches a plan for ways to leave a sector with no open ED, idle rules and bad advice."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("plan", metavar="NAME-OR-FILE")
        parser.add_argument("--effort", type=int, default=EFFORT, help="moves for each search")
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, **options: Any) -> None:
        if options["effort"] < 1:
            raise CommandError("--effort must be at least 1.")
        try:
            plan, _ = open_plan(options["plan"])
        except FileError as error:
            raise CommandError(error) from None
        report = check_plan(plan, options["effort"])
        if options["json"]:
            self.stdout.write(json.dumps(asdict(report), indent=2))
            return
        for gap in report.gaps:
            self.stdout.write("\n    ".join([gap.message, *(gap.steps or ())]))
        idle = [f"{rule.rule}: {rule.message}" for rule in report.idle_rules]
        self.stdout.write("\n".join(["", *(idle or ["Every rule can fire."]), "", report.method]))
        if audit := report.advice:
            found = [finding.message for finding in audit.findings]
            lines = found or ["The audit of destination advice found nothing."]
            self.stdout.write("\n".join(["", *lines, "", audit.method]))
