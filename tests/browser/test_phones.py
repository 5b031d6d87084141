"""The bottom bar and the board on a phone."""

from playwright.sync_api import expect

from tests.support.browser import PHONE, row
from tests.support.screens import out_of_sight

FIRST_PAGES = {
    "hospital": ["My ED", "Board", "Roll call", "Forms"],
    "crew": ["My unit", "Board", "Map", "Offloads"],
    "dispatcher": ["Board", "Approvals", "Incidents", "Roll call"],
    "duty-officer": ["Approvals", "Board", "Incidents", "Roll call"],
    "admin": ["Board", "Approvals", "Reports", "Admin"],
    "viewer": ["Board", "Incidents", "Roll call", "Map"],
}


def test_the_bottom_bar_has_each_roles_few_pages_and_the_rest_under_more(server, people):
    page = people.page(**PHONE)
    bar = page.get_by_role("navigation", name="Region")
    for role, labels in FIRST_PAGES.items():
        people.enter(server, role, "rhode-island/", page=page)
        expect(bar.get_by_role("link")).to_have_text(labels)
        assert out_of_sight(bar.get_by_role("link")) == []
        box = bar.bounding_box()
        assert round(box["y"] + box["height"]) == PHONE["viewport"]["height"]
    bar.get_by_text("More").click()
    assert out_of_sight(bar.get_by_role("link")) == []
    bar.get_by_role("link", name="Beds").click()
    expect(page.locator("h1")).to_have_text("Beds")


def test_a_phones_board_puts_problems_first_and_the_worst_on_top(server, people):
    for facility, status in (("birch", "no-ct"), ("cedar", "divert"), ("elm", "closed")):
        server.set("test", facility, status)
    board = people.enter(server, "crew", "test/", **PHONE)
    names = board.locator(".row-name")
    expect(names).to_have_text(["Elm", "Cedar", "Birch", "Ash", "Dogwood"])
    assert out_of_sight(row(board, "elm")) == []
    server.clear("test", "elm", "closed")
    expect(names).to_have_text(["Cedar", "Birch", "Ash", "Dogwood", "Elm"])
    row(board, "ash").click()
    expect(board.get_by_role("link", name="Call 555-0101")).to_be_in_viewport()
