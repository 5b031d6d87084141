"""A screen shows the truth, or says loudly that it cannot."""

import json
import re
import signal
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from playwright.sync_api import expect

from tests.support.browser import WALL, expect_connection, row
from tests.support.installation import PASSWORD


def test_in_the_scaled_deployment_a_status_expires_by_itself_on_screen(scaled, people):
    scaled.load("kind: time-limit, statuses: [divert], length: 8s")
    scaled.start_celery()
    server = scaled.serve()
    server.await_health()
    board = people.enter(server, "viewer", "test/")
    server.set("test", "ash", "divert")
    expect(row(board, "ash")).to_contain_text("Divert")
    expect(row(board, "ash").locator("[data-column=ed]")).to_have_text("Open")
    expect(board.locator("#unseen")).to_contain_text("Divert at Ash expired.")


def test_a_board_goes_stale_when_its_server_dies_and_catches_up_when_one_returns(embedded, people):
    server = embedded.serve()
    board = people.enter(server, "viewer", "test/")
    expect(board.locator("#stale")).to_be_hidden()
    server.process.kill()
    expect(board.locator("#stale")).to_be_visible()
    expect(board.locator("#stale")).to_contain_text("What you see is from")
    embedded.serve().set("test", "ash", "closed")
    embedded.serve(server.port)
    expect_connection(board, "live")
    expect(row(board, "ash")).to_contain_text("Closed")


def test_a_board_goes_stale_on_a_connection_that_stays_open_but_silent(embedded, people):
    server = embedded.serve()
    board = people.enter(server, "viewer", "test/")
    server.process.signal(signal.SIGSTOP)
    expect_connection(board, "stale")
    server.process.signal(signal.SIGCONT)
    expect_connection(board, "live")


def test_where_websockets_are_blocked_the_board_polls(server, people):
    board = people.page()
    board.route_web_socket("**/ws/**", lambda socket: socket.close())
    people.enter(server, "viewer", "test/", page=board, state="polling")
    server.set("test", "ash", "divert")
    expect(row(board, "ash")).to_contain_text("Divert")


def test_signing_out_in_one_tab_leaves_no_live_looking_board_in_another(server, people):
    board = people.page()
    board.goto(f"{server.url}/regions/test/")
    board.locator("[name=login]").fill("viewer")
    board.get_by_label("Password").fill(PASSWORD)
    board.get_by_role("button", name="Sign in").click()
    expect_connection(board, "live")
    other = board.context.new_page()
    other.goto(f"{server.url}/regions/test/policy/")
    other.locator(".account summary").click()
    other.get_by_role("button", name="Sign out").click()
    expect_connection(board, "ended")
    expect(board.locator("#stale")).to_contain_text("Signed out")


def test_fifteen_silent_seconds_on_a_half_open_connection_mark_the_board(embedded, people):
    server = embedded.serve()
    board = people.page()
    board.clock.install()
    people.enter(server, "viewer", "test/", page=board)
    server.process.signal(signal.SIGSTOP)
    board.clock.pause_at(board.evaluate("Date.now()") / 1000 + 2)
    board.clock.run_for(13_000)
    assert board.locator("body").get_attribute("data-connection") == "stale"
    assert "What you see is from" in board.locator("#stale").inner_text()


def test_a_change_that_never_reaches_the_screen_is_mended_at_the_next_heartbeat(server, people):
    lost = []

    def lose_changes(socket):
        def relay(text):
            (lost.append if json.loads(text)["type"] == "change" else socket.send)(text)

        socket.connect_to_server().on_message(relay)

    board = people.page()
    board.route_web_socket("**/ws/**", lose_changes)
    people.enter(server, "viewer", "test/", page=board)
    server.set("test", "ash", "divert")
    expect(row(board, "ash")).to_contain_text("Divert")
    assert len(lost) == 1


def test_a_browser_with_the_wrong_clock_and_zone_shows_the_regions_times(server, people):
    server.set("bucks", "gvh", "divert")
    gvh = next(row for row in server.board("bucks")["facilities"] if row["slug"] == "gvh")
    for wrong_by in (timedelta(hours=-31), timedelta(hours=7)):
        board = people.page(timezone_id="Asia/Kolkata")
        board.clock.install(time=datetime.now(UTC) + wrong_by)
        people.enter(server, "viewer", "bucks/", page=board)
        expect(row(board, "gvh").locator("time")).to_contain_text(
            gvh["statuses"][0]["expires"][11:16]
        )
        assert row(board, "gvh").locator(".left").inner_text() in ("4h", "3h 59m", "3h 58m")
        there = datetime.now(ZoneInfo("America/New_York"))
        near = [f"{there + timedelta(minutes=minutes):%H:%M}" for minutes in (-1, 0, 1)]
        assert board.locator("#clock").inner_text()[:5] in near


def test_removing_a_person_ends_their_open_board(server, people):
    board = people.enter(server, "viewer", "test/")
    server.installation.run("remove_user", "viewer", "--region=test")
    expect(board.locator("#stale")).to_contain_text("Signed out")


@pytest.mark.parametrize("status", [403, 404])
def test_a_proxys_error_during_a_restart_does_not_end_a_wall(server, people, status):
    sockets, refused = [], []

    def relay(socket):
        sockets.append(socket)
        socket.connect_to_server()

    def refuse(route):
        route.fulfill(status=status, content_type="text/html", body="<h1>No such service</h1>")
        refused.append(route.request.url)

    wall = people.page(**WALL)
    wall.route_web_socket("**/ws/**", relay)
    wall.goto(f"{server.url}/display/{server.installation.tokens['test']['display']}/")
    expect_connection(wall, "live")
    wall.evaluate("""() => {
      window.states = [];
      const note = () => states.push(document.body.dataset.connection);
      new MutationObserver(note).observe(document.body, { attributes: true });
    }""")
    wall.route(re.compile("/api/.*/board/"), refuse, times=1)
    with wall.expect_response(lambda response: response.status == status):
        sockets[-1].close()
    server.set("test", "ash", "divert")
    expect(row(wall, "ash")).to_contain_text("Divert")
    expect_connection(wall, "live")
    assert len(refused) == 1
    assert "ended" not in wall.evaluate("states")
