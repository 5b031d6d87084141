"""The web process: pages, the API, the live board and the timekeeper."""

import os
import warnings
from typing import Any

from django.core.asgi import get_asgi_application

from statusboard.data_folder import prepare_data_folder

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "statusboard.settings")
os.environ["STATUSBOARD_PROCESS"] = "web"
prepare_data_folder()
# WhiteNoise reads its small files synchronously, which Django notes on each of them.
warnings.filterwarnings("ignore", "StreamingHttpResponse must consume synchronous iterators")
pages = get_asgi_application()

# These import models, which need the set-up above.
from statusboard.live.consumer import sockets  # noqa: E402
from statusboard.live.hints import hints  # noqa: E402
from statusboard.timers import start_timekeeper  # noqa: E402

start_timekeeper()


async def application(scope: Any, receive: Any, send: Any) -> None:
    hints.listen()
    await (sockets if scope["type"] == "websocket" else pages)(scope, receive, send)
