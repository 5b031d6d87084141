from playwright.sync_api import expect

from tests.support.browser import expect_connection, press, row
from tests.support.plans import SMALL
from tests.support.screens import CLIPPED

COUNT_CHIMES = """window.chimes = 0;
const start = OscillatorNode.prototype.start;
OscillatorNode.prototype.start = function (at) { window.chimes++; start.call(this, at); };"""


def expect_rows(board, *names):
    expect(board.locator("#regions .row-name")).to_have_text(list(names))


def listening(people, server):
    board = people.page()
    board.add_init_script(COUNT_CHIMES)
    sockets = []
    board.route_web_socket("**/ws/**", lambda socket: sockets.append(socket.connect_to_server()))
    people.enter(server, "dispatcher", "test/", page=board)
    board.locator("#clock").click()
    expect(board.locator("#sound")).to_have_text("Sound on")
    return board, sockets


def test_filters_narrow_the_board_say_so_and_survive_a_reload(server, people):
    server.set("test", "cedar", "divert")
    board = people.enter(server, "dispatcher", "test/")
    board.get_by_label("Sector", exact=True).select_option(label="North")
    board.get_by_label("Service", exact=True).select_option(label="Trauma")
    expect_rows(board, "Ash", "Birch")
    expect(board.locator("#filtered")).to_contain_text("hiding 3 of 5")
    press(board, "Show all")
    board.get_by_label("Status", exact=True).select_option(label="Not open")
    board.reload()
    expect_rows(board, "Cedar")
    server.set("test", "dogwood", "closed")
    expect(row(board, "dogwood")).to_be_visible()


def test_the_keyboard_finds_and_opens_a_hospital(server, people):
    board = people.enter(server, "dispatcher", "test/")
    board.keyboard.press("/")
    board.keyboard.type("zz")
    expect_rows(board)
    board.keyboard.press("Escape")
    expect_rows(board, "Ash", "Birch", "Cedar", "Dogwood", "Elm")
    board.keyboard.type("D")
    expect_rows(board, "Dogwood")
    board.keyboard.press("Escape")
    for key in ("ArrowDown", "ArrowDown", "Enter"):
        board.keyboard.press(key)
    expect(board.locator("#drawer h2").first).to_have_text("Birch")
    board.keyboard.press("Escape")
    expect(board.locator("#drawer")).to_be_hidden()
    expect(row(board, "birch").get_by_role("button")).to_be_focused()


def test_search_goes_by_alias_and_takes_saint_for_st(server, people):
    board = people.enter(server, "dispatcher", "central-arizona/")
    for typed, found in (
        ("abrazo west", ["West Valley"]),
        ("saint luke", ["Phoenix St. Luke's", "Tempe St. Luke's"]),
        ("saint josephs", ["St. Joseph's"]),
    ):
        board.keyboard.press("/")
        board.keyboard.type(typed)
        expect_rows(board, *found)
    board.keyboard.press("Enter")
    expect(board.locator("#drawer")).to_contain_text("St. Joseph's Hospital & Medical Center")


def test_a_question_mark_lists_the_keys_and_the_plans_statuses(server, people):
    board = people.enter(server, "viewer", "test/")
    keys = board.get_by_role("dialog", name="Shortcuts")
    board.keyboard.press("?")
    expect(keys.locator("kbd")).to_contain_text(["/", "↓", "↑", "Enter", "Esc", "?"])
    expect(keys.locator("#legend .chip")).to_contain_text(["Open", "Divert", "No CT"])
    board.keyboard.press("Escape")
    expect(keys).to_be_hidden()


def test_several_regions_share_a_board_each_on_its_own_clock(server, people):
    board = people.enter(server, "dispatcher", "test/")
    board.get_by_text("Views", exact=True).click()
    board.get_by_label("San Francisco").check()
    press(board, "Show together")
    expect(board.locator("[data-board]")).to_have_count(2)
    server.set("san-francisco", "zsfg", "ed-diversion")
    zsfg = next(r for r in server.board("san-francisco")["facilities"] if r["slug"] == "zsfg")
    expect(row(board, "zsfg").locator("time")).to_have_text(zsfg["statuses"][0]["expires"][11:16])


def test_a_change_chimes_once_and_stays_marked_until_it_is_acknowledged(server, people):
    board, _ = listening(people, server)
    server.set("test", "cedar", "divert")
    expect(board.locator("#unseen")).to_contain_text("Cedar went on Divert")
    server.call("POST", "test", "facilities/ash/confirm/", json={})
    expect(row(board, "ash").locator(".contact")).to_have_text("0m")
    assert board.evaluate("chimes") == 1

    board.reload()
    expect(row(board, "cedar")).to_have_attribute("data-unseen", "")
    assert board.evaluate("chimes") == 0
    board.keyboard.press("Alt+a")
    expect(board.locator("#unseen")).to_be_empty()


def test_a_resync_does_not_chime(server, people):
    board, sockets = listening(people, server)
    server.set("test", "cedar", "divert")
    expect(row(board, "cedar")).to_contain_text("Divert")
    sockets[0].close()
    expect_connection(board, "polling")
    expect_connection(board, "live")
    assert board.evaluate("chimes") == 1


def test_a_board_whose_sound_is_blocked_or_muted_says_so(server, people):
    board = people.page()
    board.add_init_script("""const Allowed = AudioContext;
      window.AudioContext = class extends Allowed {
        constructor() { super(); this.suspend(); }
      };""")
    people.enter(server, "dispatcher", "test/", page=board)
    expect(board.locator("#sound")).to_have_text("Sound is off")
    press(board, "Sound is off")
    press(board, "Sound on")
    expect(board.locator("#sound")).to_have_text("Alarms only")


def test_a_hospital_added_renamed_or_retired_shows_on_an_open_board(server, people):
    board = people.enter(server, "viewer", "test/")
    ash, birch, cedar, dogwood, *_ = SMALL["facilities"]
    facilities = [
        ash,
        birch,
        cedar | {"name": "Cedar Grove"},
        dogwood,
        {"slug": "fir", "name": "Fir"},
    ]
    server.installation.load(facilities=facilities, sectors=[])
    expect_rows(board, "Ash", "Birch", "Cedar Grove", "Dogwood", "Fir")


def test_a_row_shows_its_last_confirmation_and_who_is_connected(server, people):
    board = people.enter(server, "viewer", "test/")
    contact = row(board, "cedar").locator(".contact")
    expect(contact).to_have_accessible_name("Never confirmed. Nobody there is connected.")
    nurse = people.enter(server, "hospital", "test/facilities/cedar/console/")
    press(nurse, "Still open")
    expect(contact).to_have_text("0m")
    expect(contact.locator("[data-connected]")).to_have_count(1)
    expect(board.locator("#regions [data-connected]")).to_have_count(1)


def test_a_hospitals_history_does_not_show_an_overridden_request_as_a_diversion(server, people):
    for facility in ("landmark", "memorial", "fatima"):
        server.set("rhode-island", facility, "diverting")
    page = people.enter(server, "dispatcher", "rhode-island/facilities/fatima/")
    expect(page.locator("#history")).to_contain_text("Did not take effect")
    expect(page.locator("#history")).not_to_contain_text("ended by a rule")
    expect(page.locator("#causes")).to_contain_text("the plan overrode the request")


def test_the_open_filter_goes_by_the_chosen_sectors_or_services_own_count(server, people):
    server.set("test", "ash", "no-trauma")
    server.set("test", "birch", "divert")
    board = people.enter(server, "dispatcher", "test/?status=_open")
    expect_rows(board, "Ash", "Cedar", "Dogwood", "Elm")
    board.get_by_label("Sector", exact=True).select_option("test trauma")
    expect_rows(board, "Birch")
    board.get_by_label("Service", exact=True).select_option(label="Trauma")
    for sector in ("All sectors", "North"):
        board.get_by_label("Sector", exact=True).select_option(label=sector)
        for status, name in (("Open", "Birch"), ("Not open", "Ash")):
            board.get_by_label("Status", exact=True).select_option(label=status)
            expect_rows(board, name)
    server.set("test", "birch", "closed")
    expect_rows(board, "Ash", "Birch")


def test_a_column_sorts_one_way_then_the_other_then_by_sector_again(server, people):
    server.set("test", "cedar", "divert")
    server.set("test", "dogwood", "closed")
    server.set("test", "elm", "caution")
    board = people.enter(server, "viewer", "test/")
    heading = board.get_by_role("columnheader", name="ED", exact=True)
    heading.click()
    expect(heading).to_have_attribute("aria-sort", "ascending")
    expect_rows(board, "Dogwood", "Cedar", "Elm", "Ash", "Birch")
    heading.click()
    expect(heading).to_have_attribute("aria-sort", "descending")
    expect_rows(board, "Ash", "Birch", "Elm", "Cedar", "Dogwood")
    heading.click()
    expect_rows(board, "Ash", "Birch", "Cedar", "Dogwood", "Elm")
    expect(board.locator(".group-name")).to_have_text(["North"])


def test_a_saved_view_keeps_its_filter_and_order_on_a_later_visit(server, people):
    board = people.enter(server, "dispatcher", "test/")
    board.get_by_label("Service", exact=True).select_option(label="Trauma")
    for _ in range(2):
        board.get_by_role("columnheader", name="Hospital", exact=True).click()
    board.get_by_text("Views", exact=True).click()
    board.get_by_label("Name of this view").fill("Trauma, backward")
    press(board, "Save")

    people.enter(server, "dispatcher", "test/", page=board)
    expect_rows(board, "Ash", "Birch", "Cedar", "Dogwood", "Elm")
    board.get_by_text("Views", exact=True).click()
    board.get_by_role("button", name="Trauma, backward", exact=True).click()
    expect_rows(board, "Birch", "Ash")
    board.get_by_text("Views", exact=True).click()
    press(board, "Delete the view Trauma, backward")
    expect(board.locator("#saved-views button")).to_have_count(0)
    board.get_by_label("Name of this view").fill("W" * 40)
    press(board, "Save")
    expect(board.locator("#saved-views button")).to_have_count(2)
    assert board.locator(".views .menu-sheet, #saved-views button").evaluate_all(CLIPPED) == []
