"""The folder that holds the embedded database and the generated secret key."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from platformdirs import user_data_path

KEY_FILE = "secret-key"


def data_folder() -> Path:
    given = os.environ.get("STATUSBOARD_DATA")
    return Path(given).expanduser().resolve() if given else user_data_path("statusboard")


def read_secret_key() -> str:
    if key := os.environ.get("STATUSBOARD_SECRET_KEY"):
        return key
    with suppress(OSError):
        return (data_folder() / KEY_FILE).read_text().strip()
    return ""


def prepare_data_folder() -> None:
    """Call this before the settings load. An installation configured in full needs no folder."""
    if os.environ.get("DATABASE_URL") and read_secret_key():
        return
    folder = data_folder()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not read_secret_key():
            # Linking is atomic, so processes that start together end up with one whole key.
            with tempfile.NamedTemporaryFile("w", dir=folder) as draft, suppress(FileExistsError):
                draft.write(secrets.token_urlsafe(50))
                draft.flush()
                os.fsync(draft.fileno())
                os.link(draft.name, folder / KEY_FILE)
    except OSError as error:
        message = f"Cannot use the data folder {folder}: {error.strerror}. Set STATUSBOARD_DATA."
        raise SystemExit(message) from None
