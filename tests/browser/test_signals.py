"""What must be told apart at a glance: statuses, presence, freshness and a closure."""

import re

from playwright.sync_api import expect

from tests.support.browser import WALL, row
from tests.support.installation import ROOT
from tests.support.plans import SMALL

OLD_CONFIRMATIONS = """
from datetime import UTC, datetime, timedelta

import time_machine

from diversion.policy.requests import Confirm
from regions.roles import Role
from tests.support.cast import Stage
from tests.support.plans import small_plan

now = datetime.now(UTC)
with time_machine.travel(now - timedelta(hours=7)) as clock:
    stage = Stage(small_plan(slug="old", roll_calls={}))
    stage.member("viewer")
    for facility, hours in (("ash", 6.5), ("birch", 3.5), ("cedar", 0.2)):
        clock.move_to(now - timedelta(hours=hours))
        stage.submit(Confirm(Role.HOSPITAL, facility))
"""
SHAPES = """(chips) => chips.map((chip) => {
  const { clipPath, borderRadius } = getComputedStyle(chip, '::before');
  return [chip.textContent, `${clipPath} ${borderRadius}`];
})"""
COLORS = """(nodes) => nodes.map((node) => {
  const { color, backgroundColor } = getComputedStyle(node);
  return `${color} on ${backgroundColor}`;
})"""


def luminance(locator):
    """Give the relative luminance of an element's opaque background, as WCAG defines it."""
    color = locator.evaluate("node => getComputedStyle(node).backgroundColor")
    channels = [int(n) / 255 for n in re.fullmatch(r"rgb\((\d+), (\d+), (\d+)\)", color).groups()]
    red, green, blue = (
        value / 12.92 if value <= 0.04045 else ((value + 0.055) / 1.055) ** 2.4
        for value in channels
    )
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def contrast(one, other):
    darker, lighter = sorted([luminance(one), luminance(other)])
    return (lighter + 0.05) / (darker + 0.05)


def test_statuses_differ_in_word_and_in_shape_even_with_one_color_and_kind(server, people):
    twin = {"slug": "surge", "name": "Surge", "colour": "red", "turns_away": "most"}
    server.installation.load(statuses=[*SMALL["statuses"], twin])
    for request in ("ash caution", "birch no-ct", "cedar divert", "dogwood closed", "elm surge"):
        server.set("test", *request.split())
    board = people.enter(server, "viewer", "test/")
    shapes = dict(board.locator("[data-sector=north] .chip").evaluate_all(SHAPES))
    assert set(shapes) == {"Open", "Caution", "No CT", "Divert", "Closed", "Surge"}
    assert len(set(shapes.values())) == len(shapes)


def test_presence_is_a_drawn_icon_with_a_name(server, people):
    people.enter(server, "hospital", "test/facilities/cedar/console/")
    board = people.enter(server, "viewer", "test/")
    drawings = set()
    for facility, name in (("cedar", "Someone there is connected"), ("ash", "Nobody there is")):
        icon = row(board, facility).get_by_role("img", name=name).locator(".presence use")
        expect(icon).to_be_visible()
        drawings.add(board.locator(icon.get_attribute("href")).inner_html())
    assert len(drawings) == 2


def test_an_old_confirmation_looks_different_from_a_fresh_one(embedded, people):
    embedded.env["PYTHONPATH"] = str(ROOT)
    embedded.run("shell", "--no-imports", "-c", OLD_CONFIRMATIONS)
    board = people.enter(embedded.serve(), "viewer", "old/")
    ages = board.locator(".grid .age")
    expect(ages).to_have_text(["6h", "3h", re.compile(r"^1\dm$"), "never", "never"])
    for scheme in ("light", "dark"):
        board.emulate_media(color_scheme=scheme)
        assert len(set(ages.evaluate_all(COLORS)[:3])) == 3
    # Color is not the only difference.
    expect(ages.first).to_have_css("font-weight", "650")
    expect(ages.first).not_to_have_css("background-color", "rgba(0, 0, 0, 0)")
    expect(ages.nth(2)).to_have_css("font-weight", "400")
    expect(ages.nth(2)).to_have_css("background-color", "rgba(0, 0, 0, 0)")


def test_a_closure_stands_out_from_the_wall_in_every_theme(server, people):
    server.set("test", "cedar", "closed")
    wall = people.page(**WALL)
    for theme in ("dark", "light", "contrast"):
        people.enter(server, "display", f"test/wall/?theme={theme}", page=wall)
        for ground in (wall.locator("body"), row(wall, "dogwood")):
            assert contrast(row(wall, "cedar"), ground) >= 7, theme
