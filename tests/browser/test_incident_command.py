"""The table of an open incident, at incident command and on the wall."""

import pytest
from playwright.sync_api import expect

from tests.support.browser import PHONE, WALL, press, row
from tests.support.plans import named_plan
from tests.support.screens import CLIPPED, LAPTOP, declare, out_of_sight, post

SCENE = {"latitude": 41.86, "longitude": -71.46}
NEAREST_FIRST = ["Fatima", "Rhode Island Hospital", "Kent"]
FIGURES = """(rows) => rows.map((row) => [
  ...row.querySelectorAll('th, .offer-level, .offer-distance, .room'),
].map((node) => node.textContent))"""


@pytest.fixture
def incident(server):
    room = {"kent": 3, "fatima": 1, "rih": 4}
    post(
        server, "rhode-island", "incidents/", title="Bus crash", location=SCENE, facilities=[*room]
    )
    for facility, count in room.items():
        answer = {"immediate": count, "delayed": 5, "minor": 10}
        post(server, "rhode-island", f"incidents/1/answers/{facility}/", **answer)
    return server


def expect_order(page, names):
    expect(page.locator(".offers tbody th")).to_have_text(names)


def test_the_table_is_full_width_gives_trauma_levels_and_sorts_two_ways(incident, people):
    command = people.enter(incident, "dispatcher", "rhode-island/incidents/", **WALL)
    assert command.locator(".offers").bounding_box()["width"] > 0.95 * WALL["viewport"]["width"]
    expect_order(command, NEAREST_FIRST)
    expect(command.locator("td.offer-level")).to_have_text(["", "Level I", ""])
    expect(command.locator("td.offer-distance")).to_have_text(["0.3 mi", "4.2 mi", "10.7 mi"])
    press(command, "Most room first")
    expect_order(command, ["Rhode Island Hospital", "Kent", "Fatima"])
    press(command, "Nearest first")
    expect_order(command, NEAREST_FIRST)


def test_an_excess_is_named_in_the_totals_and_stays_in_its_column_on_a_phone(incident, people):
    post(incident, "rhode-island", "incidents/1/sent/kent/", immediate=15, delayed=16)
    command = people.enter(incident, "dispatcher", "rhode-island/incidents/", **PHONE)
    expect(row(command, "kent")).to_contain_text("12 over")
    immediate = command.locator(".tally[data-kind=immediate]")
    expect(immediate.locator("strong")).to_have_text("5")
    expect(immediate.locator("small")).to_have_text("8 offered, 15 sent (12 beyond offers)")
    expect(command.locator(".tally[data-kind=minor] small")).to_have_text("30 offered, 0 sent")
    assert command.locator(".tally").evaluate_all(CLIPPED) == []
    cells = row(command, "kent").locator(".offer-room")
    assert cells.evaluate_all(CLIPPED) == []


@pytest.mark.parametrize("size", [PHONE, LAPTOP], ids=["phone", "laptop"])
def test_steppers_send_patients_with_a_unit_and_no_row_moves_meanwhile(incident, people, size):
    command = people.enter(incident, "dispatcher", "rhode-island/incidents/", **size)
    press(command, "Most room first")
    for change in (
        "more: Immediate",
        "more: Delayed",
        "more: Minor",
        "more: Minor",
        "fewer: Minor",
    ):
        press(command, f"One {change} to Kent")
    command.get_by_label("Unit to Kent").fill("Rescue 4")
    room = {"immediate": 9, "delayed": 5, "minor": 10}
    post(incident, "rhode-island", "incidents/1/answers/fatima/", **room)
    expect(row(command, "fatima")).to_contain_text("sent 0, max 9")
    expect_order(command, ["Rhode Island Hospital", "Kent", "Fatima"])
    expect(command.get_by_label("Unit to Kent")).to_be_focused()

    command.get_by_role("button", name="Send 3").dblclick()
    transports = command.locator(".incident .entries li")
    expect(transports).to_contain_text(["Rescue 4 to Kent: 1 immediate, 1 delayed, 1 minor"])
    expect(transports).to_contain_text("Not acknowledged")
    expect_order(command, ["Fatima", "Rhode Island Hospital", "Kent"])
    expect(row(command, "kent").locator(".room strong")).to_have_text(["2", "4", "9"])
    transports.get_by_role("button", name="Undo").click()
    expect(row(command, "kent").locator(".room strong")).to_have_text(["3", "5", "10"])


def test_the_wall_shows_the_same_table_of_36_hospitals_with_nothing_cut_off(server, people):
    region = "central-arizona"
    everyone = list(named_plan(region).departments)
    scene = {"latitude": 33.45, "longitude": -112.07}
    post(server, region, "incidents/", title="Bus crash", location=scene, facilities=everyone)
    post(server, region, "incidents/1/answers/maricopa/", immediate=1, delayed=2, minor=3)
    post(server, region, "incidents/1/sent/maricopa/", immediate=2)
    declare(server, region, "osborn", "trauma-divert")
    command = people.enter(server, "dispatcher", f"{region}/incidents/")
    wall = people.enter(server, "display", f"{region}/wall/", **WALL)
    rows = wall.locator(".offers tbody tr")
    expect(rows).to_have_count(36)
    expect(wall.locator("[data-offer=maricopa]")).to_contain_text("1 over")
    expect(wall.locator("[data-offer=osborn] .level")).to_have_text("Level I: out")
    assert rows.evaluate_all(FIGURES) == command.locator(".offers tbody tr").evaluate_all(FIGURES)
    assert out_of_sight(wall.locator(".offers :is(th, td), .tally, .cell-name")) == []
    size = rows.first.locator("th").evaluate("node => parseFloat(getComputedStyle(node).fontSize)")
    assert size >= 16
