from playwright.sync_api import expect

from tests.support.browser import WALL, expect_connection, row
from tests.support.plans import SMALL
from tests.support.screens import post

NAMES = ["St. Bartholomew's Regional", "Lakeside", "Mercy General and Children's", "Oakhill"]
FORTY = [{"slug": f"h{n}", "name": f"{NAMES[n % 4]} {n}"} for n in range(40)]
SECTORS = [
    {
        "slug": f"s{start}",
        "name": f"Sector {start}",
        "members": [f"h{n}" for n in range(start, end)],
    }
    for start, end in ((0, 3), (3, 20), (20, 28), (28, 38))
]
CUT_OFF = """() => [...document.querySelectorAll('.cell-line > *')].filter((node) => {
  const [own, cell] = [node, node.closest('.cell')].map((box) => box.getBoundingClientRect());
  return own.width > 0 && (own.right > cell.right + 1 || own.bottom > cell.bottom + 1
    || own.top < cell.top - 1 || cell.bottom > innerHeight || cell.right > innerWidth);
}).map((node) => node.textContent)"""
SMALLEST_NAME = """() => Math.min(...[...document.querySelectorAll('.cell-name')]
  .map((node) => parseFloat(getComputedStyle(node).fontSize)))"""


def test_forty_hospitals_fit_one_screen_in_large_type_in_every_theme(server, people):
    server.installation.load(
        "kind: time-limit, statuses: [divert], length: 2h", facilities=FORTY, sectors=SECTORS
    )
    for facility in ("h0", "h1", "h2", "h22"):
        for status in ("divert", "no-ct", "no-trauma"):
            server.set("test", facility, status)
    post(server, "test", "offloads/", reference="M1", unit="M1", facility="h0", stage="en-route")
    wall = people.enter(server, "display", "test/wall/", **WALL)
    grounds = set()
    for theme in ("Light", "Contrast", "Dark"):
        wall.get_by_role("link", name=theme).click()
        expect(wall.locator("html")).to_have_attribute("data-theme", theme.lower())
        expect(wall.locator(".cell[data-facility]")).to_have_count(40)
        expect_connection(wall, "live")
        expect(row(wall, "h0").get_by_text("1 en route")).to_be_visible()
        expect(wall.locator(".cell .contact:visible")).to_have_count(40)
        assert wall.evaluate(CUT_OFF) == []
        assert wall.evaluate("document.documentElement.scrollHeight") <= 1080
        assert wall.evaluate(SMALLEST_NAME) >= 18
        grounds.add(wall.evaluate("getComputedStyle(document.body).backgroundColor"))
    assert len(grounds) == 3


def test_a_display_link_signs_a_wall_in_until_it_is_revoked(server, people):
    link = server.installation.run(
        "create_display", "--region=test", f"--address={server.url}"
    ).strip()
    wall = people.page(**WALL)
    wall.goto(link)
    expect_connection(wall, "live")
    secret = link.split("/")[-2]
    assert secret not in wall.url
    server.set("test", "ash", "divert")
    wall.reload()
    expect(row(wall, "ash")).to_contain_text("Divert")
    other = wall.context.new_page()
    other.goto(f"{server.url}/regions/test/log/")
    assert "/accounts/login/" in other.url

    server.installation.run("revoke_token", secret)
    expect(wall.locator("#stale")).to_contain_text("display link has been revoked")
    assert wall.goto(link).status == 403


def test_a_specialty_sector_is_colored_by_its_specialty(server, people):
    server.set("test", "ash", "no-trauma")
    server.set("test", "birch", "divert")
    board = people.enter(server, "viewer", "test/wall/", **WALL)
    colors = "rows => rows.map((row) => row.dataset.colour ?? null)"
    assert board.locator("main [data-facility=ash]").evaluate_all(colors) == [None, "pink"]
    assert board.locator("main [data-facility=birch]").evaluate_all(colors) == ["red", None]


def test_a_specialty_sector_says_who_is_open_for_its_specialty(server, people):
    server.installation.load(
        "kind: cap, sector: trauma, statuses: [no-trauma], limit: 0, when_exceeded: await-approval",
        statuses=[s | {"outage": s["slug"] == "no-trauma"} for s in SMALL["statuses"]],
    )
    server.set("test", "ash", "no-trauma")
    server.set("test", "birch", "divert")
    board = people.enter(server, "viewer", "test/wall/", **WALL)
    expect(board.locator("[data-sector=trauma] .count")).to_have_text("1 of 2 open for Trauma")
    ash, birch = (board.locator(f"main [data-facility={slug}]") for slug in ("ash", "birch"))
    expect(birch.first.locator(".chip")).to_have_text(["Divert"])
    expect(birch.last.locator(".chip")).to_have_text(["Open for Trauma", "Divert"])
    expect(ash.first.locator(".chip")).to_have_text(["Open", "No Trauma"])
    expect(ash.last.locator(".chip")).to_have_text(["No Trauma"])
    expect(ash.last).to_have_attribute("data-colour", "pink")
