from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser

from regions.management.base import DatabaseCommand
from statusboard.backups import back_up, is_empty


class Command(DatabaseCommand):
    help = "Writes all of the installation's data to one file, while it goes on serving."
    # It is wanted most just before an upgrade's migrations.
    needs_migrations = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="a new file, such as board.backup")

    def handle(self, *args: Any, **options: Any) -> None:
        if is_empty():
            raise CommandError(
                "This installation is empty. Check STATUSBOARD_DATA or DATABASE_URL."
            )
        try:
            count = back_up(options["file"])
        except OSError as error:
            raise CommandError(f"Cannot write {options['file']}: {error.strerror}.") from None
        self.stdout.write(f"Wrote {count:,} rows to {options['file']}.")
