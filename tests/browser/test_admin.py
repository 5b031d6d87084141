"""A county sets itself up in the browser."""

from playwright.sync_api import expect

from tests.support.browser import PHONE, expect_accessible, press, press_in_form, row
from tests.support.installation import PASSWORD

ROSTER = """Hospitals of Vale County;;;;

Site;Lat;Lng;Phone;Status
Santé General;41,90;-71,50;555-0101;Open
Hillside;41,91;-71,40;555-0102;Open
Old Mill;41,80;-71,45;;CLOSED
Harbour View;41,50;-71,45;555-0103;Open
"""


def follow(page, name):
    page.locator("main").get_by_role("link", name=name, exact=True).first.click()


def create_account(page, username):
    page.get_by_label("User name").fill(username)
    for field in page.locator("[type=password]").all():
        field.fill(PASSWORD)
    expect_accessible(page)
    press(page, "Create my account")


def add_rule(page, kind):
    follow(page, "Add a rule")
    page.locator(".tile", has=page.get_by_text(kind, exact=True)).click()
    page.get_by_role("group", name="Statuses").first.get_by_label("Divert").check()


def draw_around_the_top_half(page):
    expect(page.locator("#plot circle")).to_have_count(3)
    page.locator("#plot").scroll_into_view_if_needed()
    box = page.locator("#plot").bounding_box()
    left, right = box["x"] + 3, box["x"] + box["width"] - 3
    top, middle = box["y"] + 3, box["y"] + box["height"] / 2
    page.mouse.move(left, top)
    page.mouse.down()
    for corner in ((right, top), (right, middle), (left, middle), (left, top)):
        page.mouse.move(*corner)
    page.mouse.up()


def test_from_an_empty_installation_to_a_nurse_who_is_refused_by_the_new_rules(empty, people):
    empty.run("migrate")
    admin = people.page(timezone_id="America/Chicago")
    admin.goto(empty.serve().url)
    admin.get_by_label("Full name").fill("Pat Lowry")
    create_account(admin, "pat")
    admin.get_by_label("Name").fill("Vale County")
    expect(admin.get_by_label("Time zone")).to_have_value("America/Chicago")
    press(admin, "Add the region")

    admin.get_by_text("None yet. Import a roster.").click()
    file = {"name": "vale.csv", "mimeType": "text/csv", "buffer": ROSTER.encode("cp1252")}
    admin.get_by_label("Roster").set_input_files(file)
    press(admin, "Preview")
    admin.locator("[name=name]").select_option("Site")
    press(admin, "Update the preview")
    expect(admin.locator("table")).to_contain_text("Old Mill is closed.")
    expect_accessible(admin)
    press(admin, "Add to the draft")

    follow(admin, "Sectors")
    follow(admin, "Add a sector")
    admin.get_by_label("Name").fill("Upland")
    draw_around_the_top_half(admin)
    expect(admin.locator("[name=members]:checked")).to_have_count(2)
    press(admin, "Save to the draft")

    follow(admin, "Rules")
    add_rule(admin, "Cap")
    admin.get_by_label("Sector").first.select_option(label="Upland")
    admin.get_by_label("How many at once").fill("1")
    admin.get_by_label("One more than that").select_option(label="Is refused")
    sentence = "At most 1 of the 2 in Upland may be on Divert. One more is refused."
    expect(admin.locator("#reading")).to_have_text(sentence)
    expect_accessible(admin)
    press(admin, "Save to the draft")
    add_rule(admin, "Cool-down")
    admin.get_by_label("Least time between episodes").fill("soon")
    press(admin, "Save to the draft")
    expect(admin.locator("form#entry")).to_contain_text('"soon" is not a length')
    admin.get_by_label("Least time between episodes").fill("45m")
    press(admin, "Save to the draft")

    follow(admin, "Check")
    press(admin, "Run the check")
    expect(admin.locator("main")).to_contain_text("With no closure, nothing leaves Upland")
    expect(admin.locator("main")).to_contain_text("With at most one closure, 2 steps leave Upland")
    expect_accessible(admin)
    follow(admin, "Review and publish")
    expect(admin.locator("main")).to_contain_text(sentence)
    press(admin, "Publish as version 2")

    follow(admin, "People")
    follow(admin, "Invite someone")
    admin.get_by_label("Name").fill("Noor Halvorsen")
    admin.get_by_label("Santé General").check()
    press(admin, "Make the invitation")
    nurse = people.page(**PHONE)
    nurse.goto(admin.locator(".secret").inner_text())
    create_account(nurse, "noor")

    press(nurse, "ED full")
    press_in_form(nurse, "Confirm Divert")
    expect(row(nurse, "sante-general")).to_contain_text("Divert")
    press(nurse, "End Divert")
    expect(nurse.locator(".headline strong")).to_have_text("Open")
    press(nurse, "ED full")
    press_in_form(nurse, "Confirm Divert")
    expect(nurse.locator("#preview .refused")).to_contain_text("needs a break of 45 minutes")


def test_what_if_shows_both_plans_side_by_side(server, people):
    for facility in ("landmark", "memorial", "fatima"):
        server.set("rhode-island", facility, "diverting")
    admin = people.enter(server, "admin", "rhode-island/")
    admin.goto(f"{server.url}/regions/rhode-island/admin/plan/rules/edit/northern-cap/")
    expect(admin.get_by_label("until the next roll call")).to_be_checked()
    admin.get_by_label("How many at once").fill("3")
    press(admin, "Save to the draft")
    follow(admin, "What if")
    press(admin, "Compare")
    expect(admin.locator("#totals tr", has_text="Forced openings").locator("td")).to_have_text(
        ["Forced openings", "2", "0", "-2"]
    )
    expect(admin.locator("main")).to_contain_text("would have asked for the same things")
    expect_accessible(admin)
