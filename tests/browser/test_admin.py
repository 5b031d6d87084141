"""A county sets itself up in the browser."""

import pytest
from playwright.sync_api import expect

from diversion.planning.sections import sections
from tests.support.browser import PHONE, expect_accessible, press, press_in_form, row
from tests.support.installation import PASSWORD
from tests.support.routes import PAGES, filled

LAPTOP = {"viewport": {"width": 1366, "height": 768}}
ROSTER = """Hospitals of Vale County;;;;

Site;Lat;Lng;Phone;Status
Santé General;41,90;-71,50;555-0101;Open
Hillside;41,91;-71,40;555-0102;Open
Old Mill;41,80;-71,45;;CLOSED
Harbor View;41,50;-71,45;555-0103;Open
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

    follow(admin, "Policy")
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
    expect(admin.locator(".entry a")).to_have_text(
        ["Cap in Upland: 1 at once", "Cool-down after Divert: 45 minutes"]
    )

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
    press(admin, "Create the invitation")
    nurse = people.page(**PHONE)
    nurse.goto(admin.locator(".secret").inner_text())
    create_account(nurse, "noor")

    press(nurse, "ED full")
    press_in_form(nurse, "Confirm Divert")
    expect(row(nurse, "sante-general")).to_contain_text("Divert")
    press(nurse, "End Divert")
    expect(nurse.locator(".headline strong")).to_have_text("Open")
    expect(nurse.locator(".choice[data-barred]")).to_contain_text("Cool-down until")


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
    expect(admin.locator("main")).to_contain_text("would have made the same requests")
    expect_accessible(admin)


def open_admin(server, people, path, **options):
    page = people.enter(server, "admin", "test/", **options)
    page.goto(f"{server.url}/regions/test/admin/{path}")
    return page


@pytest.mark.parametrize("screen", [PHONE, LAPTOP], ids=["phone", "laptop"])
def test_every_admin_page_opens_at_the_top_with_its_heading_in_view(server, people, screen):
    server.call("POST", "test", "alerts/groups/", "admin", json={"name": "North"})
    page = open_admin(server, people, "", **screen)
    addresses = [filled(route) for route in PAGES if "/admin/" in route]
    addresses += [f"/regions/test/admin/plan/{key}/" for key in sections()]
    for address in addresses:
        assert page.goto(server.url + address).ok, address
        assert page.evaluate("scrollY") == 0, address
        expect(page.locator("main h1")).to_be_in_viewport(ratio=1)


def test_a_form_that_comes_back_leads_to_its_first_error(server, people):
    page = open_admin(server, people, "plan/rules/new/?kind=time-limit", **PHONE)
    page.get_by_role("group", name="Statuses").first.get_by_label("Divert").check()
    page.locator("[name=length]").fill("2h")
    page.locator("[name=warning]").fill("soon")
    press(page, "Save to the draft")
    error = page.locator(".control > .urgent")
    expect(error).to_contain_text('"soon" is not a length')
    expect(page.locator("[name=warning]")).to_be_focused()
    expect(error).to_be_in_viewport(ratio=1)
    assert error.bounding_box()["y"] < page.locator(".editor-foot").bounding_box()["y"]


def pasted(page):
    """Read the clipboard as a person would, by pasting it into a field."""
    reader = page.context.new_page()
    reader.set_content("<textarea></textarea>")
    reader.locator("textarea").press("ControlOrMeta+v")
    text = reader.locator("textarea").input_value()
    reader.close()
    return text


@pytest.mark.parametrize("has_clipboard_api", [True, False])
def test_a_token_can_be_copied_even_over_plain_http(server, people, has_clipboard_api):
    page = people.page()
    if not has_clipboard_api:
        # Browsers trust loopback, so this takes away what any other plain HTTP address lacks.
        page.add_init_script("delete Navigator.prototype.clipboard")
    open_admin(server, people, "tokens/", page=page)
    page.get_by_label("Used by").fill("CAD")
    press(page, "Create a token")
    press(page, "Copy the token")
    expect(page.get_by_role("button", name="Copied")).to_be_focused()
    assert pasted(page) == page.locator(".secret").inner_text()


def test_a_pasted_list_is_corrected_then_invited_once_and_its_links_handed_out(server, people):
    page = open_admin(server, people, "people/", **PHONE)
    follow(page, "Invite a list")
    typed = "Name\tHospital\nPat Lowry\tCeder\nSam Ortiz\tAsh"
    page.get_by_label("People, one to a line").fill(typed)
    press(page, "Preview")
    expect(page.locator("[data-problem]")).to_contain_text("Line 2")
    expect(page.get_by_label("People, one to a line")).to_have_value(typed)
    expect_accessible(page)
    page.get_by_label("People, one to a line").fill(typed.replace("Ceder", "Cedar"))
    press(page, "Preview again")
    press(page, "Create 2 invitations")
    expect(page.locator(".secret")).to_have_count(2)
    pat, sam = page.locator(".secret").all_inner_texts()
    expect_accessible(page)

    press(page, "Copy all")
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    assert pasted(page) == f"Pat Lowry: {pat}\nSam Ortiz: {sam}"
    with page.expect_download() as download:
        follow(page, "Download CSV")
    assert sam in download.value.path().read_text()
    page.reload()
    expect(page.locator(".secret")).to_have_text([pat, sam])
    assert server.installation.query("SELECT count(*) FROM regions_invitation") == [(2,)]
