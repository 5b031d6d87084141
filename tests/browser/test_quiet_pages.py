"""A page asks for nothing in reply to a push, unless it is about its hospital or open advice."""

from datetime import UTC, datetime

from playwright.sync_api import expect

from tests.support.browser import WALL, expect_connection, row
from tests.support.plans import CAP

CONSOLE = "facilities/cedar/console/"
PAGES = {
    "hospital": [CONSOLE, "facilities/cedar/", "reports/", "beds/"],
    "dispatcher": ["", "offloads/", "incidents/", "map/"],
    "duty-officer": ["desk/", "roll-call/"],
    "crew": ["crew/"],
    "display": ["wall/"],
}


class WatchedPage:
    """A page whose requests are noted. Its clock is stopped, so that slowness starts no poll."""

    def __init__(self, people, server, role):
        self.people, self.server, self.role = people, server, role
        self.page = people.page(**WALL)
        self.page.clock.pause_at(datetime.now(UTC))
        self.requests = []
        self.page.on("request", lambda request: self.requests.append(request.url))

    def open(self, path):
        self.people.enter(self.server, self.role, f"test/{path}", page=self.page)

    def _take_requests(self):
        """Give the requests so far. A last one of our own shows that none is yet to be seen."""
        with self.page.expect_request("**/logo.svg?last"):
            self.page.evaluate("void fetch('/static/logo.svg?last')")
        taken, self.requests = self.requests, []
        return [url.partition("/test/")[2] or url for url in taken if not url.endswith("?last")]

    def replies_to_changes_at(self, facility):
        """List what the page requests while a hospital diverts, takes a patient and reopens."""
        server = self.server
        self._take_requests()
        assert server.set("test", facility, "divert").is_success
        run = {"reference": str(server.board("test")["revision"]), "unit": "M1"}
        for stage in ("en-route", "arrived", "transferred"):
            body = run | {"facility": facility, "stage": stage}
            assert server.call("POST", "test", "offloads/", json=body).is_success
        assert server.clear("test", facility, "divert").is_success

        # Every page shows a new incident, so all that came before it has been handled by then.
        incident = {"title": "Marker", "facilities": ["elm"]}
        number = server.call("POST", "test", "incidents/", json=incident).json()["number"]
        badge = self.page.locator("[data-count=incidents]", has_text=str(number))
        expect(badge.or_(self.page.locator(f"[data-incident='{number}']")).first).to_be_attached()
        # A reply that is put off for a moment is still a reply.
        self.page.clock.run_for(2_000)
        expect_connection(self.page, "live")
        return self._take_requests()


def test_no_page_of_any_role_replies_to_another_hospitals_changes(server, people):
    beds = [{"slug": "ed", "name": "ED", "shown_on_board": True}]
    server.installation.load(f"{CAP}, limit: 1, when_exceeded: refuse", bed_categories=beds)
    server.call("POST", "test", "roll-calls/", "admin", json={})
    replies = {}
    for role, paths in PAGES.items():
        watched = WatchedPage(people, server, role)
        for path in paths:
            watched.open(path)
            replies[role, path] = watched.replies_to_changes_at("ash")
        watched.page.close()
    assert {page: urls for page, urls in replies.items() if urls} == {}


def test_a_drawer_replies_only_for_its_hospital_and_advice_only_while_it_is_open(server, people):
    watched = WatchedPage(people, server, "dispatcher")
    watched.open("")
    board = watched.page
    row(board, "cedar").click()
    expect(board.locator("#drawer [data-choice=divert]")).to_be_visible()
    assert watched.replies_to_changes_at("ash") == []
    assert "facilities/cedar/" in watched.replies_to_changes_at("cedar")

    board.keyboard.press("Escape")
    board.locator("[data-shows=advice]").click()
    board.get_by_label("Where you are").select_option("birch")
    expect(board.locator("[data-destination]")).to_be_visible()
    assert set(watched.replies_to_changes_at("cedar")) == {"advice/"}
    board.locator("[data-shows=activity]").click()
    assert watched.replies_to_changes_at("cedar") == []


def test_a_console_reads_its_hospitals_record_again_when_that_changes(server, people):
    watched = WatchedPage(people, server, "hospital")
    watched.open(CONSOLE)
    assert "facilities/cedar/" in watched.replies_to_changes_at("cedar")
    expect(watched.page.locator("#shift dd").first).to_have_text("1")
