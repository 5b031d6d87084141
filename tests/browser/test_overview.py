"""The statewide overview follows every region, and one region's trouble stays on its line."""

import sqlite3
from contextlib import closing
from datetime import UTC, datetime

from playwright.sync_api import expect

from tests.support.browser import MARKUP, expect_accessible, expect_connection
from tests.support.measures import MEASURES


def require_two_factor(server, region):
    database = sqlite3.connect(server.installation.folder / "statusboard.sqlite3")
    with closing(database), database:
        database.execute(
            "UPDATE regions_region SET requires_two_factor = 1 WHERE slug = ?", [region]
        )


def test_the_overview_is_pushed_and_leaves_out_regions_that_are_not_live(server, people):
    server.installation.load(measures=MEASURES)
    require_two_factor(server, "alameda")
    sockets = []
    is_cut_off = False

    def connect_bucks(socket):
        if is_cut_off:
            socket.close()
        else:
            sockets.append(socket.connect_to_server())

    page = people.page()
    page.route_web_socket("**/regions/bucks/board/", connect_bucks)
    # With its clock stopped, slowness starts no poll.
    page.clock.pause_at(datetime.now(UTC))
    people.enter(server, "viewer", "test/", page=page)
    page.locator(".account summary").click()
    page.get_by_role("link", name="Statewide overview").click()
    expect_connection(page, "live")
    line = page.locator("[data-region=test]")
    totals = page.locator("#totals")
    expect(line).to_contain_text("5 of 5 EDs open")
    expect(line.locator("[data-measure=census]")).to_contain_text("Not reported")
    expect(page.locator("[data-region=alameda]")).to_contain_text("Needs two-factor sign-in")
    expect(totals).to_contain_text("only 7 of 8 regions")

    requests = []
    page.on("request", lambda request: requests.append(request.url))
    server.set("test", "ash", "divert")
    server.call("POST", "test", "facilities/ash/measures/", json={"values": {"census": 31}})
    server.call("POST", "test", "conditions/", "duty-officer", json={"condition": "storm"})
    server.call("POST", "test", "announcements/", json={"title": MARKUP})
    for words in ("4 of 5 EDs open", "1 diverting", "31", "1 of 5 report", "Storm", MARKUP):
        expect(line).to_contain_text(words)
    assert requests == []
    eds = page.request.get(f"{server.url}/api/v1/overview/").json()["totals"]["eds"]
    expect(totals).to_contain_text(f"{eds['open']} of {eds['total']}")

    is_cut_off = True
    page.route("**/regions/bucks/board/", lambda route: route.abort())
    sockets[0].close()
    page.clock.resume()
    page.clock.fast_forward(11_000)
    expect(page.locator("[data-region=bucks]")).to_contain_text("Not live")
    lost = server.board("bucks")["counts"]["eds"]
    expect(totals).to_contain_text("only 6 of 8 regions")
    expect(totals).to_contain_text(
        f"{eds['open'] - lost['open']} of {eds['total'] - lost['total']}"
    )
    expect_accessible(page)

    line.get_by_role("link", name="Testshire").click()
    expect(page).to_have_url(f"{server.url}/regions/test/")
