import re
from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from tests.support.browser import MARKUP, PHONE, WALL, confirm, press, press_in_form, row
from tests.support.plans import CAP, SMALL
from tests.support.processes import eventually

CONSOLE = "test/facilities/cedar/console/"


def choice(page, status):
    return page.locator(f"[data-choice={status}] .choice-button")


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
    nurse.get_by_label("Authorized by").fill("R. Quill")
    press_in_form(nurse, "Confirm Diverting")

    expect(nurse.locator("#outcome")).to_contain_text("This makes Northern All-Accepting")
    northern = board.locator("[data-sector=northern]")
    expect(northern).to_contain_text("All-Accepting")
    expect(northern).to_contain_text("6 of 6 open")
    expect(row(board, "landmark")).to_contain_text("not acknowledged")
    expect(board.locator("#calls a[href='tel:4015550101']")).to_be_visible()
    assert board.evaluate("window.neverReloaded")


def test_a_nurse_sets_renews_and_clears_and_what_she_types_stays_text(server, people):
    nurse = people.enter(server, "hospital", "bucks/facilities/dth/console/", **PHONE)
    choice(nurse, "divert").click()
    nurse.get_by_role("textbox", name="Reason").fill(MARKUP)
    press_in_form(nurse, "Confirm Divert")
    expect(nurse.locator(".headline strong")).to_have_text("Divert")
    expect(row(nurse, "dth")).to_contain_text(MARKUP)
    press(nurse, "Renew")
    expect(nurse.locator("#outcome")).to_contain_text("Doylestown stays on Divert until")
    press(nurse, "End Divert")
    expect(nurse.locator(".headline strong")).to_have_text("Open")


def test_blanks_are_marked_and_not_sent_and_a_live_update_wipes_nothing(server, people):
    nurse = people.enter(server, "hospital", "central-arizona/facilities/del-webb/console/")
    press(nurse, "Code Purple")
    nurse.get_by_role("textbox", name="Reason").fill("Half typed")
    sent = []
    nurse.on("request", lambda request: sent.append(request.url))
    press_in_form(nurse, "Confirm Code Purple")
    expect(nurse.locator("[aria-invalid=true]")).to_have_count(2)

    server.set("central-arizona", "boswell", "divert")
    expect(row(nurse, "boswell")).to_contain_text("Divert")
    expect(nurse.get_by_role("textbox", name="Reason")).to_have_value("Half typed")
    assert [url for url in sent if "statuses/" in url and "assume_complete" not in url] == []
    nurse.get_by_label("Authorized by").fill("R. Quill")
    nurse.get_by_label("saturation plan is active").check()
    press_in_form(nurse, "Confirm Code Purple")
    expect(nurse.locator(".headline strong")).to_have_text("Code Purple")
    assert "refused" not in [event["kind"] for event in server.events("central-arizona")]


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
    expect(row(board, "del-webb")).to_contain_text("Open: Rotation")


def test_a_dispatcher_acts_for_a_hospital_that_phones_and_the_log_has_both_names(server, people):
    dispatcher = people.enter(server, "dispatcher", "bucks/")
    row(dispatcher, "gvh").click()
    dispatcher.get_by_role("link", name="Hospital details").click()
    dispatcher.get_by_role("link", name="Change its status").click()
    dispatcher.locator("[data-choice=ct-unavailable]").get_by_text("Equipment failure").click()
    dispatcher.get_by_label("Who at the hospital asked").fill("Dana")
    press_in_form(dispatcher, "Confirm CT Unavailable")
    expect(dispatcher.locator("#outcome")).to_contain_text("Accepted")
    dispatcher.get_by_text("More", exact=True).click()
    dispatcher.get_by_role("link", name="Log", exact=True).click()
    expect(dispatcher.locator("main")).to_contain_text("Sam Dispatcher, for Dana at Grand View")


def test_a_request_whose_answer_was_lost_says_so_and_is_safe_to_repeat(server, people):
    nurse = people.enter(server, "hospital", CONSOLE)
    nurse.route("**/statuses/", lambda route: (route.fetch(), route.abort()), times=1)
    choice(nurse, "divert").click()
    press_in_form(nurse, "Confirm Divert")
    expect(nurse.locator("#preview")).to_contain_text("may not have gone through")
    press_in_form(nurse, "Confirm Divert")
    expect(nurse.locator("#outcome")).to_contain_text("Cedar goes on Divert")
    assert [event["kind"] for event in server.events("test")[1:]] == ["declared"]


def test_a_lapsed_closure_is_not_shown_as_open_until_the_hospital_confirms(server, people):
    server.installation.load("kind: time-limit, statuses: [closed], length: 2s")
    nurse = people.enter(server, "hospital", CONSOLE)
    server.set("test", "cedar", "closed")
    expect(row(nurse, "cedar")).to_contain_text("Closure expired, not confirmed")
    expect(nurse.locator("[data-sector=north]")).to_contain_text("3 of 4 open")
    press(nurse, "We are open")
    expect(nurse.locator("[data-sector=north]")).to_contain_text("4 of 4 open")


def test_an_outage_is_planned_on_the_regions_clock_whatever_the_browsers_zone(server, people):
    nurse = people.enter(server, "hospital", CONSOLE, timezone_id="Asia/Tokyo")
    press(nurse, "Schedule No CT")
    nurse.get_by_label("Start").fill("2090-01-05T06:30")
    press_in_form(nurse, "Schedule it")
    expect(row(nurse, "cedar")).to_contain_text("No CT scheduled for Jan 5, 2090 06:30")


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
    expect(nurse.locator("#alarms")).to_contain_text("Forced open: your Diverting was canceled")
    press(nurse, "Acknowledge")
    expect(nurse.locator("#alarms")).to_be_empty()


def test_a_planned_outage_shows_as_waiting_until_the_nurse_ends_her_closure(server, people):
    works = {"slug": "works", "name": "Works", "line": "ed", "colour": "grey", "turns_away": "all"}
    server.installation.load(statuses=[*SMALL["statuses"], works])
    server.set("test", "cedar", "closed")
    nurse = people.enter(server, "hospital", CONSOLE, **PHONE)

    def plan_for_the_next_second():
        body = {"status": "works", "start": (datetime.now(UTC) + timedelta(seconds=1)).isoformat()}
        return server.call(
            "POST", "test", "facilities/cedar/planned-outages/", json=body
        ).is_success

    eventually(plan_for_the_next_second, "a start that is still ahead")
    expect(nurse.locator("#standing")).to_contain_text("It begins when you end the closure.")
    expect(row(nurse, "cedar")).to_contain_text("waiting for the closure to end")
    press(nurse, "End closure")
    expect(nurse.locator(".headline strong")).to_have_text("Works")


def test_divert_is_the_first_choice_and_on_a_phones_first_screen(server, people):
    nurse = people.enter(server, "hospital", CONSOLE, **PHONE)
    expect(choice(nurse, "divert")).to_be_in_viewport(ratio=1)
    order = nurse.locator("[data-choice]").evaluate_all("all => all.map(e => e.dataset.choice)")
    assert (order[0], order[-1]) == ("divert", "closed")


def test_a_status_that_is_not_allowed_is_grayed_with_the_reason_until_it_is(server, people):
    server.installation.load(f"{CAP}, limit: 1, when_exceeded: refuse")
    nurse = people.enter(server, "hospital", CONSOLE, **PHONE)
    expect(choice(nurse, "divert")).to_be_enabled()
    server.set("test", "ash", "divert")
    expect(choice(nurse, "divert")).to_be_disabled()
    [restriction] = [r for r in server.board("test")["restrictions"] if "cedar" in r["facilities"]]
    warning = nurse.locator("[data-choice=divert] .choice-warning")
    expect(warning).to_have_text(f"Not allowed now. {restriction['message']}")
    expect(choice(nurse, "closed")).to_be_enabled()
    server.clear("test", "ash", "divert")
    expect(choice(nurse, "divert")).to_be_enabled()
    expect(warning).to_have_count(0)


def test_undo_after_end_outlasts_an_inbound_unit_and_restores_the_deadline(server, people):
    def statuses():
        cedar = next(row for row in server.board("test")["facilities"] if row["slug"] == "cedar")
        return [(entry["status"], entry["expires"], entry["reason"]) for entry in cedar["statuses"]]

    server.installation.load("kind: time-limit, statuses: [divert], length: 2h")
    server.set("test", "cedar", "divert")
    before = statuses()
    nurse = people.enter(server, "hospital", CONSOLE, **PHONE)
    press(nurse, "End Divert")
    expect(nurse.locator(".headline strong")).to_have_text("Open")
    run = {"reference": "1", "unit": "M1", "facility": "cedar", "stage": "en-route"}
    server.call("POST", "test", "offloads/", "crew", json=run)
    expect(nurse.locator("#incoming")).to_contain_text("M1")
    undo = nurse.locator("#outcome").get_by_role("button", name="Undo")
    undo.click()
    expect(nurse.locator(".headline strong")).to_have_text("Divert")
    expect(undo).to_have_count(0)
    assert statuses() == before


def test_a_receipt_goes_when_it_would_contradict_the_status_and_not_before(server, people):
    nurse = people.enter(server, "hospital", CONSOLE)
    choice(nurse, "divert").click()
    confirm(nurse)
    expect(nurse.locator("#outcome")).to_contain_text("Accepted")
    server.set("test", "ash", "divert")
    expect(row(nurse, "ash")).to_contain_text("Divert")
    assert "Accepted" in nurse.locator("#outcome").inner_text()
    server.clear("test", "cedar", "divert")
    expect(nurse.locator(".headline strong")).to_have_text("Open")
    assert nurse.locator("#outcome").inner_text() == ""


def test_a_workstation_shows_who_is_signed_in_and_the_shift_beside_the_status(server, people):
    server.set("test", "cedar", "divert")
    server.clear("test", "cedar", "divert")
    run = {"reference": "1", "unit": "M1", "facility": "cedar", "stage": "arrived"}
    server.call("POST", "test", "offloads/", json=run)
    nurse = people.enter(server, "hospital", CONSOLE, **WALL)
    expect(nurse.locator("main").get_by_text("Signed in as Sam Hospital")).to_be_in_viewport()
    shift = nurse.locator("#shift")
    expect(shift.locator("dt")).to_have_text(["Units arrived", "Median offload", "Divert"])
    expect(shift.locator("dd").first).to_have_text("1")
    expect(shift.locator("ol li")).to_have_count(2)
    expect(shift).to_be_in_viewport(ratio=1)
    status = nurse.locator("#standing").bounding_box()
    assert shift.bounding_box()["x"] >= status["x"] + status["width"]


def test_an_inbound_unit_shows_its_eta_and_alert_until_care_is_transferred(server, people):
    server.installation.load(inbound_alerts=["STEMI"])
    nurse = people.enter(server, "hospital", CONSOLE)
    run = {"reference": "1", "unit": "M1", "facility": "cedar"}
    en_route = run | {"stage": "en-route", "eta_minutes": 12, "alert": "STEMI"}
    server.call("POST", "test", "offloads/", "crew", json=en_route)
    expect(nurse.locator("#incoming li")).to_have_text(re.compile(r"M1 STEMI.*ETA 1[012]m"))
    expect(nurse.locator("#alarms")).to_contain_text("STEMI alert. M1 is en route")
    press(nurse, "Acknowledge")
    expect(nurse.locator("#alarms")).to_be_empty()
    assert "STEMI" not in nurse.evaluate("JSON.stringify(localStorage)")

    server.call("POST", "test", "offloads/", "crew", json=run | {"stage": "arrived"})
    press(nurse, "Care transferred")
    expect(nurse.locator("#incoming")).to_be_empty()
    assert "STEMI" not in nurse.content()
