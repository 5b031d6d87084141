"""Measures, comments and facilities that are not EDs, on the grid, the wall and a crew's phone."""

import re

from playwright.sync_api import expect

from tests.browser.test_grid import cell
from tests.browser.test_wall import CUT_OFF
from tests.support.browser import MARKUP, PHONE, WALL, confirm, expect_accessible, press, row
from tests.support.measures import MEASURES, NEDOCS_179
from tests.support.plans import SMALL
from tests.support.screens import LAPTOP, fill, post

HAVEN = {"slug": "haven", "name": "Haven", "kind": "other", "kind_name": "Sobering center"}
COTS = {"slug": "cots", "name": "Free cots", "facilities": ["haven"]}
DOOR_CODE = f"Use the north door, code 4417, or call 401-555-0142 {MARKUP}"
# The redraw that comes every 30 seconds comes only when the test calls `passMinutes`.
HOLD_TIME = """{
  const [repeat, now, held] = [setInterval, Date.now, []];
  window.setInterval = (call, wait) => (wait === 30_000 ? held.push(call) : repeat(call, wait));
  window.passMinutes = (minutes) => {
    Date.now = () => now() + minutes * 60_000;
    for (const call of held) call();
    Date.now = now;
  };
}"""


def load(server, measures=MEASURES):
    haven = HAVEN | {"statuses": ["closed"]}
    server.installation.load(measures=[*measures, COTS], facilities=[*SMALL["facilities"], haven])


def report(server, facility, values):
    post(server, "test", f"facilities/{facility}/measures/", values=values)


def comment(server, facility, text):
    response = server.call("PUT", "test", f"facilities/{facility}/comment/", json={"text": text})
    assert response.is_success, response.text


def test_measures_are_columns_with_totals_that_sort_hide_and_go_stale(server, people):
    load(server)
    report(server, "ash", {"census": 0, "ed-beds": 0})
    report(server, "birch", {"census": 30, "nedocs": NEDOCS_179})
    board = people.enter(server, "dispatcher", "test/", **LAPTOP)
    total = board.locator("[data-total=measure-census]")
    expect(cell(board, "ash", "measure-census")).to_have_text("0")
    missing = cell(board, "cedar", "measure-census").get_by_role("img")
    expect(missing).to_have_accessible_name("Not reported")
    no_value = cell(board, "ash", "measure-occupancy").get_by_role("img")
    expect(no_value).to_have_accessible_name(re.compile("divides by zero"))
    expect(cell(board, "ash", "measure-cots")).to_be_empty()
    band = cell(board, "birch", "measure-nedocs").locator(".chip[data-colour=red]")
    expect(band).to_have_text("Severely overcrowded")
    expect(total).to_have_text("30 (2 of 6)")

    board.get_by_role("button", name="ED census").click()
    expect(board.locator(".row-name").first).to_have_text("Birch")
    row(board, "ash").get_by_role("button").focus()
    report(server, "ash", {"census": 45})
    expect(cell(board, "ash", "measure-census")).to_have_text("45")
    expect(total).to_have_text("75 (2 of 6)")
    expect(row(board, "ash").get_by_role("button")).to_be_focused()
    expect(board.locator("[data-unseen]")).to_have_count(0)

    board.locator("#columns summary").click()
    board.get_by_role("checkbox", name="Decon").uncheck()
    board.reload()
    expect(board.locator("#columns summary")).to_contain_text("1 hidden")
    expect(board.locator("[data-column=measure-decon]")).to_have_count(0)
    board.get_by_label("Find a hospital").fill("birch")
    expect(board.locator(".totals")).to_contain_text("whole region, not only these rows")

    load(server, [measure | {"stale_after": "1s"} for measure in MEASURES])
    expect(cell(board, "birch", "measure-nedocs")).to_have_text("179 Stale")
    expect(band).to_have_count(0)
    expect(total).to_have_text("(0 of 6) 2 stale")
    expect_accessible(board)


def test_dispatch_reports_and_comments_for_a_hospital_and_a_crew_reads_it(server, people):
    load(server)
    board = people.enter(server, "dispatcher", "test/", **LAPTOP)
    drawer = board.locator("#drawer")
    row(board, "cedar").get_by_role("button").click()
    drawer.get_by_role("button", name="Report", exact=True).click()
    board.locator("dialog").get_by_label("ED census").fill("12")
    confirm(board)
    expect(drawer.locator("[data-measure=census] dd")).to_have_text(re.compile(r"12 \dm ago"))
    history = "/regions/test/measures/?facility=cedar&measure=census"
    expect(drawer.get_by_role("link", name="ED census")).to_have_attribute("href", history)
    press(board, "Add a comment")
    fill(board, text=DOOR_CODE)
    confirm(board)
    expect(drawer).to_contain_text(DOOR_CODE)
    expect(cell(board, "cedar", "reason")).to_contain_text(f"m ago {DOOR_CODE}")

    comment(server, "ash", "Send burns to Elm")
    search = board.get_by_label("Find a hospital")
    search.fill("elm")
    expect(board.locator(".row-name")).to_have_text(["Ash", "Elm"])
    search.press("Enter")
    expect(drawer.locator(".drawer-head")).to_have_text("Elm")

    crew = people.enter(server, "crew", "test/crew/", **PHONE)
    crew.locator("#unit").fill("M1")
    crew.get_by_label("Where you are").select_option(label="Near Cedar")
    expect(crew.locator("#advice")).to_contain_text(DOOR_CODE)
    press(crew, "En route to Cedar")
    expect(crew.locator("#run")).to_contain_text(DOOR_CODE)
    expect(crew.locator("#run .comment a")).to_have_attribute("href", "tel:4015550142")


def test_a_facility_that_is_not_an_ed_stands_apart_and_is_never_counted(server, people):
    load(server)
    report(server, "haven", {"cots": 3})
    report(server, "ash", {"census": 30, "ed-beds": 20, "nedocs": NEDOCS_179})
    comment(server, "ash", DOOR_CODE * 5)
    page = people.enter(server, "dispatcher", "test/", **WALL)
    expect(page.locator(".summary h1")).to_have_text("5 of 5 open")
    expect(page.locator(".grid tbody").last).to_contain_text("Other facilities")
    expect(cell(page, "haven", "ed")).to_have_text("Sobering center")
    for state in ("Open", "Not open"):
        page.get_by_label("Status", exact=True).select_option(label=state)
        expect(row(page, "haven")).to_have_count(0)

    people.enter(server, "dispatcher", "test/wall/", page=page)
    expect(row(page, "haven").locator(".chip")).to_have_text(["Sobering center"])
    expect(row(page, "haven")).to_contain_text("Free cots: 3")
    expect(row(page, "ash")).to_contain_text("NEDOCS: 179 Severely overcrowded")
    expect(row(page, "ash")).to_contain_text("Use the north door")
    report(server, "haven", {"cots": 2})
    expect(page.locator("#totals")).to_contain_text("Free cots: 2 (1 of 1)")
    assert server.set("test", "haven", "closed").is_success
    expect(row(page, "haven")).to_have_attribute("data-colour", "black")
    expect(page.locator("#count")).to_have_text("5 of 5 open")
    assert page.evaluate(CUT_OFF) == []
    expect_accessible(page)


def test_only_a_changed_row_is_built_again_until_time_passes(server, people):
    load(server)
    report(server, "elm", {"census": 1})
    page = people.page(**WALL)
    page.add_init_script(HOLD_TIME)
    ash, elm = row(page, "ash"), row(page, "elm")
    for census, path in [(41, "test/"), (52, "test/wall/"), (63, "test/measures/")]:
        people.enter(server, "dispatcher", path, page=page)
        # The wall fits every cell again once its font has come.
        page.evaluate("document.fonts.ready.then(() => passMinutes(0))")
        # Building a row again takes away any attribute that it should not have.
        for facility in (ash, elm):
            facility.evaluate("row => row.setAttribute('data-old', '')")
        report(server, "ash", {"census": census})
        expect(ash).to_contain_text(str(census))
        expect(ash).not_to_have_attribute("data-old", "")
        expect(elm).to_have_attribute("data-old", "")

        later = elm.evaluate("row => { passMinutes(120); return row.innerHTML; }")
        assert "reported 2h ago" in later
