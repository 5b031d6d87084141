from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from tests.support.browser import MARKUP, PHONE, press, press_in_form, row
from tests.support.plans import SMALL
from tests.support.processes import eventually


def test_a_third_northern_diversion_turns_the_dispatchers_board_all_accepting(server, people):
    for facility in ("landmark", "memorial"):
        server.set("rhode-island", facility, "diverting")
    board = people.enter(server, "dispatcher", "rhode-island/")
    expect(row(board, "landmark")).to_contain_text("Diverting")
    board.evaluate("window.neverReloaded = true")

    nurse = people.enter(server, "hospital", "rhode-island/facilities/fatima/console/", **PHONE)
    press(nurse, "Diverting")
    expect(nurse.locator("#preview")).to_contain_text("reopens Landmark and Memorial")
    press_in_form(nurse, "ED full")
    nurse.get_by_label("Authorised by").fill("R. Quill")
    press_in_form(nurse, "Confirm Diverting")

    expect(nurse.locator("#outcome")).to_contain_text("This makes Northern All-Accepting")
    northern = board.locator("[data-sector=northern]")
    expect(northern).to_contain_text("All-Accepting")
    expect(northern).to_contain_text("6 of 6 open")
    expect(row(board, "landmark")).to_contain_text("not acknowledged. Call 401-555-0101")
    assert board.evaluate("window.neverReloaded")


def test_a_nurse_sets_renews_and_clears_and_what_she_types_stays_text(server, people):
    nurse = people.enter(server, "hospital", "bucks/facilities/dth/console/", **PHONE)
    press(nurse, "Divert Busier")
    nurse.get_by_role("textbox", name="Reason").fill(MARKUP)
    press_in_form(nurse, "Confirm Divert")
    expect(nurse.locator(".headline strong")).to_have_text("Divert")
    expect(row(nurse, "dth")).to_contain_text(MARKUP)
    press(nurse, "Renew")
    expect(nurse.locator("#outcome")).to_contain_text("Doylestown stays on Divert until")
    press(nurse, "End Divert")
    expect(nurse.locator(".headline strong")).to_have_text("Open")


def test_a_refusal_marks_all_that_is_missing_and_a_live_update_wipes_nothing(server, people):
    nurse = people.enter(server, "hospital", "central-arizona/facilities/del-webb/console/")
    press(nurse, "Code Purple")
    nurse.get_by_role("textbox", name="Reason").fill("Half typed")
    press_in_form(nurse, "Confirm Code Purple")
    expect(nurse.locator("[aria-invalid=true]")).to_have_count(2)

    server.set("central-arizona", "boswell", "divert")
    expect(row(nurse, "boswell")).to_contain_text("Divert")
    expect(nurse.get_by_role("textbox", name="Reason")).to_have_value("Half typed")
    nurse.get_by_label("Authorised by").fill("R. Quill")
    nurse.get_by_label("saturation plan is active").check()
    press_in_form(nurse, "Confirm Code Purple")
    expect(nurse.locator(".headline strong")).to_have_text("Code Purple")


def test_a_hospital_is_told_when_it_must_open_and_acknowledges_being_opened(server, people):
    nurse = people.enter(
        server, "hospital", "central-arizona/facilities/del-webb/console/", **PHONE
    )
    board = people.enter(server, "viewer", "central-arizona/")
    for facility in ("boswell", "del-webb", "arrowhead"):
        server.set("central-arizona", facility, "divert")
    expect(nurse.locator(".headline")).to_contain_text("You must open at")
    expect(board.locator("[data-sector=northwest]")).to_contain_text("Del Webb opens next")

    server.set("central-arizona", "thunderbird", "divert")
    expect(row(board, "del-webb")).to_contain_text("not acknowledged")
    press(nurse, "Acknowledge")
    expect(row(board, "del-webb")).not_to_contain_text("not acknowledged")
    expect(row(board, "del-webb")).to_contain_text("Rotation")


def test_a_dispatcher_acts_for_a_hospital_that_phones_and_the_log_has_both_names(server, people):
    dispatcher = people.enter(server, "dispatcher", "bucks/")
    dispatcher.get_by_role("link", name="Grand View").click()
    dispatcher.get_by_role("link", name="Change its status").click()
    press(dispatcher, "Breakdown")
    dispatcher.get_by_label("Who at the hospital asked").fill("Dana")
    press_in_form(dispatcher, "Confirm CT Unavailable")
    expect(dispatcher.locator("#outcome")).to_contain_text("Accepted")
    dispatcher.get_by_text("More", exact=True).click()
    dispatcher.get_by_role("link", name="Log", exact=True).click()
    expect(dispatcher.locator("main")).to_contain_text("Sam Dispatcher, for Dana at Grand View")


def test_a_request_whose_answer_was_lost_says_so_and_is_safe_to_repeat(server, people):
    nurse = people.enter(server, "hospital", "test/facilities/cedar/console/")
    nurse.route("**/statuses/", lambda route: (route.fetch(), route.abort()), times=1)
    press(nurse, "Divert")
    press_in_form(nurse, "Confirm Divert")
    expect(nurse.locator("#preview")).to_contain_text("may not have gone through")
    press_in_form(nurse, "Confirm Divert")
    expect(nurse.locator("#outcome")).to_contain_text("Cedar goes on Divert")
    assert [event["kind"] for event in server.events("test")[1:]] == ["declared"]


def test_a_lapsed_closure_is_not_shown_as_open_until_the_hospital_confirms(server, people):
    server.installation.load("kind: time-limit, statuses: [closed], length: 2s")
    nurse = people.enter(server, "hospital", "test/facilities/cedar/console/")
    server.set("test", "cedar", "closed")
    expect(row(nurse, "cedar")).to_contain_text("Closure lapsed, not confirmed")
    expect(nurse.locator("[data-sector=north]")).to_contain_text("3 of 4 open")
    press(nurse, "We are open")
    expect(nurse.locator("[data-sector=north]")).to_contain_text("4 of 4 open")


def test_an_outage_is_planned_on_the_regions_clock_whatever_the_browsers_zone(server, people):
    nurse = people.enter(
        server, "hospital", "test/facilities/cedar/console/", timezone_id="Asia/Tokyo"
    )
    press(nurse, "Plan No CT ahead")
    nurse.get_by_label("Start").fill("2090-01-05T06:30")
    press_in_form(nurse, "Plan it")
    expect(row(nurse, "cedar")).to_contain_text("No CT planned for 5 Jan 2090 06:30")


def test_a_plain_diversion_takes_three_taps_and_shows_what_is_due(server, people):
    server.set("rhode-island", "fatima", "diverting", authorized_by="T. Varga")
    server.clear("rhode-island", "fatima", "diverting")
    nurse = people.enter(server, "hospital", "rhode-island/facilities/fatima/console/", **PHONE)
    colleague = people.enter(server, "hospital", "rhode-island/facilities/fatima/console/")
    expect(nurse.locator("#due")).to_contain_text("Situation report")
    press(nurse, "ED full")
    press_in_form(nurse, "T. Varga")
    press_in_form(nurse, "Confirm Diverting")
    expect(colleague.locator(".headline strong")).to_have_text("Diverting")
    expect(colleague.locator("#due")).to_contain_text("Update on Diverting")


def test_the_alarm_reaches_a_nurse_on_any_live_page(server, people):
    nurse = people.enter(server, "hospital", "rhode-island/map/")
    for facility in ("fatima", "landmark", "memorial"):
        server.set("rhode-island", facility, "diverting")
    expect(nurse.locator("#own-alarms")).to_contain_text("Fatima must answer")
    nurse.get_by_role("link", name="Answer").click()
    press(nurse, "Acknowledge")
    expect(nurse.locator("#alarms")).to_be_empty()


def test_a_planned_outage_shows_as_waiting_until_the_nurse_ends_her_closure(server, people):
    works = {"slug": "works", "name": "Works", "line": "ed", "colour": "grey", "turns_away": "all"}
    server.installation.load(statuses=[*SMALL["statuses"], works])
    server.set("test", "cedar", "closed")
    nurse = people.enter(server, "hospital", "test/facilities/cedar/console/", **PHONE)

    def plan_for_the_next_second():
        body = {"status": "works", "start": (datetime.now(UTC) + timedelta(seconds=1)).isoformat()}
        return server.call(
            "POST", "test", "facilities/cedar/planned-outages/", json=body
        ).is_success

    eventually(plan_for_the_next_second, "a start that is still ahead")
    expect(nurse.locator("#standing")).to_contain_text("It begins when you end the closure.")
    expect(row(nurse, "cedar")).to_contain_text("waiting for the closure to end")
    press(nurse, "End Closed")
    expect(nurse.locator(".headline strong")).to_have_text("Works")
