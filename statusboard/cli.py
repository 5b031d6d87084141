"""The `statusboard` command, which is also `manage.py`."""

import os
import sys

from django.core.management import execute_from_command_line

from statusboard.data_folder import data_folder, prepare_data_folder

WRITE_NOTHING = {"replay", "show_plan", "help", "version", "--help", "-h", "--version"}


def main() -> None:
    command = sys.argv[1] if len(sys.argv) > 1 else "help"
    os.environ["DJANGO_SETTINGS_MODULE"] = "statusboard.settings"
    if command == "demo":
        # The demo has known passwords and invented statuses, so it must never meet real data.
        os.environ["DJANGO_SETTINGS_MODULE"] = "statusboard.demo.settings"
        os.environ["STATUSBOARD_DATA"] = str(data_folder() / "demo")
        for name in ("DATABASE_URL", "REDIS_URL", "STATUSBOARD_SECRET_KEY"):
            os.environ.pop(name, None)
    elif command == "serve":
        os.environ["STATUSBOARD_PROCESS"] = "web"
    if command not in WRITE_NOTHING:
        prepare_data_folder()
    execute_from_command_line(["statusboard", *sys.argv[1:]])
