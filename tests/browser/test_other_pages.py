"""The map, the public board, a hospital's page and the downtime sheet."""

from playwright.sync_api import expect

from tests.support.browser import PHONE, expect_connection, row
from tests.support.screens import out_of_sight

OVERLAPS = """() => {
  const labels = [...document.querySelectorAll('.map-label a')];
  const boxes = labels.map((label) => label.getBoundingClientRect());
  const meet = (a, b) =>
    a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  return boxes.filter((a) => boxes.some((b) => a !== b && meet(a, b))).length;
}"""


def test_the_map_needs_no_tiles_and_its_labels_cover_no_other(server, people):
    page = people.enter(server, "dispatcher", "central-arizona/map/")
    server.set("central-arizona", "maricopa", "divert")
    expect(row(page, "maricopa")).to_contain_text("Divert")
    assert page.evaluate(OVERLAPS) == 0
    assert row(page, "del-webb").bounding_box()["x"] < row(page, "gilbert").bounding_box()["x"]
    expect(page.locator("#list")).to_contain_text("No location on file")
    expect(page.locator("#beyond")).to_contain_text("not in this view")


def test_tiles_come_from_the_server_that_is_set(embedded, people):
    server = embedded.serve()
    embedded.env["STATUSBOARD_MAP_TILES"] = f"{server.url}/static/logo.svg?{{z}}/{{x}}/{{y}}"
    embedded.env["STATUSBOARD_MAP_CREDIT"] = "<b>County GIS</b>"
    page = people.enter(embedded.serve(), "viewer", "bucks/map/")
    expect(page.locator(".leaflet-tile-loaded").first).to_be_visible()
    expect(page.locator("#map")).to_contain_text("<b>County GIS</b>")


def test_the_public_board_is_off_until_the_plan_turns_it_on_and_holds_nothing_typed(server, people):
    page, feed = people.page(**PHONE), "/api/v1/public/test/board/"
    assert (
        page.goto(f"{server.url}/public/test/").status == server.http.get(feed).status_code == 404
    )
    server.installation.load(public_board=True)
    page.reload()
    server.set("test", "ash", "divert", reason="Typed here")
    server.set("test", "birch", "closed")
    expect(row(page, "ash")).to_contain_text("You can still walk in")
    expect(row(page, "birch")).to_contain_text("Do not go here")
    for hidden in ("Typed here", "Quill", "token"):
        assert hidden not in server.http.get(feed).text + page.locator("body").inner_text()

    server.installation.load()
    expect_connection(page, "ended")


def test_a_hospitals_page_says_why_and_keeps_its_history(server, people):
    server.set("central-arizona", "maricopa", "caution")
    page = people.enter(server, "viewer", "central-arizona/facilities/maricopa/")
    for facility in ("maricopa", "st-josephs", "good-samaritan"):
        server.set("central-arizona", facility, "divert")
    expect(page.locator("#causes")).to_contain_text("open for its turn in the rotation")
    expect(page.locator("#causes")).to_contain_text("Rule: When 3 of the 3 in Central")
    expect(page.locator("#history .chip")).to_have_text(["Divert", "Caution"])
    expect(page.locator("main aside")).to_contain_text("602-555-")
    expect(page.locator("main aside")).to_contain_text("Trauma")
    expect(page.get_by_role("link", name="Change its status")).to_have_count(0)


def test_the_downtime_sheet_prints_the_board_with_phone_numbers(server, people):
    server.set("rhode-island", "landmark", "diverting")
    page = people.enter(server, "viewer", "rhode-island/")
    page.get_by_role("link", name="Print").click()
    page.emulate_media(media="print")
    expect(row(page, "landmark")).to_contain_text("401-555-0101")
    expect(row(page, "landmark")).to_contain_text("Diverting")
    expect(page.get_by_text("This sheet does not update")).to_be_visible()
    expect(page.locator(".bar")).to_be_hidden()


def test_the_public_board_says_to_call_911_and_never_gives_dispatchs_number(server, people):
    ash = {"slug": "ash", "name": "Ash", "phone": "401-555-0101", "public_phone": "401-555-0151"}
    birch = {"slug": "birch", "name": "Birch", "phone": "401-555-0102"}
    position = {"latitude": 41.5, "longitude": -71.25}
    cedar = {"slug": "cedar", "name": "Cedar"}
    facilities = [ash | position | {"address": "1 Ash St, Testville"}, birch | position, cedar]
    server.installation.load(public_board=True, facilities=facilities, sectors=[])
    page = people.page(**PHONE)
    page.goto(f"{server.url}/public/test/")
    expect(row(page, "ash")).to_contain_text("1 Ash St, Testville")
    directions = page.get_by_role("link", name="Directions")
    links = directions.evaluate_all("links => links.map((a) => decodeURIComponent(a.href))")
    assert [link.rpartition("=")[2] for link in links] == ["1 Ash St, Testville", "41.5,-71.25"]
    assert out_of_sight(page.get_by_role("link", name="In an emergency, call 911")) == []
    dialed = page.locator("a[href^='tel:']").evaluate_all("links => links.map((a) => a.href)")
    assert dialed == ["tel:911", "tel:4015550151"]
    assert "555-010" not in page.content() + server.http.get("/api/v1/public/test/board/").text
