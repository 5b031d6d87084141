"""The plain way: a Channels group for every screen, and an empty Django view. No database."""

import os
from typing import Any

from channels.generic.websocket import AsyncWebsocketConsumer
from channels.layers import get_channel_layer
from django.conf import settings
from django.core.asgi import get_asgi_application
from django.http import HttpRequest, HttpResponse
from django.urls import path

# The faster of Channels' two Redis layers at this job.
LAYER = {
    "BACKEND": "channels_redis.pubsub.RedisPubSubChannelLayer",
    "CONFIG": {"hosts": [os.environ["REDIS_URL"]]},
}
settings.configure(
    ROOT_URLCONF=__name__, ALLOWED_HOSTS=["127.0.0.1"], CHANNEL_LAYERS={"default": LAYER}
)


class Relay(AsyncWebsocketConsumer):
    groups = ["board"]

    async def relay(self, message: dict[str, str]) -> None:
        await self.send(message["text"])


async def publish(request: HttpRequest) -> HttpResponse:
    await get_channel_layer().group_send("board", {"type": "relay", "text": request.body.decode()})
    return HttpResponse()


def empty(request: HttpRequest) -> HttpResponse:
    return HttpResponse()


urlpatterns = [path("publish", publish), path("empty", empty)]
pages, sockets = get_asgi_application(), Relay.as_asgi()


async def application(scope: Any, receive: Any, send: Any) -> None:
    await (sockets if scope["type"] == "websocket" else pages)(scope, receive, send)
