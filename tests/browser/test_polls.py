from playwright.sync_api import expect

from tests.support.browser import PHONE, confirm, expect_accessible, press, press_in_form, row
from tests.support.installation import ROOT
from tests.support.screens import fill, post, unlinked_numbers

A_ROLL_CALL_IS_DUE = "from tests.support.busy_day import bring_roll_call as bring; bring()"
A_CLOSURE_HAS_LAPSED = """
from diversion.actions.ledger import Signature, locked
from diversion.policy.records import FlagKind
from diversion.policy.run import Run
from regions.models import Region

with locked(Region.objects.get(slug="bucks").pk) as ledger:
    run = Run(ledger.version.plan, ledger.state.copy())
    run.flag(("smc", "closed"), FlagKind.CLOSURE_LAPSED)
    ledger.write(run.state, run.events, Signature())
"""


def prompt_button(host, name):
    return host.locator("#step").get_by_role("button", name=name, exact=True)


def answer(host, words, label):
    expect(host.locator(".script")).to_contain_text(words)
    assert unlinked_numbers(host) == []
    prompt_button(host, label).click()


def step(host, words, label):
    answer(host, words, label)
    prompt_button(host, "Next").click()


def heard_from(server):
    """List the hospitals of which the open roll call has recorded anything."""
    entries = server.board("rhode-island")["roll_call"]["entries"]
    return [entry["slug"] for entry in entries if entry["answered"] or entry["calls"]]


def test_a_whole_roll_call_with_a_silent_facility_and_a_third_diversion(embedded, people):
    embedded.env["PYTHONPATH"] = str(ROOT)
    embedded.run("shell", "--no-imports", "-c", A_ROLL_CALL_IS_DUE)
    server = embedded.serve()
    for facility in ("landmark", "memorial"):
        server.set("rhode-island", facility, "diverting")
    # The nurse works at Fatima, which is the host.
    host = people.enter(server, "hospital", "rhode-island/facilities/fatima/console/")
    board = people.enter(server, "dispatcher", "rhode-island/")
    expect_accessible(host)
    host.locator("#alarms").get_by_role("button", name="Accepting").click()
    expect(host.locator("#outcome")).to_contain_text("Fatima answered the roll call: Accepting")
    host.get_by_role("link", name="Run the roll call").click()

    step(host, "All stations, this is Fatima", "Still Diverting")
    step(host, "Memorial, status?", "Still Diverting")
    answer(host, "Roger Williams, status?", "Diverting")
    expect(host.locator("#preview")).to_contain_text("reopens Landmark and Memorial")
    fill(host, reason="ED full", authorized_by="R. Quill")
    confirm(host)
    press(host, "Next")
    expect(board.locator("[data-sector=northern]")).to_contain_text("All-Accepting")
    step(host, "Miriam, status?", "No answer")
    step(host, "Second call: Miriam", "No answer")
    expect_accessible(host)
    for name in (
        "Rhode Island Hospital",
        "Kent",
        "Newport,",
        "South County",
        "Westerly",
        "Women & Infants",
        "Hasbro",
        "VA Medical",
    ):
        step(host, name, "Accepting")
    for name in ("Bradley", "Butler", "Newport Naval", "RI Airport"):
        step(host, name, "Acknowledge")
    step(host, "Last call: Miriam", "No answer")
    answer(host, "Call Miriam at 401-555-0105", "No answer")
    press_in_form(host, "Line busy")
    confirm(host)
    press(host, "Next")
    expect(host.locator(".script")).to_contain_text("All-Accepting is in effect in Northern")
    step(host, "No answer from Miriam", "I have given the recap")
    step(host, "Southern Control, from Fatima", "Southern Control confirms")
    press(board, "Activity")
    expect(board.locator("#confirmations")).to_contain_text("No answer from Miriam")
    expect(board.locator("#confirmations button")).to_have_count(1)
    press(board, "Metro Control confirms")
    press(host, "Next")
    answer(host, "The next is at 16:00", "Close the roll call")

    expect(row(host, "miriam").locator(".chip")).to_have_text("No answer")
    server.set("rhode-island", "kent", "diverting")
    expect(board.locator("#confirmations")).to_contain_text("Kent went on Diverting")
    host.get_by_role("link", name="Today's log").click()
    expect(host.locator(".log-grid")).to_contain_text("Accepting, after requesting Diverting")
    expect(host.locator(".log-grid")).to_contain_text("Called by phone. Line busy")
    expect_accessible(host)


def test_the_prompt_holds_when_the_hospital_answers_on_its_own_screen(server, people):
    post(server, "rhode-island", "roll-calls/", "admin")
    for facility in ("landmark", "memorial"):
        post(server, "rhode-island", f"roll-calls/1/answers/{facility}/", statuses=[])
    nurse = people.enter(server, "hospital", "rhode-island/facilities/fatima/console/")
    host = people.enter(server, "dispatcher", "rhode-island/roll-call/")
    expect(host.locator(".script")).to_contain_text("Fatima, status?")
    expect(prompt_button(host, "Next")).to_be_disabled()
    box = prompt_button(host, "Accepting").bounding_box()

    nurse.locator("#alarms").get_by_role("button", name="Accepting").click()
    expect(host.locator("#step")).to_contain_text("Fatima answered on its own screen: Accepting")
    expect(host.locator(".script")).to_contain_text("Fatima, status?")
    expect(prompt_button(host, "Accepting")).to_be_disabled()
    host.mouse.click(box["x"] + 10, box["y"] + 10)
    press(host, "Next")
    expect(host.locator(".script")).to_contain_text("Roger Williams, status?")
    assert heard_from(server) == ["landmark", "memorial", "fatima"]


def test_a_roll_call_started_from_the_foot_of_a_phones_page_shows_its_prompt(server, people):
    host = people.enter(server, "admin", "rhode-island/roll-call/", **PHONE)
    press(host, "Start an extra roll call")
    confirm(host)
    expect(prompt_button(host, "Next")).to_be_in_viewport(ratio=1)


def test_a_hosts_second_tap_records_nothing_for_a_hospital_that_was_never_asked(server, people):
    post(server, "rhode-island", "roll-calls/", "admin")
    host = people.enter(server, "dispatcher", "rhode-island/roll-call/", **PHONE)

    def tap_twice(label, shown_between):
        box = prompt_button(host, label).bounding_box()
        host.mouse.click(box["x"] + 10, box["y"] + 10)
        expect(host.locator("#step")).to_contain_text(shown_between)
        host.mouse.click(box["x"] + 10, box["y"] + 10)

    tap_twice("Accepting", "Landmark answered: Accepting")
    expect(host.locator(".script")).to_contain_text("Landmark, status?")
    tap_twice("Next", "Memorial, status?")
    prompt_button(host, "Accepting").dblclick()
    expect(host.locator("#step")).to_contain_text("Memorial answered: Accepting")
    prompt_button(host, "Next").dblclick()
    expect(host.locator(".script")).to_contain_text("Fatima, status?")
    assert heard_from(server) == ["landmark", "memorial"]


def test_an_augmented_roll_call_queries_a_figure_and_puts_beds_on_the_board(server, people):
    nurse = people.enter(server, "hospital", "rhode-island/beds/", **PHONE)
    admin = people.enter(server, "admin", "rhode-island/roll-call/")
    press(admin, "Start an extra roll call")
    admin.get_by_label("Ask for bed counts too").check()
    confirm(admin)
    nurse.locator("#alarms").get_by_role("button", name="Accepting").click()
    fill(nurse, beds_ed=-4, beds_surge=0)
    press_in_form(nurse, "Record the answer")
    expect(nurse.locator("[name=beds_ed]")).to_have_attribute("aria-invalid", "true")
    fill(nurse, beds_ed=70)
    press_in_form(nurse, "Record the answer")
    nurse.get_by_label("These counts are right").check()
    confirm(nurse)
    cells = row(nurse, "fatima").locator("td")
    expect(cells).to_have_text(["700m ago", *["not reported"] * 4, "00m ago"])
    expect_accessible(nurse)
    admin.get_by_role("link", name="Board", exact=True).click()
    expect(row(admin, "fatima")).to_contain_text("ED beds: 70 (0m ago)")


def test_a_closure_takes_a_hospitals_room_out_of_an_incident_and_the_beds(server, people):
    post(server, "rhode-island", "incidents/", title="Bus crash", facilities=["kent", "va"])
    for facility, count in (("kent", 3), ("va", 1)):
        room = {"immediate": count, "delayed": 0, "minor": 0}
        post(server, "rhode-island", f"incidents/1/answers/{facility}/", **room)
        post(server, "rhode-island", f"beds/{facility}/", beds={"ed": count})
    post(server, "rhode-island", "incidents/1/sent/kent/", immediate=1)
    dispatch = people.enter(server, "dispatcher", "rhode-island/incidents/")
    beds = people.enter(server, "dispatcher", "rhode-island/beds/")
    expect(dispatch.locator(".tally strong")).to_have_text(["3", "0", "0"])

    server.set("rhode-island", "kent", "internal-disaster")
    expect(dispatch.locator(".tally strong")).to_have_text(["1", "0", "0"])
    expect(row(dispatch, "kent")).to_contain_text("Internal Disaster")
    expect(row(dispatch, "kent")).to_contain_text("Room not counted. Sent: 1 immediate")
    expect(row(beds, "kent")).to_contain_text("Internal Disaster. Not in the totals.")
    expect(beds.locator("tfoot td").first).to_contain_text("1 of 12 report")
    press(dispatch, "One more: Immediate to Kent")
    expect(row(dispatch, "kent")).to_contain_text("is not accepting patients")
    expect_accessible(dispatch)


def test_a_roll_call_never_offers_open_as_no_change_after_a_closure_lapses(embedded, people):
    embedded.env["PYTHONPATH"] = str(ROOT)
    embedded.run("shell", "--no-imports", "-c", A_CLOSURE_HAS_LAPSED)
    server = embedded.serve()
    server.call("POST", "bucks", "roll-calls/", role="admin", json={})
    host = people.enter(server, "dispatcher", "bucks/roll-call/")
    expect(row(host, "smc")).to_contain_text("Now: Closure expired, not confirmed")
    press(host, "St. Mary")
    no_change = row(host, "smc").locator(".buttons button").first
    expect(no_change).to_have_text("Still Closed")
    no_change.click()
    fill(host, reason="Fire")
    confirm(host)
    expect(row(host, "smc").locator(".chip")).to_have_text("Closed")


def test_a_whole_incident_with_three_hospitals(server, people):
    nurse = people.enter(server, "hospital", "rhode-island/facilities/fatima/console/", **PHONE)
    wall = people.enter(server, "display", "rhode-island/wall/")
    dispatch = people.enter(server, "dispatcher", "rhode-island/incidents/")
    press(dispatch, "New incident")
    fill(dispatch, title="Bus crash", description="About 20 hurt.", position="41.86, -71.46")
    dispatch.get_by_label("This is a drill").check()
    press_in_form(dispatch, "Within 5 mi")
    near = [
        "Memorial",
        "Miriam",
        "Rhode Island Hospital",
        "Women & Infants",
        "Hasbro",
        "VA Medical",
    ]
    expect(dispatch.locator(".ticks :checked")).to_have_count(len(near) + 2)
    for name in near:
        dispatch.get_by_role("checkbox", name=name).uncheck()
    dispatch.get_by_role("checkbox", name="Kent").check()
    expect_accessible(dispatch)
    confirm(dispatch)
    expect(dispatch.locator("#incidents tbody th")).to_contain_text(
        ["Fatima", "Roger Williams", "Kent"]
    )
    expect(wall.locator("#incidents")).to_contain_text("DRILL: Bus crash")
    expect(wall.locator(".offers").get_by_text("Awaiting response")).to_have_count(3)
    expect(wall.locator("#incidents h2")).to_contain_text("3 awaiting response")

    expect(nurse.locator("#alarms")).to_contain_text("DRILL: Bus crash")
    sounding = nurse.locator(".alarm:not([data-level=standing])")
    expect(sounding).to_have_attribute("data-level", "critical")
    press(nurse, "Report capacity")
    fill(nurse, immediate=2, delayed=4, minor=10)
    confirm(nurse)
    expect(sounding).to_have_count(0)
    row(dispatch, "kent").get_by_role("button", name="Enter capacity").click()
    fill(dispatch, immediate=3, delayed=0, minor=5)
    confirm(dispatch)
    left = dispatch.locator(".tally strong")
    expect(left).to_have_text(["5", "4", "15"])
    expect(row(dispatch, "roger-williams").get_by_role("link")).to_have_text("401-555-0104")

    for _ in range(2):
        press(dispatch, "One more: Immediate to Fatima")
    dispatch.get_by_label("Unit to Fatima").fill("Rescue 4")
    press(dispatch, "Send 2")
    expect(sounding).to_contain_text("Rescue 4")
    press(nurse, "Acknowledge")
    expect(nurse.locator("#alarms")).to_contain_text("Sent to you: 2 immediate")
    expect(sounding).to_have_count(0)
    press(nurse, "Update capacity")
    fill(nurse, immediate=1)
    confirm(nurse)
    expect(row(dispatch, "fatima")).to_contain_text("1 over")
    expect(left).to_have_text(["3", "4", "15"])
    expect_accessible(dispatch)

    press(dispatch, "Close incident")
    confirm(dispatch)
    expect(nurse.locator(".alarm")).to_contain_text(["The incident is closed"])
    press(nurse, "Acknowledge")
    expect(nurse.locator("#alarms")).to_be_empty()
    dispatch.get_by_role("link", name="DRILL: Bus crash").click()
    expect(dispatch.locator("main ol li")).to_have_count(6)
    expect(dispatch.locator("main")).to_contain_text("Sent to Fatima with Rescue 4")


def test_an_answer_that_ends_a_diversion_is_previewed_first(server, people):
    server.set("rhode-island", "landmark", "diverting")
    post(server, "rhode-island", "roll-calls/", "admin")
    host = people.enter(server, "dispatcher", "rhode-island/roll-call/")
    expect(host.locator("#step .chip")).to_have_text(["Diverting"])
    answer(host, "Landmark, status?", "Accepting")
    expect(host.locator("#preview")).to_contain_text("Landmark comes off Diverting")
    assert heard_from(server) == []
    confirm(host)
    expect(host.locator("#step .chip")).to_have_text(["Accepting"])
