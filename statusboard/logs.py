"""The server's log as one JSON object to a line."""

import json
import logging
import re
from datetime import UTC, datetime

# Display links, invitations and reset links carry their secret in the address.
SECRET_PATHS = re.compile(r"(/display/|/invitation/|/reset/key/)[^/\s]+")


class Plain(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return SECRET_PATHS.sub(r"\1…", super().format(record))


class Json(Plain):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(),
            "level": record.levelname,
            "logger": record.name,
            "process": record.process,
            "message": super().format(record),
        }
        return json.dumps(line | getattr(record, "facts", {}))
