"""A screen shows the truth, or says loudly that it cannot."""

import signal

from playwright.sync_api import expect

from tests.support.browser import expect_connection, row


def test_in_the_scaled_deployment_a_status_expires_by_itself_on_screen(scaled, people):
    scaled.load("kind: time-limit, statuses: [divert], length: 8s")
    scaled.start_celery()
    server = scaled.serve()
    server.await_health()
    board = people.enter(server, "viewer", "test/")
    server.set("test", "ash", "divert")
    expect(row(board, "ash")).to_contain_text("Divert")
    expect(row(board, "ash").locator("td")).to_have_text("Open")
    expect(board.locator("#recent")).to_contain_text("Divert at Ash ran out.")


def test_a_board_goes_stale_when_its_server_dies_and_catches_up_when_one_returns(
    embedded, server, people
):
    board = people.enter(server, "viewer", "test/")
    expect(board.locator("#stale")).to_be_hidden()
    server.process.kill()
    expect(board.locator("#stale")).to_be_visible()
    expect(board.locator("#stale")).to_contain_text("What you see is from")
    embedded.serve().set("test", "ash", "closed")
    embedded.serve(server.port)
    expect_connection(board, "live")
    expect(row(board, "ash")).to_contain_text("Closed")


def test_a_board_goes_stale_on_a_connection_that_stays_open_but_silent(server, people):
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
    board = people.enter(server, "viewer", "test/")
    other = board.context.new_page()
    other.goto(f"{server.url}/regions/test/policy/")
    other.get_by_role("button", name="Sign out").click()
    expect_connection(board, "ended")
    expect(board.locator("#stale")).to_contain_text("Signed out")
