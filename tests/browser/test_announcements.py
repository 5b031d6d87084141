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
from tests.support.measures import MEASURES
from tests.support.screens import fill, out_of_sight, post

DETOUR = {"name": "detour.txt", "mimeType": "text/plain", "buffer": b"Use the east ramp."}


def test_an_announcement_gets_its_acknowledgments_while_the_poster_watches(server, people):
    poster = people.enter(server, "dispatcher", "test/announcements/")
    nurse = people.enter(server, "hospital", "test/facilities/cedar/console/", **PHONE)
    press(poster, "New announcement")
    fill(poster, title="Bridge closed", text=MARKUP)
    form = poster.locator("dialog")
    form.get_by_text("For these facilities").click()
    for label in (
        "Ash",
        "Cedar",
        "Needs acknowledgment",
        "Takes replies",
    ):
        form.get_by_label(label, exact=True).check()
    form.get_by_label("This is a drill").check()
    form.get_by_label("Attachment").set_input_files(DETOUR)
    expect(poster.locator("#preview")).to_contain_text("for Ash and Cedar until it is ended")
    expect_accessible(poster)
    confirm(poster)

    awaited = poster.locator(".awaiting strong")
    expect(awaited).to_have_text(["Ash", "Cedar"])
    alarm = nurse.locator("#alarms")
    expect(alarm).to_contain_text(f"DRILL: Bridge closed. {MARKUP}")
    link = alarm.get_by_role("link", name="Attachment").get_attribute("href")
    assert nurse.request.get(server.url + link).body() == DETOUR["buffer"]
    press(nurse, "Acknowledge")
    expect(awaited).to_have_text(["Ash"])
    expect(alarm).to_be_hidden()
    expect_accessible(nurse)

    nurse.locator("#announcements").get_by_role("link", name="DRILL: Bridge closed").click()
    press(nurse, "Reply")
    fill(nurse, text="Our dock is open.")
    confirm(nurse)
    for page in (nurse, poster):
        expect(page.locator(".announcement")).to_contain_text("Our dock is open.")
    expect_accessible(poster)

    press(poster, "Record acknowledgment")
    confirm(poster)
    expect(poster.locator(".announcement")).to_contain_text("All have answered.")
    press(poster, "End")
    press_in_form(poster, "End it")
    expect(nurse.locator("#running")).to_contain_text("No announcement is running.")
    press(poster, "Show answers")
    expect(poster.locator("#others")).to_contain_text("Acknowledged by 2 of 2")

    for number in range(8):
        post(server, "test", "announcements/", title=f"Notice {number}", text="Ice. " * 200)
    wall = people.enter(server, "display", "test/wall/", **WALL)
    expect(wall.locator("#announcements")).to_contain_text("of 8")
    assert out_of_sight(row(wall, "elm")) == []


def test_a_long_drill_is_acknowledged_changed_and_reported_for(server, people):
    server.installation.load(measures=MEASURES)
    asks = {"needs_acknowledgment": True, "measures": ["occupancy", "decon"]}
    words = {"title": "Surge", "text": "Count your beds. " * 60, "drill": True}
    post(server, "test", "announcements/", facilities=["cedar"], **words, **asks)
    poster = people.enter(server, "dispatcher", "test/announcements/")
    nurse = people.enter(server, "hospital", "test/facilities/cedar/console/", **PHONE)
    alarm = nurse.locator("#alarms")
    alarm.get_by_role("link", name="Read it all").click()
    alarm.get_by_role("button", name="Acknowledge").click()
    alarm.get_by_role("button", name="Report later").click()
    expect(alarm).to_be_hidden()

    press(poster, "Edit")
    fill(poster, title="Flood")
    confirm(poster)
    card = poster.locator(".announcement")
    expect(card).to_contain_text("Acknowledged by 1 of 1, 1 before the change")
    nurse.get_by_role("link", name="My ED").click()
    banner = nurse.locator("#announcements")
    expect(banner).to_contain_text("Changed at")
    press(poster, "Attach a file")
    poster.locator("dialog").get_by_label("Attachment").set_input_files(DETOUR)
    confirm(poster)
    expect(card.get_by_role("link", name="detour.txt")).to_be_visible()

    banner.get_by_role("button", name="Report").click()
    form = nurse.locator("dialog")
    expect(form).to_contain_text('For "DRILL: Flood". Enter each value')
    expect(form).to_contain_text("real board")
    fill(nurse, **{"value_census": 5, "value_ed-beds": 0})
    form.get_by_label("Decon").select_option("Ready")
    confirm(nurse)
    expect(card).to_contain_text("No value. It divides by zero (ED beds).")
    expect(card.locator(".totals")).to_contain_text("1 Ready")
