"""What holds on every page: it is accessible, shows typed text as text, and stays at home.

Every phone number on it is a link.
"""

import pytest
from playwright.sync_api import expect

from tests.support.browser import MARKUP, PHONE, WALL, expect_accessible, expect_settled, press, row
from tests.support.plans import CAP, ROTATION, SMALL
from tests.support.routes import PAGES, filled
from tests.support.screens import CLIPPED, LAPTOP, unlinked_numbers

ELSEWHERE = [
    "/",
    "/public/test/",
    "/accounts/",
    "/accounts/password/reset/",
    "/nowhere/",
    "/api/v1/docs/",
]
# These quote changes to the plan, in which a number may be one that is no longer in use.
QUOTING_EDITS = {"/regions/test/admin/audit/", "/regions/test/admin/versions/1/restore/"}
LONG_WORD = "unbroken" * 15
# axe takes whichever field happens to lie under a sticky bar, in this font, for too small a target.
UNSTICK = "bars => bars.forEach((bar) => { bar.style.position = 'static'; })"
BOXES = ".card:not(.scrolls, .map), .alarm, .banner"
COLORS = ["orange", "purple", "blue", "grey"]


def marked(entries, key="name"):
    return [entry | {key: f"{entry[key]} {MARKUP}"} for entry in entries]


@pytest.fixture
def busy(server):
    """Every color in use, and markup in every name and answer, and a word too long for a line."""
    extra = [{"slug": c, "name": c, "colour": c, "turns_away": "some"} for c in COLORS]
    places = [
        entry | {"latitude": 41 + number / 10, "longitude": -71, "phone": MARKUP}
        for number, entry in enumerate(marked(SMALL["facilities"]))
    ]
    for number in (0, 2, 3, 5):
        places[number]["phone"] = f"401-555-010{number}"
    server.installation.load(
        f"{ROTATION}, limit: 1",
        f"{CAP.replace('divert', 'no-ct')}, limit: 1, when_exceeded: await-approval",
        "kind: override, force_open: 1h",
        "kind: duty, title: Review, statuses: [closed], after: start, fields: [level, tried]",
        name=MARKUP,
        board_note=MARKUP,
        public_board=True,
        patient_flags=[{"slug": "critical", "name": MARKUP}],
        bed_categories=[{"slug": "ed", "name": MARKUP, "shown_on_board": True}],
        facilities=places,
        statuses=marked(SMALL["statuses"]) + extra,
        fields=marked(SMALL["fields"], "label"),
        **{part: marked(SMALL[part]) for part in ("sectors", "conditions", "capabilities")},
    )
    typed = {"reason": f"{MARKUP} {LONG_WORD}", "authorized_by": MARKUP, "requested_by": MARKUP}
    for request in [
        *("ash divert", "birch divert", "elm closed", "cedar caution", "birch no-trauma"),
        *("cedar no-ct", "dogwood no-ct", *(f"dogwood {color}" for color in COLORS)),
    ]:
        assert server.set("test", *request.split(), **typed).status_code < 300
    body = {"condition": "storm", "reason": MARKUP}
    server.call("POST", "test", "conditions/", "duty-officer", json=body)
    server.call("POST", "test", "roll-calls/", "admin", json={"augmented": True})
    answer = {"statuses": ["closed"], "beds": {"ed": 3}, "note": MARKUP}
    server.call("POST", "test", "roll-calls/1/answers/elm/", json=answer)
    incident = {"title": MARKUP, "description": f"{MARKUP} {LONG_WORD}", "sectors": ["trauma"]}
    server.call("POST", "test", "incidents/", json=incident)
    server.call("POST", "test", "incidents/1/sent/ash/", json={"minor": 1, "unit": MARKUP})
    run = {"reference": MARKUP, "unit": MARKUP, "facility": "elm", "reason": MARKUP}
    server.call("POST", "test", "offloads/", json=run | {"stage": "arrived"})
    body = {"name": MARKUP}
    server.call("POST", "test", "alerts/groups/", "admin", json=body)
    body = {"topics": ["approval"], "wait_minutes": 5, "sectors": ["north"]}
    server.call("POST", "test", "alerts/recipients/1/subscriptions/", "admin", json=body)
    return server


@pytest.mark.parametrize(
    "look", [PHONE | {"color_scheme": "light"}, WALL | {"color_scheme": "dark"}]
)
def test_no_page_fails_axe_runs_markup_or_calls_another_host(busy, people, look):
    page, fetched = people.page(**look), []
    page.on("request", lambda request: fetched.append(request.url))
    people.enter(busy, "admin", "test/", page=page)
    themes = [f"/regions/test/wall/?theme={theme}" for theme in ("light", "contrast")]
    pages = [filled(route) for route in PAGES]
    forms = ["region/", "rules/", "rules/new/", "rules/edit/cap/", "facilities/edit/ash/"]
    pages += [f"/regions/test/admin/plan/{form}" for form in forms]
    if look["color_scheme"] == "dark":
        # The admin's pages share their parts, and a few of them show every color.
        pages = [address for address in pages if "/admin/" not in address] + pages[-3:]
    unlinked = set()
    clipped = {}
    for address in [*pages, *themes, *ELSEWHERE]:
        policy = page.goto(busy.url + address).headers["content-security-policy"]
        assert "default-src 'self'" in policy
        assert "script-src" not in policy
        expect_settled(page)
        assert page.locator("img[src=x]").count() == 0, address
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), address
        if cut_off := page.locator(BOXES).evaluate_all(CLIPPED):
            clipped[address] = [text[:40] for text in cut_off]
        if unlinked_numbers(page):
            unlinked.add(address)
        page.locator(".editor-foot").evaluate_all(UNSTICK)
        expect_accessible(page)
    assert clipped == {}
    assert unlinked <= QUOTING_EDITS
    assert [url for url in fetched if not url.startswith((f"{busy.url}/", "data:"))] == []


def test_forms_and_the_warning_of_a_stale_board_pass_axe(busy, people):
    nurse = people.enter(busy, "hospital", "test/facilities/cedar/console/", **PHONE)
    press(nurse, "Request Divert")
    expect(nurse.locator("#preview")).to_contain_text(MARKUP)
    expect_accessible(nurse)
    desk = people.enter(busy, "duty-officer", "test/desk/")
    expect(desk.locator("#queue")).to_contain_text(MARKUP)
    expect_accessible(desk)
    busy.installation.run("remove_user", "duty-officer", "--region=test")
    expect(desk.locator("#stale")).to_be_visible()
    expect_accessible(desk)


@pytest.mark.parametrize("size", [PHONE, LAPTOP], ids=["phone", "laptop"])
def test_whatever_opens_over_the_board_passes_axe_in_light_and_dark(busy, people, size):
    board = people.enter(busy, "duty-officer", "test/", **size)

    def check(opened):
        expect(opened).to_be_visible()
        assert unlinked_numbers(board) == []
        assert board.locator("img[src=x]").count() == 0
        for scheme in ("light", "dark"):
            board.emulate_media(color_scheme=scheme)
            expect_accessible(board)

    board.locator("#alarms").get_by_role("button", name="more").click()
    check(board.get_by_role("button", name="Show fewer"))
    press(board, "Show fewer")
    board.keyboard.press("?")
    check(board.locator("#keys"))
    board.keyboard.press("Escape")
    for menu in (".pages .menu", ".account", ".views:not(#columns)", "#columns"):
        board.locator(f"{menu} summary").click()
        check(board.locator(f"{menu} .menu-sheet"))
        board.keyboard.press("Escape")
    press(board, "Activity")
    check(board.locator("#recent"))
    board.keyboard.press("Escape")
    press(board, "Destination")
    board.get_by_label("Where you are").select_option("ash")
    check(board.locator(".destination"))
    board.keyboard.press("Escape")
    row(board, "cedar").get_by_role("button").click()
    check(board.locator("#drawer .strip"))
    press(board, "End Caution")
    check(board.locator("#outcome").get_by_role("button", name="Undo"))
