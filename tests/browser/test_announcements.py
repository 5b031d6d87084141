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
from tests.support.screens import fill, out_of_sight, post

DETOUR = {"name": "detour.txt", "mimeType": "text/plain", "buffer": b"Use the east ramp."}


def test_an_announcement_gets_its_acknowledgments_while_the_poster_watches(server, people):
    poster = people.enter(server, "dispatcher", "test/announcements/")
    nurse = people.enter(server, "hospital", "test/facilities/cedar/console/", **PHONE)
    press(poster, "New announcement")
    fill(poster, title="Bridge closed", text=MARKUP)
    form = poster.locator("dialog")
    form.get_by_text("For these facilities").click()
    for label in ("Ash", "Cedar", "Needs acknowledgment", "Takes replies", "This is a drill"):
        form.get_by_label(label, exact=True).check()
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
