import re
from contextlib import ExitStack
from socket import create_connection

import pytest
from websockets import ConnectionClosed, InvalidStatus

from tests.support.installation import PASSWORD, Server, honoured, next_message
from tests.support.plans import SMALL
from tests.support.processes import PATIENCE, eventually, free_port

HANDSHAKE = (
    "GET /ws/v1/regions/test/board/ HTTP/1.1\r\nHost: 127.0.0.1\r\nUpgrade: websocket\r\n"
    "Connection: Upgrade\r\nSec-WebSocket-Key: c3RhdHVzYm9hcmQtdGVzdA==\r\n"
    "Sec-WebSocket-Version: 13\r\nAuthorization: {Authorization}\r\n\r\n"
)


def sign_in(server, role):
    token = re.search(
        r'name="csrfmiddlewaretoken" value="(\w+)"', server.http.get("/accounts/login/").text
    )
    form = {"login": role, "password": PASSWORD, "csrfmiddlewaretoken": token[1]}
    cookies = server.http.post("/accounts/login/", data=form).cookies
    return {"Cookie": f"sessionid={cookies['sessionid']}"}


def close_code(socket):
    with pytest.raises(ConnectionClosed) as closed:
        next_message(socket, "none will come")
    return closed.value.rcvd.code


def test_a_socket_gets_a_snapshot_then_changes_and_heartbeats_from_any_process(installation):
    writer, reader = installation.serve(), installation.serve()
    with reader.socket("bucks") as socket, reader.socket("test") as elsewhere:
        snapshot = next_message(socket)
        assert snapshot == reader.board("bucks") | {"type": "snapshot", "time": snapshot["time"]}
        socket.send("What a client says is ignored.")
        revision = writer.set("bucks", "gvh", "divert").json()["revision"]
        change = next_message(socket, "change")
        assert (change["after"], change["revision"]) == (snapshot["revision"], revision)
        assert (len(change["facilities"]), honoured(change)) == (1, {"gvh:divert"})
        assert next_message(socket, "heartbeat")["revision"] == revision
        assert [next_message(elsewhere)["type"] for _ in range(2)] == ["snapshot", "heartbeat"]


def test_a_new_plan_reaches_an_open_socket_as_a_snapshot(embedded):
    with embedded.serve().socket("test") as socket:
        next_message(socket, "snapshot")
        embedded.load(facilities=[*SMALL["facilities"], {"slug": "fir", "name": "Fir"}])
        assert next_message(socket, "snapshot")["facilities"][-1]["slug"] == "fir"


def test_a_socket_opens_only_for_those_with_a_role_in_its_region(embedded):
    server = embedded.serve()
    cookie, token = sign_in(server, "viewer"), server.credentials("bucks", "admin")
    for region, headers, origin in [
        ("test", {}, None),
        ("test", {"Authorization": "Bearer wrong"}, None),
        ("test", token, None),
        ("nowhere", token, None),
        ("not/a/route", token, None),
        ("test", {"Cookie": "sessionid=wrong"}, server.url),
        ("test", cookie, "http://elsewhere.example"),
        ("test", cookie, None),
        ("bucks", token, "http://elsewhere.example"),
    ]:
        with pytest.raises(InvalidStatus, match="403"):
            server.socket(region, headers, origin=origin).__enter__()
    with server.socket("test", cookie, origin=server.url) as socket:
        assert next_message(socket)["type"] == "snapshot"


def test_a_socket_closes_when_its_right_ends_and_others_stay(embedded):
    server = embedded.serve()
    with (
        server.socket("test") as revoked,
        server.socket("test", sign_in(server, "crew"), origin=server.url) as removed,
        server.socket("test", server.credentials("test", "display")) as kept,
    ):
        embedded.run("revoke_token", embedded.tokens["test"]["viewer"])
        embedded.run("remove_user", "crew", "--region=test")
        assert (close_code(revoked), close_code(removed)) == (4403, 4403)
        server.set("test", "ash", "divert")
        assert honoured(next_message(kept, "change")) == {"ash:divert"}
        kept.send("x" * 5000)
        with pytest.raises(ConnectionClosed):
            next_message(kept, "none will come")


def test_screens_that_come_at_once_are_all_served_though_some_hang_up_while_they_wait(embedded):
    server = embedded.serve()
    handshake = HANDSHAKE.format(**server.credentials("test", "viewer")).encode()
    with ExitStack() as stack:
        address = "127.0.0.1", server.port
        screens = [stack.enter_context(create_connection(address, PATIENCE)) for _ in range(200)]
        for screen in screens:
            screen.sendall(handshake)
        for screen in screens[::2]:
            screen.close()
        for screen in screens[1::2]:
            heard = b""
            while b'"snapshot"' not in heard:
                heard += screen.recv(4096) or pytest.fail("The socket was closed.")
    assert "Traceback" not in server.process.output()


def test_uvicorn_serves_the_board_too_and_so_does_a_socket_that_cannot_be_written_directly(
    embedded,
):
    for protocol in ("websockets-sansio", "websockets"):
        options = ["--port", port := free_port(), "--ws", protocol]
        process = embedded.start("uvicorn", "statusboard.asgi:application", *options)
        server = Server(embedded, process.wait_for("Uvicorn running"), port)
        with server.socket("central-arizona") as socket:
            assert len(next_message(socket, "snapshot")["facilities"]) > 30
            revision = server.set("central-arizona", "mayo", "closed").json()["revision"]
            assert next_message(socket, "change")["revision"] == revision


def test_a_poll_is_told_unchanged_only_while_the_board_and_its_right_are(embedded):
    embedded.load("kind: time-limit, statuses: [divert], length: 2s")
    server = embedded.serve()

    def poll(tag, region="test", **headers):
        headers |= server.credentials("test", "viewer") | {"If-None-Match": tag}
        return server.http.get(f"/api/v1/regions/{region}/board/", headers=headers)

    tag = poll("none").headers["ETag"]
    quick, through_django = poll(tag), poll(tag, Origin=server.url)
    assert (quick.status_code, through_django.status_code) == (304, 304)
    assert ("X-Frame-Options" in quick.headers, "X-Frame-Options" in through_django.headers) == (
        False,
        True,
    )
    assert (quick.headers["ETag"], quick.headers["Cache-Control"]) == (tag, "no-store")
    assert (poll(tag, "bucks").status_code, poll(tag, Host="elsewhere.example").status_code) == (
        403,
        400,
    )
    server.set("test", "ash", "divert")
    assert poll(tag).status_code == 200
    tag = eventually(
        lambda: not honoured((now := poll("none")).json()) and now.headers["ETag"], "the expiry"
    )
    embedded.run("revoke_token", embedded.tokens["test"]["viewer"])
    assert poll(tag).status_code == 401


def test_a_hospital_is_connected_only_while_its_page_answers_heartbeats(embedded):
    server = embedded.serve()
    nurse = {"Cookie": f"sessionid={embedded.tokens['sessions']['hospital']}"}
    with (
        server.socket("test", nurse, origin=server.url) as answering,
        server.socket("bucks", nurse, origin=server.url) as silent,
    ):

        def answer_a_heartbeat():
            answering.send("present")
            return next_message(answering, "heartbeat")["connected"]

        assert eventually(answer_a_heartbeat, "the nurse to count") == ["cedar"]
        assert [next_message(silent, "heartbeat")["connected"] for _ in range(2)] == [[], []]
