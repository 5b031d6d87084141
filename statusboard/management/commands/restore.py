from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser

from regions.files.text import FileError
from regions.management.base import DatabaseCommand
from statusboard.backups import foreign_tables, is_empty, restore


class Command(DatabaseCommand):
    help = "Fills an empty installation from a backup, which may be of either kind of database."
    needs_migrations = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, **options: Any) -> None:
        if not is_empty():
            raise CommandError("This installation has data. Restore into a new folder or database.")
        if others := foreign_tables():
            raise CommandError(
                f"This database has other tables, such as {others[0]}. Use a new one."
            )
        try:
            count = restore(options["file"])
        except FileError as error:
            raise CommandError(error) from None
        except OSError as error:
            raise CommandError(f"Cannot read {options['file']}: {error.strerror}.") from None
        self.stdout.write(f"Restored {count:,} rows.")
