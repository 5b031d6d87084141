"""Addresses for scripts and styles that browsers keep for good, and that change with an upgrade.

A page loads dozens of small modules. Checking each with the server would slow every page, and
keeping them under fixed addresses would leave old scripts in use. So all are also served under a
folder named for their contents, where their relative imports keep working with no build.
"""

import hashlib
from pathlib import Path

from django.conf import settings
from django.contrib.staticfiles.storage import StaticFilesStorage

VERSIONED_FOLDERS = ("app", "css", "js")


def version_folder(static: Path) -> str:
    """Name a folder for the contents of all the files under `static`."""
    digest = hashlib.sha256()
    for path in sorted(static.rglob("*.*")):
        digest.update(path.relative_to(static).as_posix().encode())
        digest.update(path.read_bytes())
    return f"v-{digest.hexdigest()[:12]}"


class VersionedStorage(StaticFilesStorage):
    """Gives the project's own scripts and styles their versioned addresses."""

    def url(self, name: str | None) -> str:
        is_code = name is not None and name.partition("/")[0] in VERSIONED_FOLDERS
        return super().url(f"{settings.STATIC_VERSION}/{name}" if is_code else name)
