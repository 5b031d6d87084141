from playwright.sync_api import expect

from tests.support.browser import PHONE, confirm, expect_accessible, press, press_in_form, row
from tests.support.installation import ROOT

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


def fill(page, **values):
    for name, value in values.items():
        page.locator(f"dialog [name={name}]").fill(str(value))


def step(host, words, answer):
    expect(host.locator(".script")).to_contain_text(words)
    host.locator("#step").get_by_role("button", name=answer, exact=True).click()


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
    host.locator("#own-alarms").get_by_role("button", name="Accepting").click()
    expect(host.locator("#outcome")).to_contain_text("Fatima answered the roll call: Accepting")
    host.get_by_role("link", name="Conduct it").click()

    step(host, "All stations, Fatima here", "Still Diverting")
    step(host, "Memorial, how do you stand?", "Still Diverting")
    step(host, "Roger Williams, how", "Diverting")
    expect(host.locator("#preview")).to_contain_text("reopens Landmark and Memorial")
    fill(host, reason="ED full", authorized_by="R. Quill")
    confirm(host)
    expect(board.locator("[data-sector=northern]")).to_contain_text("All-Accepting")
    step(host, "Miriam, how", "No answer")
    step(host, "Again, Miriam", "No answer")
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
    step(host, "Phone Miriam on 401-555-0105", "No answer")
    press_in_form(host, "Line busy")
    confirm(host)
    expect(host.locator(".script")).to_contain_text("All-Accepting is in force in Northern")
    step(host, "No answer from Miriam", "I have given the recap")
    step(host, "Southern Control, from Fatima", "Southern Control confirms")
    expect(board.locator("#confirmations")).to_contain_text("No answer from Miriam")
    expect(board.locator("#confirmations button")).to_have_count(1)
    press(board, "Metro Control confirms")
    step(host, "The next is at 16:00", "Close the roll call")

    expect(row(host, "miriam").locator(".chip")).to_have_text("No answer")
    server.set("rhode-island", "kent", "diverting")
    expect(board.locator("#confirmations")).to_contain_text("Kent went on Diverting")
    host.get_by_role("link", name="Today's log").click()
    expect(host.locator(".log-grid")).to_contain_text("Accepting, having asked for Diverting")
    expect(host.locator(".log-grid")).to_contain_text("Phoned. Line busy")
    expect_accessible(host)


def test_an_augmented_roll_call_queries_a_figure_and_puts_beds_on_the_board(server, people):
    nurse = people.enter(server, "hospital", "rhode-island/beds/", **PHONE)
    admin = people.enter(server, "admin", "rhode-island/roll-call/")
    press(admin, "Call an extra roll call")
    admin.get_by_label("Ask for bed figures too").check()
    confirm(admin)
    nurse.locator("#own-alarms").get_by_role("button", name="Accepting").click()
    fill(nurse, beds_ed=-4, beds_surge=0)
    press_in_form(nurse, "Record the answer")
    expect(nurse.locator("[name=beds_ed]")).to_have_attribute("aria-invalid", "true")
    fill(nurse, beds_ed=70)
    press_in_form(nurse, "Record the answer")
    nurse.get_by_label("These figures are right").check()
    confirm(nurse)
    cells = row(nurse, "fatima").locator("td")
    expect(cells).to_have_text(["700 min ago", *["not reported"] * 4, "00 min ago"])
    expect_accessible(nurse)
    admin.get_by_role("link", name="Board", exact=True).click()
    expect(row(admin, "fatima")).to_contain_text("ED beds: 70 (0 min ago)")


def test_a_closure_takes_a_hospitals_room_out_of_an_incident_and_the_beds(server, people):
    def post(path, body):
        assert server.call("POST", "rhode-island", path, json=body).status_code == 200

    post("incidents/", {"title": "Bus crash", "facilities": ["kent", "va"]})
    for facility, count in (("kent", 3), ("va", 1)):
        post(f"incidents/1/answers/{facility}/", {"immediate": count, "delayed": 0, "minor": 0})
        post(f"beds/{facility}/", {"beds": {"ed": count}})
    post("incidents/1/sent/kent/", {"immediate": 1})
    dispatch = people.enter(server, "dispatcher", "rhode-island/incidents/")
    beds = people.enter(server, "dispatcher", "rhode-island/beds/")
    expect(dispatch.locator(".tally strong")).to_have_text(["3", "0", "0"])

    server.set("rhode-island", "kent", "internal-disaster")
    expect(dispatch.locator(".tally strong")).to_have_text(["1", "0", "0"])
    expect(row(dispatch, "kent")).to_contain_text("Internal Disaster")
    expect(row(dispatch, "kent")).to_contain_text("Room not countedSent: 1 immediate")
    expect(row(beds, "kent")).to_contain_text("Internal Disaster. Not in the totals.")
    expect(beds.locator("tfoot td").first).to_contain_text("11 of 14 report")
    row(dispatch, "kent").get_by_role("button", name="Send").click()
    expect(dispatch.locator("dialog")).to_contain_text("takes nobody")
    expect_accessible(dispatch)


def test_a_roll_call_never_offers_open_as_no_change_after_a_closure_lapses(embedded, people):
    embedded.env["PYTHONPATH"] = str(ROOT)
    embedded.run("shell", "--no-imports", "-c", A_CLOSURE_HAS_LAPSED)
    server = embedded.serve()
    server.call("POST", "bucks", "roll-calls/", role="admin", json={})
    host = people.enter(server, "dispatcher", "bucks/roll-call/")
    expect(row(host, "smc")).to_contain_text("Now: Closure lapsed, not confirmed")
    press(host, "St. Mary")
    expect(row(host, "smc").locator(".primary")).to_have_text("Still Closed")
    row(host, "smc").locator(".primary").click()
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
    press_in_form(dispatch, "Within 5 km")
    dispatch.get_by_role("checkbox", name="VA Medical Center").uncheck()
    dispatch.get_by_role("checkbox", name="Kent").check()
    expect_accessible(dispatch)
    confirm(dispatch)
    expect(dispatch.locator("#incidents tbody th")).to_contain_text(
        ["Fatima", "Roger Williams", "Kent"]
    )
    expect(wall.locator("#banners")).to_contain_text("DRILL: Bus crash. 0 of 3 have answered.")

    expect(nurse.locator("#own-alarms")).to_contain_text("DRILL: Bus crash")
    assert nurse.evaluate("import('/static/js/alarm.js').then((alarm) => alarm.ringing())")
    nurse.get_by_role("button", name="Answer").click()
    fill(nurse, immediate=2, delayed=4, minor=10)
    confirm(nurse)
    row(dispatch, "kent").get_by_role("button", name="Enter answer").click()
    fill(dispatch, immediate=3, delayed=0, minor=5)
    confirm(dispatch)
    left = dispatch.locator(".tally strong")
    expect(left).to_have_text(["5", "4", "15"])
    expect(row(dispatch, "roger-williams")).to_contain_text("Call 401-555-0104")

    row(dispatch, "fatima").get_by_role("button", name="Send").click()
    fill(dispatch, immediate=2, unit="Rescue 4")
    confirm(dispatch)
    expect(nurse.locator("#own-alarms")).to_contain_text("Sent to you: 2 immediate")
    assert not nurse.evaluate("import('/static/js/alarm.js').then((alarm) => alarm.ringing())")
    nurse.get_by_role("button", name="Revise").click()
    fill(nurse, immediate=1)
    confirm(nurse)
    expect(row(dispatch, "fatima")).to_contain_text("1 over")
    expect(left).to_have_text(["3", "4", "15"])
    expect_accessible(dispatch)

    press(dispatch, "Close the incident")
    confirm(dispatch)
    expect(nurse.locator("#own-alarms")).to_be_empty()
    dispatch.get_by_role("link", name="DRILL: Bus crash").click()
    expect(dispatch.locator("main ol li")).to_have_count(6)
    expect(dispatch.locator("main")).to_contain_text("Sent to Fatima with Rescue 4")
