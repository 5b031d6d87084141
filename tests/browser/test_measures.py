"""Measures and comments, from the admin's editor to the nurse's forms and the dispatcher's grid."""

from playwright.sync_api import expect

from tests.support.browser import (
    MARKUP,
    PHONE,
    WALL,
    confirm,
    expect_accessible,
    press,
    press_in_form,
    row,
)
from tests.support.measures import MEASURES, NEDOCS_179
from tests.support.screens import fill, post

CONSOLE = "test/facilities/cedar/console/"
EDITOR = "test/admin/plan/measures/"


def follow(page, name):
    page.locator("main").get_by_role("link", name=name, exact=True).first.click()


def save(admin):
    press(admin, "Save to the draft")
    expect(admin.get_by_role("heading", name="Measures", exact=True)).to_be_visible()


def publish(admin):
    follow(admin, "Review and publish")
    with admin.expect_navigation():
        press(admin, "Publish as version")


def add_formula(admin):
    follow(admin, "Add a measure")
    admin.get_by_label("Name").fill("Load")
    expect(admin.locator("[name=formula]")).to_be_hidden()
    admin.get_by_label("Kind of value").select_option("formula")
    admin.locator("[name=formula]").fill("100 *")
    press(admin, "ed-census")
    press(admin, "Add a row")
    bands = [("Normal", "green", ""), ("Typo", "pink", "1"), ("Over", "red", "1000")]
    for number, (name, color, start) in enumerate(bands):
        admin.locator(f"[name='bands.{number}.name']").fill(name)
        admin.locator(f"[name='bands.{number}.colour']").select_option(color)
        admin.locator(f"[name='bands.{number}.at_least']").fill(start)
    admin.get_by_role("button", name="Delete this row").nth(1).click()
    expect(admin.locator("#reading")).to_have_text(
        "Calculated as 100 * ed-census. Bands: Normal (green), Over (red) from 1000."
    )
    expect_accessible(admin)
    save(admin)


def fill_nedocs(nurse, **answers):
    fill(nurse, **{f"value_nedocs_{key}": answer for key, answer in answers.items()})


def grid_value(board, name):
    return row(board, "cedar").locator(f".measure[title^='{name}:']")


def test_new_measures_color_the_grid_and_go_stale_and_an_announcement_is_acknowledged(
    server, people
):
    board = people.enter(server, "dispatcher", "test/", **WALL)
    nurse = people.enter(server, "hospital", CONSOLE, **PHONE)
    for page in (board, nurse):
        page.evaluate("window.neverReloaded = true")

    admin = people.enter(server, "admin", EDITOR)
    follow(admin, "Add NEDOCS")
    save(admin)
    follow(admin, "Add a measure")
    admin.get_by_label("Name").fill("ED census")
    save(admin)
    add_formula(admin)
    publish(admin)

    press(nurse, "Report measures")
    nurse.get_by_label("ED census").fill("35")
    fill_nedocs(nurse, **NEDOCS_179)
    expect(nurse.locator("#preview")).to_contain_text("NEDOCS 179 (Severely overcrowded)")
    expect_accessible(nurse)
    confirm(nurse)
    score = grid_value(board, "NEDOCS")
    expect(score).to_contain_text("179")
    expect(score.locator(".chip")).to_have_attribute("data-colour", "red")
    expect(grid_value(board, "Load").locator(".chip")).to_have_attribute("data-colour", "red")

    # The limit is shortened only now, so that a slow machine cannot miss the color.
    admin.goto(f"{server.url}/regions/{EDITOR}edit/nedocs/")
    admin.get_by_label("Stale after").fill("2s")
    save(admin)
    publish(admin)
    nurse.locator("#alarms").get_by_role("button", name="Report again").click()
    expect(nurse.get_by_label("Beds in the hospital")).to_have_value("350")
    expect(nurse.get_by_label("Patients in the ED")).to_have_value("")
    fill_nedocs(nurse, patients=35, admits=0, ventilated=0)
    fill_nedocs(nurse, longest_admit_hours=0, door_to_bed_hours=0.5)
    confirm(nurse)
    expect(score).to_have_text("69 Stale")
    expect(score.locator(".chip")).to_have_count(0)
    expect(nurse.locator("#measures [data-measure=nedocs]")).to_contain_text("69 Stale")
    nurse.locator("#alarms").get_by_role("button", name="Acknowledge").click()
    expect(nurse.locator("#due")).to_contain_text("Stale: NEDOCS")

    admin.goto(f"{server.url}/regions/test/announcements/")
    press(admin, "New announcement")
    fill(admin, title="Surge plan in effect")
    admin.get_by_label("Needs acknowledgment", exact=True).check()
    confirm(admin)
    expect(board.locator("#announcements")).to_contain_text("Surge plan in effect")
    awaited = admin.locator(".awaiting strong")
    expect(awaited).to_contain_text(["Ash", "Birch", "Cedar", "Dogwood", "Elm"])
    alarm = nurse.locator("#alarms [data-level]", has_text="Surge plan in effect")
    alarm.get_by_role("button", name="Acknowledge").click()
    expect(awaited).to_have_text(["Ash", "Birch", "Dogwood", "Elm"])
    for facility in ("ash", "birch", "dogwood", "elm"):
        post(server, "test", f"announcements/1/acknowledgments/{facility}/")
    expect(admin.locator(".announcement")).to_contain_text("All have answered.")

    for page in (board, nurse):
        assert page.evaluate("window.neverReloaded")


def test_the_forms_keep_what_is_typed_and_the_pages_show_what_is_reported(server, people):
    server.installation.load(measures=MEASURES)
    earlier = {"nedocs": NEDOCS_179, "ed-beds": 20, "decon": "Down", "on-call": MARKUP}
    post(server, "test", "facilities/cedar/measures/", values=earlier)
    table = people.enter(server, "viewer", "test/measures/")
    history = people.enter(server, "viewer", "test/measures/?facility=cedar&measure=census")
    nurse = people.enter(server, "hospital", CONSOLE, **PHONE)

    press(nurse, "Report measures")
    press_in_form(nurse, "Report")
    expect(nurse.locator("#preview")).to_contain_text("Enter at least one value")
    fill(nurse, value_census=900)
    fill_nedocs(nurse, **NEDOCS_179 | {"ed_beds": 0})
    press_in_form(nurse, "Report")
    expect(nurse.locator("[aria-invalid=true]")).to_have_attribute("name", "value_nedocs_ed_beds")
    fill_nedocs(nurse, **dict.fromkeys(NEDOCS_179, "") | {"ed_beds": 35, "inpatient_beds": 350})
    press_in_form(nurse, "Report")
    confirmation = nurse.get_by_label("These values are right")
    expect(confirmation).to_be_in_viewport()
    confirmation.check()
    fill(nurse, value_census="1,000")
    press_in_form(nurse, "Report")
    expect(nurse.locator("#preview")).to_contain_text("1,000 is higher than is plausible")
    fill(nurse, **{"value_ed-beds": 0})
    nurse.get_by_role("button", name="Withdraw").filter(has_text="Decon").click()
    press_in_form(nurse, "Report")
    confirmation.check()
    confirm(nurse)

    cells = row(table, "cedar").locator(".measure")
    expect(cells.first).to_have_text("1,000")
    expect(row(table, "cedar")).to_contain_text(MARKUP)
    expect(cells.nth(1)).to_have_text("0")
    expect(cells.nth(2)).to_contain_text("It divides by zero")
    expect(cells.nth(3)).to_contain_text("179")
    expect(cells.nth(4)).to_have_text("Not reported")
    expect(history.get_by_role("img", name="ED census: lowest 1,000")).to_be_visible()
    expect(history.locator(".report-table")).to_contain_text("Sam Hospital")
    expect_accessible(table)
    expect_accessible(history)

    press(nurse, "Add a comment")
    fill(nurse, text=MARKUP)
    nurse.get_by_label("Ends").select_option(label="In 2 hours")
    confirm(nurse)
    expect(nurse.locator("#comment .comment-text")).to_have_text(MARKUP)
    expect(nurse.locator("#comment .comment-age")).to_contain_text("until")
    press(nurse, "Remove comment")
    expect(nurse.locator("#comment .comment")).to_have_count(0)
    nurse.get_by_role("button", name="Undo").click()
    expect(nurse.locator("#comment .comment-age")).to_contain_text("until")
