"""One backup format for both databases: gzipped JSON lines, table by table.

It names the migrations that it was made under. A later release rebuilds that schema, loads the rows
and migrates on, so every backup stays readable.
"""

import base64
import gzip
import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from itertools import islice
from pathlib import Path
from typing import IO, Any
from uuid import UUID

from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import BinaryField
from django.utils import timezone

from regions.files.text import FileError
from statusboard.new_files import new_private_file

FORMAT = 1
BATCH = 1000
FILE_BATCH = 4
"""For a table of files, whose rows can be megabytes each."""
HOLD_PEOPLES_WORK = ("regions_region", "regions_user")
LEFT_OUT = ("diversion_inboundalert", "regions_job", "regions_spoolchunk")
"""Health information that must not outlast its run, and jobs' temporary data. A restore leaves
these tables empty."""


def _models(registry: Any) -> dict[str, Any]:
    models = registry.get_models(include_auto_created=True)
    return {model._meta.db_table: model for model in models if not model._meta.proxy}


def _batch_size(model: Any) -> int:
    holds_files = any(isinstance(field, BinaryField) for field in model._meta.concrete_fields)
    return FILE_BATCH if holds_files else BATCH


def _plain(value: object) -> str:
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    if isinstance(value, date | UUID):
        return str(value)
    raise TypeError(f"A backup cannot hold a {type(value).__name__}.")


@contextmanager
def _snapshot() -> Iterator[None]:
    """Every table as of one instant. Django's own transaction would lock SQLite against changes."""
    level = "ISOLATION LEVEL REPEATABLE READ READ ONLY" if connection.vendor == "postgresql" else ""
    with connection.cursor() as cursor:
        cursor.execute(f"BEGIN {level}")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _lines() -> Iterator[Any]:
    loader, count = MigrationExecutor(connection).loader, 0
    applied = sorted(loader.applied_migrations)
    yield {"statusboard_backup": FORMAT, "made": timezone.now(), "migrations": applied}
    with _snapshot():
        for table, model in _models(loader.project_state(applied).apps).items():
            if table in LEFT_OUT:
                continue
            names = [field.attname for field in model._meta.concrete_fields]
            rows = model._base_manager.order_by("pk").values_list(*names)
            yield {"table": table, "columns": names, "rows": (size := rows.count())}
            yield from rows.iterator(chunk_size=_batch_size(model))
            count += size
    yield {"end": count}


def back_up(path: Path) -> int:
    """Returns how many rows it holds. The file appears whole or not at all, and is private."""
    with new_private_file(path) as draft, gzip.open(draft, "wt", compresslevel=6) as file:
        for line in _lines():
            file.write(f"{json.dumps(line, default=_plain, separators=(',', ':'))}\n")
    return int(line["end"])


def is_empty() -> bool:
    with connection.cursor() as cursor:
        for table in set(HOLD_PEOPLES_WORK) & set(connection.introspection.table_names()):
            cursor.execute(f"SELECT 1 FROM {table} LIMIT 1")
            if cursor.fetchone():
                return False
    return True


def _our_tables() -> set[str]:
    return {*_models(apps), "django_migrations", str(settings.CACHES["default"]["LOCATION"])}


def foreign_tables() -> list[str]:
    """Another application may share table names with Statusboard, which a restore would drop."""
    return sorted(set(connection.introspection.table_names()) - _our_tables())


def _checked_header(path: Path) -> Any:
    """The whole file is read first, so that a damaged one changes nothing."""
    try:
        with gzip.open(path, "rt") as file:
            header = last = json.loads(file.readline(2**20))
            known = header["statusboard_backup"] == FORMAT
            for last in file:  # noqa: B007
                pass
            json.loads(last)["end"]
    except (gzip.BadGzipFile, EOFError, zlib.error, ValueError, KeyError, TypeError):
        raise FileError(f"{path} is not a whole Statusboard backup.") from None
    graph = MigrationExecutor(connection).loader.graph
    if not known or any(tuple(name) not in graph.nodes for name in header["migrations"]):
        raise FileError(f"{path} was made by a later version of Statusboard. Upgrade first.")
    return header


def restore(path: Path) -> int:
    """Into a database that `is_empty`."""
    targets = [tuple(name) for name in _checked_header(path)["migrations"]]
    with connection.schema_editor() as editor:
        for table in _our_tables() & set(connection.introspection.table_names()):
            editor.execute(editor.sql_delete_table % {"table": editor.quote_name(table)})
    executor = MigrationExecutor(connection)
    whole = executor.migration_plan(executor.loader.graph.leaf_nodes())
    then = [(step, back) for step, back in whole if (step.app_label, step.name) in targets]
    models = _models(executor.migrate([], plan=then).apps)
    with gzip.open(path, "rt") as file, transaction.atomic(), connection.cursor() as cursor:
        file.readline()
        while "table" in (heading := json.loads(file.readline())):
            _load(models[heading["table"]], heading["columns"], heading["rows"], file)
        for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
            cursor.execute(statement)
    call_command("migrate", verbosity=0)
    return int(heading["end"])


def _load(model: Any, names: list[str], count: int, file: IO[str]) -> None:
    """In plain SQL, since saving a model would stamp some times afresh."""
    fields, quote = [model._meta.get_field(name) for name in names], connection.ops.quote_name
    columns, marks = (
        ", ".join(quote(field.column) for field in fields),
        ", ".join(["%s"] * len(fields)),
    )
    statement = f"INSERT INTO {quote(model._meta.db_table)} ({columns}) VALUES ({marks})"
    rows = (
        [
            field.get_db_prep_save(field.to_python(value), connection)
            for field, value in zip(fields, json.loads(line), strict=True)
        ]
        for line in islice(file, count)
    )
    with connection.cursor() as cursor:
        while batch := list(islice(rows, _batch_size(model))):
            cursor.executemany(statement, batch)
