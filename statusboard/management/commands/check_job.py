from typing import Any

from django.core.management.base import CommandError, CommandParser

from regions.management.base import DatabaseCommand
from statusboard.models import JOBS, fault_of


class Command(DatabaseCommand):
    help = "Fails unless a scheduled job has just finished. It is the health check of Celery."
    needs_migrations = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("job", choices=JOBS)

    def handle(self, *args: Any, **options: Any) -> None:
        if fault := fault_of(options["job"]):
            raise CommandError(fault)
