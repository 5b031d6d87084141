"""Starting the product and its peers, each on a port of its own."""

import socket
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from tests.support.installation import Server
from tests.support.processes import Process, eventually, free_port

NGINX = """
load_module /usr/lib/nginx/modules/ngx_nchan_module.so;
daemon off; worker_processes 1; worker_rlimit_nofile 12000; pid nginx.pid; error_log stderr;
events {{ worker_connections 12000; }}
http {{
  access_log off;
  server {{
    listen 127.0.0.1:{port} backlog=4096;
    location /publish {{ nchan_publisher; nchan_channel_id board; nchan_message_buffer_length 0; }}
    location / {{ nchan_subscriber websocket; nchan_channel_id board; }}
  }}
}}
"""


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def running(site: Any, name: str) -> Iterator[Any]:
    port = free_port()
    if name == "daphne":
        process = site.start("statusboard", "serve", "--port", port)
    elif name == "uvicorn":
        process = site.start(
            "uvicorn",
            "statusboard.asgi:application",
            "--port",
            port,
            "--no-access-log",
            "--ws-per-message-deflate",
            "false",
        )
    elif name == "channels":
        process = site.start(
            "daphne",
            "-v0",
            "-e",
            f"tcp:{port}:interface=127.0.0.1:backlog=4096",
            "benchmarks.peer:application",
        )
    else:
        (site.folder / "nginx.conf").write_text(NGINX.format(port=port))
        process = Process(["nginx", "-p", site.folder, "-c", "nginx.conf", "-e", "stderr"])
    try:
        eventually(lambda: _is_listening(port), f"{name} to listen")
        yield Server(site, process, port)
    finally:
        process.kill()
