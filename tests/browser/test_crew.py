import re
from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from tests.support.browser import PHONE, confirm, expect_accessible, press, press_in_form, row
from tests.support.screens import post

NEAR_LAUREL = {
    "geolocation": {"latitude": 39.08, "longitude": -76.88},
    "permissions": ["geolocation"],
}


def destination(page):
    return page.locator(".destination strong")


def units(board, facility, column):
    return row(board, facility).locator(f"[data-column={column}]")


def test_a_crew_goes_from_advice_to_arrival_to_transfer_while_the_board_follows(server, people):
    board = people.enter(server, "viewer", "prince-georges/")
    nurse = people.enter(server, "hospital", "prince-georges/facilities/laurel/console/")
    crew = people.enter(server, "crew", "prince-georges/crew/", **PHONE, **NEAR_LAUREL)
    crew.get_by_label("call sign").fill("medic 4")
    press(crew, "Priority 2")
    crew.get_by_label("Where you are").select_option(label="At this device's location")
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
    expect(units(board, "laurel", "en-route")).to_have_text("1")
    expect(nurse.locator("#incoming")).to_contain_text("MEDIC 4 En route, ETA")
    press(crew, "At the hospital")
    expect(units(board, "laurel", "waiting")).to_have_text("1 0m")
    expect_accessible(crew)
    press(nurse, "Care transferred")
    expect(units(board, "laurel", "waiting")).to_be_empty()
    press(crew, "Back in service")
    expect(crew.locator("#run")).to_be_empty()
    expect(crew.locator("[aria-pressed=true]")).to_have_count(0)

    board.get_by_role("link", name="Offloads").click()
    board.get_by_label("Which runs").select_option("diverting")
    expect(board.locator("#runs")).to_contain_text("It was on Yellow Alert. Reason: Priority 1")


def test_dispatch_gets_advice_and_a_long_wait_is_escalated_and_corrected(server, people):
    board = people.enter(server, "dispatcher", "prince-georges/")
    press(board, "Destination")
    board.locator("#advice").get_by_role("button", name="Trauma").click()
    board.get_by_label("Where you are").select_option(label="Near Laurel")
    press(board, "En route to Prince George's")
    board.get_by_role("textbox", name="Unit").fill("A1")
    confirm(board)
    expect(units(board, "prince-georges", "en-route")).to_have_text("1")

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
    expect(crew.locator("#run")).to_contain_text("The duty officer should take it up")
    crew.get_by_role("link", name="Correct a time").click()
    press(crew, "Correct")
    crew.locator("[name=stage]").select_option("arrived")
    press_in_form(crew, "Tapped by mistake")
    confirm(crew)
    expect(units(board, "laurel", "waiting")).to_be_empty()


def test_a_crew_is_warned_when_its_destination_turns_and_is_redirected_on_one_run(server, people):
    server.set("prince-georges", "laurel", "yellow")
    run = {"reference": "7", "unit": "A1", "facility": "laurel", "stage": "en-route"}
    server.call("POST", "prince-georges", "offloads/", json=run)
    crew = people.enter(server, "crew", "prince-georges/crew/", **PHONE)
    crew.get_by_label("call sign").fill("a 1")
    expect(crew.locator("#run")).to_contain_text("En route")
    expect(crew.locator("#run .outcome")).to_have_count(0)
    server.set("prince-georges", "laurel", "mini-disaster")
    expect(crew.locator("#run .outcome")).to_contain_text("Laurel is closed")
    expect(crew.locator("#alarms")).to_contain_text("Laurel is closed")

    press(crew, "Trauma")
    crew.get_by_label("Where you are").select_option(label="Near Laurel")
    press(crew, "En route to Prince George's")
    expect(crew.locator("#run .headline")).to_contain_text("Prince George's")
    server.set("prince-georges", "prince-georges", "trauma-bypass")
    expect(crew.locator("#run .outcome")).to_contain_text("is now on Trauma Bypass")

    press(crew, "At the hospital")
    press(crew, "Go elsewhere")
    press(crew, "Trauma")
    press(crew, "En route to Doctors")
    expect(crew.locator("#run .headline")).to_contain_text("Doctors")
    [only] = server.call("GET", "prince-georges", "offloads/").json()
    assert (only["stage"], only["arrived"], only["flag"]) == ("en-route", None, None)


def test_a_crew_gets_the_address_and_directions_and_sends_an_eta_and_an_alert(server, people):
    nurse = people.enter(server, "hospital", "rhode-island/facilities/fatima/console/")
    crew = people.enter(server, "crew", "rhode-island/crew/", **PHONE)
    crew.get_by_label("call sign").fill("Rescue 4")
    crew.get_by_label("Where you are").select_option(label="Near Fatima")

    def expect_the_way_there(card):
        expect(card).to_contain_text("200 High Service Ave")
        directions = card.get_by_role("link", name="Directions")
        expect(directions).to_have_attribute("href", re.compile(r"^https://.*=41.8553%2C-71.4592$"))
        expect(card.get_by_role("link", name="Call")).to_have_attribute("href", "tel:4015550103")

    expect_the_way_there(crew.locator("#advice"))
    press(crew, "En route to Fatima")
    expect_the_way_there(crew.locator("#run"))
    expect(nurse.locator("#incoming")).to_contain_text("RESCUE 4 En route, no ETA")
    press(crew, "10m")
    expect(crew.locator("#run")).to_contain_text("ETA 10m")
    crew.get_by_role("button", name="STEMI").dblclick(delay=100)
    expect(nurse.locator("#incoming")).to_contain_text(re.compile(r"STEMIEn route, ETA (10|9)m"))
    expect(crew.get_by_role("button", name="STEMI")).to_have_attribute("aria-pressed", "true")
    press(crew, "STEMI")
    expect(nurse.locator("#incoming")).not_to_contain_text("STEMI")


def test_an_alert_is_sent_even_while_the_eta_before_it_has_no_answer_yet(server, people):
    run = {"reference": "7", "unit": "A1", "facility": "fatima", "stage": "en-route"}
    post(server, "rhode-island", "offloads/", **run)
    crew = people.enter(server, "crew", "rhode-island/crew/", **PHONE)
    crew.get_by_label("call sign").fill("A1")
    held = []
    crew.route("**/offloads/", lambda route: held.append(route), times=1)
    crew.get_by_role("button", name="10m").dblclick()
    press(crew, "STEMI")
    expect(crew.locator("#run .alert-tag")).to_have_text("STEMI")
    expect(crew.locator("#run")).to_contain_text("no ETA")
    held[0].continue_()
    expect(crew.locator("#run")).to_contain_text(re.compile(r"ETA (10|9)m"))
    expect(crew.locator("#run .alert-tag")).to_have_text("STEMI")


def test_distances_are_in_miles_unless_the_region_chooses_kilometers(server, people):
    # A tenth of a degree of latitude is 11.1 km, or 6.9 miles.
    facilities = [{"slug": "ash", "name": "Ash", "latitude": 41.1, "longitude": -71}]
    server.installation.load(facilities=facilities, sectors=[])
    scene = {"latitude": 41, "longitude": -71}
    post(server, "test", "incidents/", title="Fire", location=scene, facilities=["ash"])
    command = people.enter(server, "dispatcher", "test/incidents/")
    crew = people.enter(server, "crew", "test/crew/", **PHONE)
    crew.get_by_label("Where you are").select_option(label="Enter coordinates")
    crew.locator("[name=position]").fill("41, -71")
    crew.keyboard.press("Tab")
    expect(crew.locator(".destination")).to_contain_text("6.9 mi in a straight line")
    expect(row(command, "ash").locator(".offer-distance")).to_have_text("6.9 mi")

    server.installation.load(facilities=facilities, sectors=[], distance_unit="kilometers")
    expect(crew.locator(".destination")).to_contain_text("11.1 km in a straight line")
    expect(row(command, "ash").locator(".offer-distance")).to_have_text("11.1 km")
    press(command, "New incident")
    expect(command.get_by_role("button", name="Within 5 km")).to_be_visible()
