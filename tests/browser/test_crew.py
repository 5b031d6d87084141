from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from tests.support.browser import PHONE, confirm, expect_accessible, press, press_in_form, row

NEAR_LAUREL = {
    "geolocation": {"latitude": 39.08, "longitude": -76.88},
    "permissions": ["geolocation"],
}


def destination(page):
    return page.locator(".destination strong")


def test_a_crew_goes_from_advice_to_arrival_to_transfer_while_the_board_follows(server, people):
    board = people.enter(server, "viewer", "prince-georges/")
    nurse = people.enter(server, "hospital", "prince-georges/facilities/laurel/console/")
    crew = people.enter(server, "crew", "prince-georges/crew/", **PHONE, **NEAR_LAUREL)
    crew.get_by_label("call sign").fill("medic 4")
    press(crew, "Priority 2")
    crew.get_by_label("Where you are").select_option(label="At this device's position")
    expect(destination(crew)).to_have_text("Laurel")
    server.set("prince-georges", "laurel", "yellow")
    expect(destination(crew)).to_have_text("Doctors")
    expect(crew.locator("#advice")).to_contain_text("Laurel: It is on Yellow Alert. (Clause 2)")
    expect(crew.locator("#advice")).to_contain_text("mi in a straight line, estimated")
    expect(crew.locator("#advice")).to_contain_text("Medical direction decides")

    press(crew, "Priority 1")
    expect(crew.locator("#advice")).to_contain_text("Tell the ED staff exactly why")
    expect_accessible(crew)
    press(crew, "En route to Laurel")
    press_in_form(crew, "Priority 1")
    confirm(crew)
    expect(row(board, "laurel")).to_contain_text("1 on the way")
    expect(nurse.locator("#incoming")).to_contain_text("MEDIC 4, on the way")
    press(crew, "At the hospital")
    expect(row(board, "laurel")).to_contain_text("1 waiting, longest 0 min")
    expect_accessible(crew)
    press(nurse, "Care transferred")
    expect(row(board, "laurel").locator(".ambulances")).to_have_count(0)
    press(crew, "Back in service")
    expect(crew.locator("#run")).to_be_empty()
    expect(crew.locator("[aria-pressed=true]")).to_have_count(0)

    board.get_by_text("More", exact=True).click()
    board.get_by_role("link", name="Offloads").click()
    board.get_by_label("Which runs").select_option("diverting")
    expect(board.locator("#runs")).to_contain_text("It was on Yellow Alert. Reason: Priority 1")


def test_dispatch_gets_advice_and_a_long_wait_is_escalated_and_corrected(server, people):
    board = people.enter(server, "dispatcher", "prince-georges/")
    board.get_by_text("Where should a patient go?").click()
    press(board, "Trauma")
    board.get_by_label("Where you are").select_option(label="Near Laurel")
    press(board, "En route to Prince George's")
    board.get_by_role("textbox", name="Unit").fill("A1")
    confirm(board)
    expect(row(board, "prince-georges")).to_contain_text("1 on the way")

    arrived = (datetime.now(UTC) - timedelta(minutes=35)).isoformat()
    run = {
        "reference": "7",
        "unit": "A2",
        "facility": "laurel",
        "stage": "arrived",
        "time": arrived,
    }
    server.call("POST", "prince-georges", "offloads/", json=run)
    expect(board.locator("#regions")).to_contain_text(
        "An ambulance has waited 30 minutes at Laurel"
    )
    crew = people.enter(server, "crew", "prince-georges/crew/", **PHONE)
    crew.get_by_label("call sign").fill("A2")
    expect(crew.locator("#run")).to_contain_text("The duty officer is to take it up")
    crew.get_by_role("link", name="Correct a time").click()
    press(crew, "Correct")
    crew.locator("[name=stage]").select_option("arrived")
    press_in_form(crew, "Tapped by mistake")
    confirm(crew)
    expect(row(board, "laurel").locator(".ambulances")).to_have_count(0)


def test_a_crew_is_warned_when_its_destination_turns_and_is_redirected_on_one_run(server, people):
    server.set("prince-georges", "laurel", "yellow")
    run = {"reference": "7", "unit": "A1", "facility": "laurel", "stage": "en-route"}
    server.call("POST", "prince-georges", "offloads/", json=run)
    crew = people.enter(server, "crew", "prince-georges/crew/", **PHONE)
    crew.get_by_label("call sign").fill("a 1")
    expect(crew.locator("#run")).to_contain_text("on the way")
    expect(crew.locator("#run .banner")).to_have_count(0)
    server.set("prince-georges", "laurel", "mini-disaster")
    expect(crew.locator("#run .banner")).to_contain_text("Laurel is closed")

    press(crew, "Trauma")
    crew.get_by_label("Where you are").select_option(label="Near Laurel")
    press(crew, "En route to Prince George's")
    expect(crew.locator("#run .headline")).to_contain_text("Prince George's")
    server.set("prince-georges", "prince-georges", "trauma-bypass")
    expect(crew.locator("#run .banner")).to_contain_text("is now on Trauma Bypass")

    press(crew, "At the hospital")
    press(crew, "Go elsewhere")
    press(crew, "Trauma")
    press(crew, "En route to Doctors")
    expect(crew.locator("#run .headline")).to_contain_text("Doctors")
    [only] = server.call("GET", "prince-georges", "offloads/").json()
    assert (only["stage"], only["arrived"], only["flag"]) == ("en-route", None, None)
