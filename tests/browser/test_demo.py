from playwright.sync_api import expect

from regions.roles import Role
from tests.support.browser import expect_connection, press


def test_a_visitor_tries_each_role_with_one_click_and_every_page_says_demo(empty, people):
    server, page = empty.serve(command=["demo"]), people.page()
    page.goto(server.url)
    for number in range(len(Role)):
        page.locator(".tile").nth(number).click()
        expect_connection(page, "live")
        page.get_by_role("link", name="Change role or region").click()

    press(page, "Pause simulation")
    expect(page.get_by_role("button", name="Resume simulation")).to_be_visible()
    for address in ("regions/bucks/log/", "regions/bucks/policy/", "nowhere/", "api/v1/docs/"):
        page.goto(f"{server.url}/{address}")
        expect(page.get_by_text("This is a demo.")).to_be_visible()
    expect(page.get_by_text("/api/v1/regions/{region}/board/")).to_be_visible()
