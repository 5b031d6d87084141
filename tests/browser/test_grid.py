"""What the dispatch grid shows of each hospital, and its drawer."""

import re
from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from tests.support.browser import PHONE, WALL, confirm, press, row
from tests.support.busy_day import ENDINGS
from tests.support.plans import ROTATION, SMALL
from tests.support.screens import CLIPPED, LAPTOP, declare, fill, out_of_sight, post

# Each reason with a hidden line, or with under a pixel between its capitals and its clipped edge.
CUT_REASONS = """(reasons) => reasons.filter((reason) => {
  const range = document.createRange();
  range.selectNodeContents(reason);
  const [text, box] = [range, reason].map((node) => node.getBoundingClientRect());
  const size = parseFloat(getComputedStyle(reason).fontSize);
  return text.top + 0.2 * size < box.top + 1 || text.bottom > box.bottom + size / 2;
}).map((reason) => reason.textContent)"""
STOCK_REASONS = [
    ("maryvale", "divert", "Several critical patients"),
    ("north-mountain", "trauma-divert", "Trauma teams occupied"),
]


def cell(board, facility, column):
    return row(board, facility).locator(f"[data-column={column}]")


def service_headings(board):
    return board.locator(".grid").first.locator("thead :is(.column-service, .column-status)")


def test_all_36_arizona_hospitals_show_on_a_laptop_on_a_busy_day_under_an_alarm(server, people):
    for _, facility, status in ENDINGS["central-arizona"]:
        declare(server, "central-arizona", facility, status)
    for facility, status, reason in STOCK_REASONS:
        assert server.set("central-arizona", facility, status, reason=reason).is_success
    board = people.enter(server, "dispatcher", "central-arizona/", **LAPTOP)
    expect(board.locator("#alarms")).to_contain_text("Gilbert closed")
    rows = board.locator(".grid [data-facility]")
    expect(rows).to_have_count(36)
    assert len(set(rows.locator(".row-name").all_inner_texts())) == 36
    expect(rows.last).to_be_in_viewport(ratio=1)
    assert out_of_sight(rows) == []
    assert board.locator(".pane, .row-name").evaluate_all(CLIPPED) == []
    heights = rows.evaluate_all("rows => rows.map((row) => row.offsetHeight)")
    assert max(heights) - min(heights) <= 1
    reasons = board.locator(
        ":is([data-facility=maryvale], [data-facility=north-mountain]) .column-reason > span"
    )
    expect(reasons).to_contain_text([reason for *_, reason in STOCK_REASONS])
    assert reasons.evaluate_all(CUT_REASONS) == []
    # Taller rows have larger type, and more alarms squeeze the rows as a shorter window does.
    for height, row_height in ((830, range(27, 31)), (700, range(20, 23))):
        board.set_viewport_size({"width": 1366, "height": height})
        board.evaluate("dispatchEvent(new Event('resize'))")
        assert rows.first.evaluate("row => row.offsetHeight") in row_height
        assert reasons.evaluate_all(CUT_REASONS) == []


def test_the_service_columns_come_from_the_plan_and_show_what_is_out(server, people):
    declare(server, "alameda", "eden", "trauma-overload")
    board = people.enter(server, "viewer", "alameda/", **LAPTOP)
    expect(service_headings(board)).to_have_text(
        ["Trauma", "Pediatric trauma", "Stroke", "CT", "Sexual assault team"]
    )
    expect(cell(board, "eden", "ed")).to_have_text("Open")
    expect(cell(board, "eden", "service-trauma")).to_have_text("Out")
    stroke = cell(board, "eden", "service-stroke").get_by_role("img")
    expect(stroke).to_have_accessible_name("Stroke center: in service")
    expect(cell(board, "st-rose", "service-trauma")).to_be_empty()
    declare(server, "alameda", "childrens", "ct-failure")
    expect(cell(board, "childrens", "service-pediatric-trauma")).to_have_text("Div")
    declare(server, "alameda", "highland", "ct-failure")
    expect(cell(board, "highland", "service-trauma")).to_have_text("Out")
    expect(cell(board, "highland", "service-sexual-assault")).to_have_text("")
    expect(board.locator("[data-neighbor]")).to_contain_text("John Muir Medical Center")
    assert board.locator(".row-name").evaluate_all(CLIPPED) == []

    people.enter(server, "viewer", "bucks/", page=board)
    expect(service_headings(board)).to_have_text(
        ["Trauma", "Mental health crisis care", "CT", "Cath lab"]
    )
    declare(server, "bucks", "dth", "ct-unavailable")
    expect(cell(board, "dth", "service-ct")).to_have_text("Out")
    expect(board.locator(".grid").get_by_text("Out", exact=True)).to_have_count(1)
    board.get_by_label("Service", exact=True).select_option(label="CT")
    board.get_by_label("Status", exact=True).select_option(label="Not open")
    expect(board.locator(".grid [data-facility]")).to_have_attribute("data-facility", "dth")


def test_a_row_gives_its_units_time_left_reason_and_age(server, people):
    server.installation.load("kind: time-limit, statuses: [divert], length: 2h")
    board = people.enter(server, "viewer", "test/", **LAPTOP)
    expect(cell(board, "ash", "age")).to_have_text("never")
    server.set("test", "ash", "divert", reason="No monitored beds")
    for unit, stage in (("M1", "en-route"), ("M2", "en-route"), ("M3", "arrived")):
        post(server, "test", "offloads/", reference=unit, unit=unit, facility="ash", stage=stage)
    expect(cell(board, "ash", "ed")).to_have_text("Divert")
    expect(cell(board, "ash", "en-route")).to_have_text("2")
    expect(cell(board, "ash", "waiting")).to_have_text("1 0m")
    expect(cell(board, "ash", "left")).to_have_text(re.compile(r"^\d\d:\d\d (2h|1h 59m)$"))
    expect(cell(board, "ash", "reason")).to_have_text("No monitored beds")
    expect(cell(board, "ash", "age")).to_have_text("0m")


def test_a_specialty_sector_is_a_column_a_count_and_a_filter(server, people):
    server.installation.load(
        "kind: cap, sector: trauma, statuses: [no-trauma], limit: 0, when_exceeded: await-approval",
        statuses=[s | {"outage": s["slug"] == "no-trauma"} for s in SMALL["statuses"]],
    )
    server.set("test", "ash", "no-trauma")
    server.set("test", "birch", "divert")
    board = people.enter(server, "viewer", "test/", **LAPTOP)
    colors = "rows => rows.map((row) => row.dataset.colour ?? null)"
    centers = board.locator(".grid :is([data-facility=ash], [data-facility=birch])")
    expect(board.locator("[data-sector=trauma] .count")).to_have_text("1 of 2 open for Trauma")
    expect(centers.locator("[data-column=ed]")).to_have_text(["Open", "Divert"])
    expect(cell(board, "ash", "service-trauma")).to_have_text("Out")
    trauma = cell(board, "birch", "service-trauma").get_by_role("img")
    expect(trauma).to_have_accessible_name("Trauma: in service")
    assert centers.evaluate_all(colors) == [None, "red"]

    board.get_by_label("Sector", exact=True).select_option("test trauma")
    expect(board.locator(".grid [data-facility]")).to_have_count(2)
    assert centers.evaluate_all(colors) == ["pink", None]


def test_the_drawer_gives_phone_and_history_and_sets_a_status_in_either_region(server, people):
    board = people.enter(server, "dispatcher", "test/?with=bucks", **LAPTOP)
    drawer = board.locator("#drawer")
    address = board.url
    visits = []
    board.on("load", visits.append)
    for facility, number in (("ash", "tel:5550101"), ("dth", "tel:2155550103")):
        row(board, facility).get_by_role("button").click()
        expect(drawer.get_by_role("link", name="Call")).to_have_attribute("href", number)
        drawer.get_by_role("button", name="Divert", exact=True).click()
        fill(board, reason="ED full")
        confirm(board)
        expect(cell(board, facility, "ed")).to_have_text("Divert")
        expect(drawer.locator(".strip rect")).to_have_count(1)
        press(board, "End Divert")
        expect(cell(board, facility, "ed")).to_have_text("Open")
        history = drawer.locator(".card", has_text="History")
        expect(history).to_contain_text(re.compile(r"Divert.*cleared.*ED full"))
        drawer.get_by_role("button", name="Close", exact=True).click()
    assert (visits, board.url) == ([], address)


def test_a_viewers_drawer_has_no_button_but_close(server, people):
    server.set("test", "ash", "divert")
    board = people.enter(server, "viewer", "test/")
    cell(board, "ash", "reason").click()
    drawer = board.locator("#drawer")
    expect(drawer).to_contain_text("In effect for")
    expect(drawer).to_contain_text("555-0101")
    expect(drawer.get_by_role("button")).to_have_accessible_name("Close")


def test_a_stroke_center_without_ct_does_not_show_as_taking_strokes(server, people):
    board = people.enter(server, "viewer", "alameda/", **LAPTOP)
    for column in ("service-stroke", "service-ct"):
        expect(cell(board, "summit", column).get_by_role("img")).to_be_visible()
    declare(server, "alameda", "summit", "ct-failure")
    expect(cell(board, "summit", "service-ct")).to_have_text("Out")
    expect(cell(board, "summit", "service-stroke")).to_have_text("Div")
    expect(cell(board, "summit", "service-trauma")).to_be_empty()


def test_the_time_left_ends_when_a_rotation_will_open_the_hospital(server, people):
    limit = "kind: time-limit, statuses: [divert], length: 3h"
    server.installation.load(f"{ROTATION}, limit: 1, turn: 40m", limit)
    for facility in ("ash", "birch"):
        server.set("test", facility, "divert")
    board = people.enter(server, "viewer", "test/", **LAPTOP)
    expect(cell(board, "ash", "ed")).to_have_text("Open: Rotation")
    expect(cell(board, "birch", "left")).to_have_text(re.compile(r" (39|40)m$"))


def test_the_time_left_is_the_eds_own_and_a_services_turn_is_marked(server, people):
    region = "central-arizona"
    declare(server, region, "st-josephs", "divert")
    for facility in ("osborn", "st-josephs", "north-mountain", "maricopa"):
        declare(server, region, facility, "trauma-divert")
    board = people.enter(server, "viewer", f"{region}/", **WALL)
    expect(cell(board, "osborn", "service-trauma")).to_have_text("Rot")
    expect(cell(board, "st-josephs", "left")).to_have_text(re.compile(r"^\d\d:\d\d (3h|2h 59m)$"))


def test_a_deadline_on_another_day_fits_its_column(server, people):
    server.installation.load("kind: time-limit, statuses: [divert], length: 47h 58m")
    server.set("test", "ash", "divert")
    board = people.enter(server, "viewer", "test/", **WALL)
    expect(cell(board, "ash", "left").locator("time")).to_be_visible()
    assert board.locator("td.column-left").evaluate_all(CLIPPED) == []


def test_the_longest_wait_sorts_first_and_is_a_problem_on_a_phone(server, people):
    for unit, facility, minutes in (("M1", "ash", 5), ("M2", "ash", 6), ("M3", "cedar", 50)):
        time = (datetime.now(UTC) - timedelta(minutes=minutes)).isoformat()
        run = {"reference": unit, "unit": unit, "facility": facility, "time": time}
        post(server, "test", "offloads/", stage="arrived", **run)
    post(server, "test", "offloads/", reference="4", unit="4", facility="dogwood", stage="en-route")
    board = people.enter(server, "viewer", "test/?sort=waiting", **LAPTOP)
    expect(board.locator(".row-name")).to_have_text(["Cedar", "Ash", "Birch", "Dogwood", "Elm"])
    for column, names in (
        ("Waiting", ["Ash", "Cedar", "Birch", "Dogwood", "Elm"]),
        ("En route", ["Dogwood", "Ash", "Birch", "Cedar", "Elm"]),
        ("Trauma", ["Ash", "Birch", "Cedar", "Dogwood", "Elm"]),
    ):
        heading = board.get_by_role("columnheader", name=column, exact=True)
        while heading.get_attribute("aria-sort") != "descending":
            heading.click()
        expect(board.locator(".row-name")).to_have_text(names)
    board.set_viewport_size(PHONE["viewport"])
    expect(board.locator("[data-key=_problems] .row-name")).to_have_text(["Cedar"])


def test_an_outage_whose_request_waits_is_explained_in_its_row_and_to_the_officer(server, people):
    declare(server, "alameda", "washington", "ed-saturation")
    declare(server, "alameda", "eden", "ct-failure")
    page = people.enter(server, "duty-officer", "alameda/desk/")
    expect(page.locator("#queue")).to_contain_text("as out, whatever you decide")
    post(server, "alameda", "facilities/eden/statuses/ct-failure/deny/", "duty-officer")
    people.enter(server, "duty-officer", "alameda/", page=page)
    expect(cell(page, "eden", "service-ct")).to_have_text("Out")
    expect(cell(page, "eden", "reason")).to_have_text("CT Failure: equipment is out")
