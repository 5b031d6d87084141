"""The board's WebSocket. It only sends; what a client says is ignored."""

import asyncio
import logging
from functools import partial
from typing import Any

from channels.consumer import get_handler_name
from channels.exceptions import StopConsumer
from channels.generic.websocket import AsyncWebsocketConsumer
from channels.routing import URLRouter
from django.db import DatabaseError
from django.urls import path, re_path

from statusboard.live.database import HANDSHAKES, in_thread
from statusboard.live.feed import Feed, Screen
from statusboard.live.passes import issue_pass

logger = logging.getLogger(__name__)


class PlainConsumer(AsyncWebsocketConsumer):
    """A consumer with no channel of its own, which never touches the shared database thread."""

    channel_layer_alias = "none"

    async def dispatch(self, message: Any) -> None:
        await getattr(self, get_handler_name(message))(message)

    async def websocket_disconnect(self, message: Any) -> None:
        await self.disconnect(message["code"])
        raise StopConsumer

    async def connect(self) -> None:
        await self.close()


class BoardConsumer(PlainConsumer):
    async def __call__(self, scope: Any, receive: Any, send: Any) -> None:
        self.writer: asyncio.Task[None] | None = None
        try:
            await super().__call__(scope, receive, send)
        finally:
            if self.writer:
                self.writer.cancel()

    async def connect(self) -> None:
        headers = {k.decode("latin-1"): v.decode("latin-1") for k, v in self.scope["headers"]}
        # A browser cannot set a header on a socket, so it offers ["bearer", TOKEN] as protocols.
        offered, protocol = list(self.scope.get("subprotocols") or ()), None
        if len(offered) == 2 and offered[0] == "bearer":
            headers["authorization"], protocol = " ".join(offered), "bearer"
        region = self.scope["url_route"]["kwargs"]["region"]
        try:
            held = await in_thread(HANDSHAKES, partial(issue_pass, region, headers))
        except DatabaseError as error:
            logger.error("A screen could not be checked: %s", error)
            held = None
        if held is None:
            await self.close()
            return
        await self.accept(protocol)
        self.writer = asyncio.create_task(self._write(Screen(held)))

    async def _write(self, screen: Screen) -> None:
        feed = Feed.join(screen)
        try:
            while isinstance(message := await screen.outbox.get(), str):
                await self.send(message)
            await self.close(message)
        except Exception:
            logger.exception("A screen could not be written to")
            await self.close()
        finally:
            feed.leave(screen)


routes: list[Any] = [
    path("ws/v1/regions/<slug:region>/board/", BoardConsumer.as_asgi()),  # type: ignore[arg-type]
    re_path("", PlainConsumer.as_asgi()),  # type: ignore[arg-type]
]
sockets = URLRouter(routes)
