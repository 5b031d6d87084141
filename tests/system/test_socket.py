import re

import pytest
from websockets import ConnectionClosed, InvalidStatus

from tests.support.installation import PASSWORD, honoured, next_message
from tests.support.plans import SMALL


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
