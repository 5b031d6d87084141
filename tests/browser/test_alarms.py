"""Urgent news reaches every signed-in page, and sounds until someone answers it."""

import re

from playwright.sync_api import expect

from tests.support.browser import PHONE, confirm, expect_connection, press, press_in_form, row
from tests.support.plans import CAP
from tests.support.processes import eventually
from tests.support.routes import PAGES, filled
from tests.support.screens import declare, post

CONSOLE = "test/facilities/cedar/console/"
PLAIN_PAGE = "test/policy/"
ELSEWHERE = {
    "/?all": 200,
    "/accounts/": 200,
    "/accounts/email/": 200,
    "/accounts/password/change/": 200,
    "/accounts/2fa/": 200,
    "/accounts/logout/": 200,
    "/api/v1/docs/": 200,
    "/regions/test/desk/": 403,
    "/regions/test/admin/": 403,
    "/nowhere/": 404,
}
# Notes the waveform of each sound that really starts. Only a critical alarm's is a triangle.
NOTE_TONES = """
  window.tones = [];
  const start = OscillatorNode.prototype.start;
  OscillatorNode.prototype.start = function (...times) {
    if (this.context.state === "running") tones.push(this.type);
    start.apply(this, times);
  };
"""
# Headless Chromium has no screen to keep on, and only Safari has an audio session.
IMITATE_A_PHONE = """
  navigator.audioSession = { type: "auto" };
  window.wakeLocks = [];
  WakeLock.prototype.request = async () => wakeLocks[wakeLocks.push({ released: false }) - 1];
"""


def listening_page(people, **options):
    page = people.page(**options)
    page.add_init_script(NOTE_TONES)
    return page


def allow_sound(page):
    """Touch the page, as a browser wants before it makes any sound."""
    page.keyboard.press("F2")
    expect(page.locator("#sound")).not_to_have_attribute("data-off", "")


def enter_listening(people, server, role, path, **options):
    page = people.enter(server, role, path, page=listening_page(people, **options))
    allow_sound(page)
    return page


def tones(page):
    return page.evaluate("tones")


def expect_tone(page, waveform):
    eventually(lambda: waveform in tones(page), f"a {waveform} tone on {page.url}")


def open_incident(server, region="test", facility="cedar"):
    body = {"title": "Bus crash", "description": "Decon everyone", "facilities": [facility]}
    assert server.call("POST", region, "incidents/", json=body).is_success


def alarms(page):
    return page.locator("#alarms")


def test_every_signed_in_page_shows_and_sounds_a_mass_casualty_alarm(server, people):
    duty = "kind: duty, title: Review, statuses: [divert], after: start, fields: [level]"
    server.installation.load(duty)
    server.set("test", "cedar", "divert")
    open_incident(server)
    routes = [filled(route, facility="cedar") for route in PAGES]
    for_admins = {address: 200 for address in routes if "/admin/" in address}
    for_nurses = {address: 200 for address in routes if address not in for_admins} | ELSEWHERE
    server.call("POST", "test", "alerts/groups/", "admin", json={"name": "Squads"})

    for role, addresses in (("hospital", for_nurses), ("admin", for_admins)):
        page = enter_listening(people, server, role, PLAIN_PAGE)
        for address, status in addresses.items():
            assert page.goto(server.url + address).status == status, address
            alarm = alarms(page).locator("[data-level=critical]", has_text="MCI: Bus crash")
            expect(alarm, address).to_be_in_viewport()
            allow_sound(page)
            expect_tone(page, "triangle")


def test_an_alarm_repeats_though_chimes_are_muted_until_it_is_answered(server, people):
    nurse = listening_page(people, **PHONE)
    nurse.clock.install()
    people.enter(server, "hospital", "test/reports/", page=nurse)
    allow_sound(nurse)
    nurse.locator("#sound").click()
    expect(nurse.locator("#sound")).to_have_text("Alarms only")
    open_incident(server)
    expect_tone(nurse, "triangle")
    expect(nurse).to_have_title("(1) MCI: Bus crash.")
    heard = len(tones(nurse))
    nurse.clock.run_for(9_000)
    assert len(tones(nurse)) > heard

    press(nurse, "Report capacity")
    for name, count in (("immediate", "1"), ("delayed", "0"), ("minor", "4")):
        nurse.locator(f"[name={name}]").fill(count)
    confirm(nurse)
    expect(alarms(nurse)).to_contain_text("Decon everyone. You can take 1 immediate, 4 minor.")
    heard = len(tones(nurse))
    nurse.clock.run_for(9_000)
    assert len(tones(nurse)) == heard


def test_muting_silences_the_chime_of_a_routine_change(server, people):
    board = enter_listening(people, server, "viewer", "test/")
    server.set("test", "ash", "divert")
    expect_tone(board, "sine")
    board.locator("#sound").click()
    server.set("test", "birch", "divert")
    expect(board.locator("#unseen")).to_contain_text("Birch")
    assert tones(board) == ["sine"]


def test_a_nurse_hears_and_answers_an_alarm_from_her_other_region(server, people):
    nurse = enter_listening(people, server, "hospital", CONSOLE)
    open_incident(server, "rhode-island", "fatima")
    expect(alarms(nurse)).to_contain_text("Rhode Island: MCI: Bus crash")
    expect_tone(nurse, "triangle")
    press(nurse, "Report capacity")
    for name in ("immediate", "delayed", "minor"):
        nurse.locator(f"[name={name}]").fill("2")
    confirm(nurse)
    assert server.board("rhode-island")["incidents"][0]["left"]["minor"] == 2


def test_an_alarm_shows_inside_a_form_that_covers_the_strip(server, people):
    nurse = enter_listening(people, server, "hospital", CONSOLE, **PHONE)
    press(nurse, "Request Divert")
    nurse.get_by_role("textbox", name="Reason").fill("Half typed")
    open_incident(server)
    expect(nurse.locator("dialog").get_by_text("MCI: Bus crash")).to_be_in_viewport()
    expect_tone(nurse, "triangle")
    expect(nurse.get_by_role("textbox", name="Reason")).to_have_value("Half typed")
    press_in_form(nurse, "Close this form")
    press(nurse, "Report capacity")
    expect(nurse.locator("dialog h2")).to_have_text("MCI: Bus crash")
    expect(nurse.locator("dialog .alarm")).to_have_count(0)


def test_a_denial_stays_with_its_reason_until_anyone_there_acknowledges_it(server, people):
    server.installation.load(f"{CAP}, limit: 0, when_exceeded: await-approval")
    nurse = enter_listening(people, server, "hospital", CONSOLE, **PHONE)
    colleague = people.enter(server, "hospital", PLAIN_PAGE)
    press(nurse, "Request Divert")
    confirm(nurse)
    expect(nurse.locator("#outcome")).to_contain_text("Waiting for approval")

    path = "facilities/cedar/statuses/divert/deny/"
    server.call("POST", "test", path, "duty-officer", json={"reason": "Ash is full too"})
    expect(alarms(nurse)).to_contain_text("Request denied.")
    assert "Waiting for approval" not in nurse.locator("body").inner_text()
    expect_tone(nurse, "sine")
    nurse.reload()
    for page in (nurse, colleague):
        expect(alarms(page)).to_contain_text("Ash is full too")
    press(nurse, "Acknowledge")
    for page in (nurse, colleague):
        expect(alarms(page)).to_be_empty()


def test_patients_sent_ring_name_their_unit_and_are_flagged_when_too_many(server, people):
    open_incident(server)
    room = {"immediate": 2, "delayed": 0, "minor": 0}
    server.call("POST", "test", "incidents/1/answers/cedar/", json=room)
    nurse = enter_listening(people, server, "hospital", PLAIN_PAGE)
    transport = alarms(nurse).locator("[data-level=critical]")
    assert tones(nurse) == []

    server.call("POST", "test", "incidents/1/sent/cedar/", json={"immediate": 2, "unit": "M7"})
    expect(transport).to_contain_text("M7")
    expect(transport).to_contain_text("2 immediate")
    expect(alarms(nurse)).not_to_contain_text("Over capacity")
    expect_tone(nurse, "triangle")

    server.call("POST", "test", "incidents/1/sent/cedar/", json={"immediate": 1, "unit": "M9"})
    expect(transport.filter(has_text="M9")).to_contain_text("Over capacity.")
    expect(transport.filter(has_text="M7")).not_to_contain_text("Over capacity")
    post(server, "test", "incidents/1/answers/cedar/", **room | {"minor": 5})
    post(server, "test", "incidents/1/sent/cedar/", minor=1, unit="M4")
    expect(transport.filter(has_text="M4")).not_to_contain_text("Over capacity")
    expect(transport.filter(has_text="M9")).to_contain_text("Over capacity.")
    for remaining in (2, 1, 0):
        press(nurse, "Acknowledge")
        expect(transport).to_have_count(remaining)
    expect(alarms(nurse)).to_contain_text("Over capacity by 1 immediate.")
    board = people.enter(server, "viewer", "test/")
    expect(row(board, "cedar")).to_contain_text("MCI, over capacity: 4 sent (3 immediate, 1 minor)")


def test_a_notice_sounds_for_the_roles_that_it_names_and_is_not_said_twice(server, people):
    notice = "sector: north, statuses: [divert], count: 1, notice: busy, message: North is busy"
    server.installation.load(f"kind: threshold, {notice}, roles: [hospital, dispatcher]")
    nurse = enter_listening(people, server, "hospital", PLAIN_PAGE)
    board = people.enter(server, "dispatcher", "test/")
    officer = people.enter(server, "duty-officer", "test/")
    server.set("test", "ash", "divert")
    expect(alarms(nurse)).to_contain_text("North is busy")
    expect_tone(nurse, "sine")
    expect(officer.locator("#regions .banner")).to_contain_text("North is busy")
    expect(alarms(officer)).to_be_empty()
    expect(alarms(board)).to_contain_text("North is busy")
    expect(board.locator("#regions .banner")).to_have_count(0)
    press(board, "Acknowledge")
    expect(board.locator("#regions .banner")).to_contain_text("North is busy")


def test_a_new_incident_sounds_for_other_dispatchers_but_not_for_its_sender(server, people):
    sender = enter_listening(people, server, "dispatcher", "test/incidents/")
    colleague = people.enter(server, "dispatcher", "test/incidents/")
    press(sender, "New incident")
    sender.get_by_label("What and where").fill("Bus crash")
    sender.get_by_label("Cedar").check()
    confirm(sender)
    expect(alarms(colleague)).to_contain_text("MCI: Bus crash")
    expect(sender.locator(".incident")).to_contain_text("Bus crash")
    assert tones(sender) == []
    sender.reload()
    expect(sender.locator(".incident")).to_contain_text("Bus crash")
    expect(alarms(sender)).to_be_empty()


def test_a_frozen_tab_keeps_its_socket_but_stops_counting_as_connected(server, people):
    def connected():
        return server.call("GET", "test", "presence/").json()["connected"]

    nurse, sockets = people.page(), []
    nurse.on("websocket", lambda socket: sockets.append(socket))
    people.enter(server, "hospital", PLAIN_PAGE, page=nurse)
    eventually(lambda: connected() == ["cedar"], "the nurse to count")
    debugger = nurse.context.new_cdp_session(nurse)
    debugger.send("Debugger.enable")
    debugger.send("Debugger.pause")
    eventually(lambda: connected() == [], "the frozen tab to stop counting")
    assert not [socket for socket in sockets if "/test/" in socket.url][-1].is_closed()
    debugger.send("Debugger.disable")
    eventually(lambda: connected() == ["cedar"], "the thawed tab to count again")


def test_a_page_keeps_its_tab_and_screen_awake_and_asks_not_to_be_muted(server, people):
    nurse = people.page(**PHONE)
    nurse.add_init_script(IMITATE_A_PHONE)
    people.enter(server, "hospital", PLAIN_PAGE, page=nurse)
    people.enter(server, "hospital", PLAIN_PAGE, page=nurse.context.new_page())
    count_locks = "async () => (await navigator.locks.query()).held.length"
    eventually(lambda: nurse.evaluate(count_locks) == 2, "each tab to hold a Web Lock")
    assert nurse.evaluate("navigator.audioSession.type") == "playback"
    assert nurse.evaluate("wakeLocks") == [{"released": False}]

    nurse.evaluate("wakeLocks[0].released = true")
    nurse.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    assert nurse.evaluate("wakeLocks") == [{"released": True}, {"released": False}]


def test_a_screen_that_is_signed_out_sounds_and_says_so(server, people):
    nurse = enter_listening(people, server, "hospital", PLAIN_PAGE)
    other = people.enter(server, "hospital", PLAIN_PAGE)
    other.locator(".account summary").click()
    press(other, "Sign out")
    expect_connection(nurse, "ended")
    expect(alarms(nurse)).to_contain_text("This screen is signed out.")
    expect(nurse.get_by_role("link", name="Sign in again")).to_be_visible()
    expect_tone(nurse, "sine")


def test_an_alert_that_is_sent_again_is_no_longer_said_to_be_canceled(server, people):
    server.installation.load(inbound_alerts=["STEMI"])
    nurse = people.enter(server, "hospital", PLAIN_PAGE)
    run = {"reference": "1", "unit": "M1", "stage": "en-route"}
    for facility, alert, said in [
        ("cedar", "STEMI", "STEMI alert"),
        ("cedar", "", "has withdrawn its alert, and is still en route"),
        ("ash", "STEMI", "is no longer en route to you"),
        ("cedar", "STEMI", "STEMI alert"),
    ]:
        post(server, "test", "offloads/", "crew", **run, facility=facility, alert=alert)
        expect(alarms(nurse).locator(".alarm")).to_have_text([re.compile(said)])
    post(server, "test", "offloads/", "crew", **run | {"stage": "cancelled"})
    expect(alarms(nurse)).to_contain_text("is no longer en route to you")
    another = run | {"reference": "2", "facility": "cedar"}
    post(server, "test", "offloads/", "crew", **another)
    expect(alarms(nurse)).to_contain_text("M1 canceled its earlier transport to you.")
    post(server, "test", "offloads/", "crew", **another, alert="STEMI")
    expect(alarms(nurse).locator(".alarm")).to_have_text([re.compile("STEMI alert")])


def test_patients_on_the_road_stay_in_sight_after_their_incident_closes(server, people):
    open_incident(server)
    post(server, "test", "incidents/1/answers/cedar/", immediate=1, delayed=3, minor=0)
    post(server, "test", "incidents/1/sent/cedar/", immediate=2, unit="M1")
    post(server, "test", "incidents/1/sent/cedar/", delayed=1, unit="M3")
    post(server, "test", "incidents/1/close/")
    nurse = people.enter(server, "hospital", CONSOLE)
    expect(alarms(nurse)).to_contain_text("to you: M1 with 2 immediate; M3 with 1 delayed.")
    over = alarms(nurse).locator(".alarm", has_text="over capacity")
    expect(over).to_have_text([re.compile("M1 has 2 immediate")])
    expect(nurse.locator("#incoming strong")).to_have_text(["M1", "M3"])
    board = people.enter(server, "viewer", "test/")
    expect(row(board, "cedar").locator("[data-column=en-route]")).to_have_text("+2")
    board.set_viewport_size(PHONE["viewport"])
    cedar = board.locator("[data-key=_problems] [data-facility=cedar]")
    expect(cedar).to_contain_text("MCI, closed, over capacity: 3 sent")
    expect(cedar).to_contain_text("2 from an incident")


def test_an_undone_transport_stops_ringing_as_patients_en_route(server, people):
    open_incident(server)
    nurse = people.enter(server, "hospital", CONSOLE, **PHONE)
    command = people.enter(server, "dispatcher", "test/incidents/")
    press(command, "One more: Immediate to Cedar")
    command.get_by_label("Unit to Cedar").fill("M7")
    press(command, "Send 1")
    # Neither critical alarm waits behind the other, even on a phone.
    expect(alarms(nurse).locator(".alarm")).to_contain_text(
        ["MCI: Bus crash", "M7 has 1 immediate"]
    )
    expect(nurse.locator("#incoming")).to_contain_text("M7 MCI")
    expect(command.locator(".offers")).to_contain_text("Transport not acknowledged")

    command.locator("#outcome").get_by_role("button", name="Undo").click()
    expect(alarms(nurse).get_by_text("Transport canceled.")).to_be_in_viewport()
    expect(alarms(nurse)).to_contain_text("with M7 canceled")
    expect(alarms(nurse)).not_to_contain_text("en route")
    expect(nurse.locator("#incoming")).to_be_empty()


def test_the_ed_hears_when_a_crew_cancels_a_transport_that_had_an_alert(server, people):
    server.installation.load(inbound_alerts=["STEMI"])
    run = {"reference": "1", "unit": "M1", "facility": "cedar", "stage": "en-route"}
    server.call("POST", "test", "offloads/", "crew", json=run | {"alert": "STEMI"})
    nurse = people.enter(server, "hospital", PLAIN_PAGE)
    press(nurse, "Acknowledge")
    crew = people.enter(server, "crew", "test/crew/", **PHONE)
    crew.get_by_label("Call sign").fill("M1")
    press(crew, "Cancel transport")
    assert len(server.board("test")["offloads"]) == 1
    confirm(crew)

    for _ in ("at once", "after a reload"):
        expect(alarms(nurse)).to_contain_text("M1 is no longer en route to you.")
        nurse.reload()
    assert "STEMI" not in nurse.evaluate("JSON.stringify(localStorage)")
    press(nurse, "Acknowledge")
    expect(alarms(nurse)).to_be_empty()


def test_a_nurse_hears_when_dispatch_ends_or_suspends_her_status(server, people):
    server.installation.load("kind: override, force_open: 1h")
    nurse = people.enter(server, "hospital", CONSOLE)
    press(nurse, "Request Divert")
    confirm(nurse)
    expect(nurse.locator(".headline strong")).to_have_text("Divert")
    expect(alarms(nurse)).to_be_empty()
    server.clear("test", "cedar", "divert")
    expect(alarms(nurse)).to_contain_text("Someone else ended your status.")

    server.set("test", "cedar", "divert")
    changed = alarms(nurse).locator(".alarm", has_text="Someone else set your status.")
    expect(changed).not_to_contain_text("not in effect")
    order = {"minutes": 30, "reason": "Bus crash"}
    server.call("POST", "test", "facilities/cedar/forced-opening/", "duty-officer", json=order)
    expect(alarms(nurse)).to_contain_text("Forced open: your Divert is suspended until")
    expect(changed).to_contain_text("It is not in effect now.")


def test_a_phone_puts_a_crews_alert_first_and_counts_the_alarms_that_do_not_fit(server, people):
    server.installation.load(inbound_alerts=["STEMI"])
    open_incident(server)
    run = {"reference": "1", "unit": "M1", "facility": "cedar", "stage": "en-route"}
    post(server, "test", "offloads/", "crew", **run, alert="STEMI")
    nurse = people.enter(server, "hospital", CONSOLE, **PHONE)
    expect(alarms(nurse).locator(".alarm")).to_have_count(2)
    expect(alarms(nurse)).not_to_contain_text("Scroll")
    for unit in ("M2", "M3", "M4", "M5", "M6"):
        post(server, "test", "incidents/1/sent/cedar/", minor=1, unit=unit)
    expect(alarms(nurse).get_by_text("7 alarms. Scroll for all.")).to_be_in_viewport(ratio=1)
    expect(alarms(nurse).get_by_text("STEMI alert")).to_be_in_viewport(ratio=1)

    alarms(nurse).locator(".alarm").last.scroll_into_view_if_needed()
    post(
        server, "test", "offloads/", "crew", **run | {"reference": "2", "unit": "M9"}, alert="STEMI"
    )
    for unit in ("M9", "M1"):
        expect(alarms(nurse).get_by_text(f"{unit} is en route")).to_be_in_viewport(ratio=1)
    # It could end only the two alerts, so it is not offered.
    assert alarms(nurse).get_by_role("button", name="Acknowledge all").count() == 0


def test_forced_open_names_the_cause_and_the_badge_of_forms_keeps_count(server, people):
    nurse = people.enter(server, "hospital", "rhode-island/facilities/fatima/console/")
    declare(server, "rhode-island", "fatima", "diverting")
    declare(server, "rhode-island", "kent", "internal-disaster")
    expect(alarms(nurse).locator(".alarm", has_text="Forced open")).to_contain_text("at Kent")
    owed = server.call("GET", "rhode-island", "duties/?only=owed&scope=fatima", "admin").json()
    assert owed
    expect(nurse.locator("[data-count=paperwork]").first).to_have_text(str(len(owed)))
