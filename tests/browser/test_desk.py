from playwright.sync_api import expect

from tests.support.browser import PHONE, confirm, press, press_in_form, row
from tests.support.screens import declare, out_of_sight


def test_requests_arrive_live_and_are_denied_or_approved_with_a_warning(server, people):
    desk = people.enter(server, "duty-officer", "alameda/desk/")
    expect(desk.locator("#queue")).to_contain_text("No request is waiting")
    for facility in ("highland", "eden", "childrens"):
        declare(server, "alameda", facility, "trauma-overload")
    expect(desk.locator("#waiting")).to_have_text("2 waiting")

    press(desk, "Approve")
    expect(desk.locator("#preview")).to_contain_text("This is an exception")
    desk.get_by_label("Open another hospital").select_option(label="Highland")
    expect(desk.locator("#preview")).not_to_contain_text("This is an exception")
    confirm(desk)
    expect(desk.locator("#waiting")).to_have_text("1 waiting")
    press(desk, "Deny")
    press_in_form(desk, "Criteria not met")
    confirm(desk)
    expect(desk.locator("#queue")).to_contain_text("No request is waiting")
    expect(row(desk, "eden")).to_contain_text("Trauma Overload")
    expect(desk.locator("#calls")).to_contain_text("Highland")


def test_blue_alert_and_reroute_are_the_duty_officers(server, people):
    declare(server, "prince-georges", "doctors", "yellow")
    desk = people.enter(server, "duty-officer", "prince-georges/desk/")
    dispatch = people.enter(server, "dispatcher", "prince-georges/desk/")
    for name, shown in (
        ("Declare Blue Alert", "Yellow Alert not in effect"),
        ("End Blue Alert", "since"),
    ):
        press(desk, name)
        confirm(desk)
        expect(row(dispatch, "doctors")).to_contain_text(shown)

    press(desk, "Set Re-Route")
    desk.get_by_role("combobox", name="Hospital").select_option("laurel")
    confirm(desk)
    expect(row(dispatch, "laurel")).to_contain_text("Re-Route")
    expect(dispatch.locator("main button")).to_have_count(0)


def test_dispatch_chooses_who_diverts_and_forces_a_hospital_open(server, people):
    for facility in ("desert", "chandler", "gilbert"):
        declare(server, "central-arizona-2003", facility, "divert")
    desk = people.enter(server, "dispatcher", "central-arizona-2003/desk/")
    expect(row(desk, "desert")).to_contain_text("Caution")
    expect(desk.locator("#powers")).to_contain_text("Ambulances waiting: 4")
    press(desk, "Let Desert divert")
    confirm(desk)
    expect(row(desk, "gilbert")).to_contain_text("Caution")

    press(desk, "Force a hospital open")
    desk.get_by_role("combobox", name="Hospital").select_option("desert")
    desk.get_by_label("Reason").fill("Bus crash")
    confirm(desk)
    expect(row(desk, "desert")).to_contain_text("Forced open")


def test_a_request_is_decided_from_a_phones_first_screen_under_its_alarm(server, people):
    for facility in ("highland", "eden", "childrens"):
        declare(server, "alameda", facility, "trauma-overload")
    desk = people.enter(server, "duty-officer", "alameda/desk/", **PHONE)
    expect(desk.locator("#alarms")).to_contain_text("Eden requests Trauma Overload")
    first = desk.locator(".request").first
    actions = first.locator(".buttons > *")
    expect(actions).to_have_text(["Approve", "Deny", "Call"])
    expect(actions.last).to_have_attribute("href", "tel:5105550108")
    assert out_of_sight(actions) == []
    box = first.bounding_box()
    assert box["y"] + box["height"] <= desk.get_by_label("Region", exact=True).bounding_box()["y"]

    first.get_by_text("What the hospital reported").click()
    expect(first.get_by_text("R. Quill")).to_be_visible()
