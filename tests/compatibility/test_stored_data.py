"""Each release's sample is restored, read, and moved between the databases by backups."""

import gzip
import json
import re
import sqlite3
import uuid
from contextlib import closing
from datetime import UTC, date, datetime

import pytest

from tests.compatibility.comparing import lost_values
from tests.compatibility.record import RELEASES, inside
from tests.support.installation import ROOT, Installation

NOT_BACKED_UP = ("django_migrations", "sqlite_sequence", "statusboard_cache")


def comparable(value):
    """What both databases would say of one value, read with no help from the product."""
    if isinstance(value, datetime):
        return str(value.astimezone(UTC).replace(tzinfo=None))
    if isinstance(value, date | uuid.UUID):
        return value.hex if isinstance(value, uuid.UUID) else str(value)
    if isinstance(value, str) and re.match(r"[\[{]", value):
        return json.loads(value)
    return value


def everything(site, tables):
    return {
        t: [[*map(comparable, row)] for row in site.query(f"SELECT {columns} FROM {t}")]
        for t, columns in tables.items()
    }


def differing(one, other):
    """Rows are matched by their first column, which is the key."""
    return [
        table for table in one if {r[0]: r for r in one[table]} != {r[0]: r for r in other[table]}
    ]


@pytest.mark.parametrize("release", sorted(path.name for path in RELEASES.iterdir()))
def test_a_releases_data_opens_whole_and_survives_every_move(release, tmp_path, postgres):
    def site(name, database=False):
        if database:
            postgres.execute(f"CREATE DATABASE {(unique := f'{name}_{uuid.uuid4().hex}')}")
        where = {"DATABASE_URL": postgres.url(unique)} if database else {}
        return Installation(tmp_path / name, PYTHONPATH=str(ROOT), **where)

    embedded, scaled, back = site("embedded"), site("scaled", database=True), site("back")
    embedded.run("restore", RELEASES / release / "sample.backup")
    names = [
        name for (name,) in embedded.query("SELECT name FROM sqlite_master WHERE type = 'table'")
    ]
    tables = {
        name: ", ".join(
            f'"{column[1]}"'
            for column in embedded.query(
                f"SELECT * FROM pragma_table_info('{name}') ORDER BY pk DESC"
            )
        )
        for name in names
        if name not in NOT_BACKED_UP
    }
    before = everything(embedded, tables)
    assert sum(map(bool, before.values())) > 35

    # Compose has migrated the new database before anyone can restore into it.
    scaled.run("migrate")
    for source, target in ((embedded, scaled), (scaled, back)):
        source.run("backup", file := tmp_path / f"{source.folder.name}.backup")
        target.run("restore", file)
        assert differing(before, everything(target, tables)) == []

    promised = json.loads(gzip.decompress((RELEASES / release / "answers.json.gz").read_bytes()))
    assert list(lost_values(promised, json.loads(inside(scaled, "read")))) == []
    assert scaled.run("create_token", "--region=test", "--role=viewer").startswith("sb_")


def test_no_backup_or_restore_destroys_anything(embedded, tmp_path):
    embedded.run("backup", file := tmp_path / "board.backup")
    assert file.stat().st_mode & 0o077 == 0
    assert "File exists" in embedded.attempt("backup", file).stderr
    assert "has data" in embedded.attempt("restore", file).stderr
    fresh, whole = Installation(tmp_path / "fresh"), gzip.decompress(file.read_bytes())
    for data, words in (
        (file.read_bytes()[:-100], "not a whole"),
        (gzip.compress(whole.replace(b"0001_initial", b"0099_later", 1)), "later version"),
    ):
        file.write_bytes(data)
        assert words in fresh.attempt("restore", file).stderr
    assert fresh.query("SELECT name FROM sqlite_master") == []

    with closing(sqlite3.connect(fresh.folder / "statusboard.sqlite3")) as database:
        database.execute("CREATE TABLE auth_user (name)")
    assert "other tables, such as auth_user" in fresh.attempt("restore", file).stderr
