"""A tap or a swipe does what the person meant, whatever has just moved under it."""

from playwright.sync_api import expect

from tests.support.browser import PHONE, press, row
from tests.support.screens import HOLD_TIMEOUTS, LAPTOP, post

CONSOLE = "test/facilities/cedar/console/"
# A button rests for the length of an animation, so these rest until `end_rests`.
HOLD_RESTS = """
  const animate = Element.prototype.animate;
  Element.prototype.animate = function (...given) {
    const animation = animate.apply(this, given);
    animation.pause();
    return animation;
  };
"""


def enter_holding_rests(people, server, role, path, **options):
    page = people.page(**options)
    page.add_init_script(HOLD_RESTS)
    return people.enter(server, role, path, page=page)


def end_rests(page):
    page.evaluate("document.getAnimations().forEach((animation) => animation.cancel())")


def middle_of(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def changes_sent_by(page):
    sent = []
    page.on("request", lambda request: request.method != "GET" and sent.append(request.url))
    return sent


def test_an_alarm_that_arrives_under_the_pointer_is_not_acknowledged_unread(server, people):
    post(server, "test", "incidents/", title="Bus crash", facilities=["cedar"])
    post(server, "test", "incidents/1/answers/cedar/", immediate=1, delayed=0, minor=0)
    nurse = enter_holding_rests(people, server, "hospital", CONSOLE)
    spot = middle_of(nurse.get_by_role("button", name="Update capacity"))
    end_rests(nurse)
    sent = changes_sent_by(nurse)

    post(server, "test", "incidents/1/sent/cedar/", immediate=1, unit="M7")
    transport = nurse.locator(".alarm", has_text="M7")
    expect(transport).to_be_visible()
    nurse.mouse.click(*spot)
    # The strip has grown, and pushed the page down too.
    nurse.mouse.click(*middle_of(nurse.get_by_role("button", name="Still open")))
    end_rests(nurse)
    press(nurse, "Request Divert")
    expect(nurse.locator("#preview")).to_contain_text("goes on Divert")
    assert [url for url in sent if "preview" not in url] == []

    nurse.keyboard.press("Escape")
    nurse.mouse.click(*spot)
    expect(transport).to_have_count(0)


def test_an_alarm_that_pushes_the_grid_down_does_not_open_another_hospital(server, people):
    board = enter_holding_rests(people, server, "dispatcher", "test/")
    spot = middle_of(row(board, "cedar"))
    for facility in ("dogwood", "elm"):
        server.set("test", facility, "closed")
    everything = board.get_by_role("button", name="Acknowledge all")
    expect(everything).to_be_visible()
    board.mouse.click(*middle_of(row(board, "birch")))
    assert board.locator("#drawer").is_hidden()

    end_rests(board)
    everything.click()
    expect(board.locator("#alarms")).to_be_empty()
    end_rests(board)
    board.mouse.click(*spot)
    expect(board.locator("#drawer h2").first).to_have_text("Cedar")


def test_a_hospital_that_moves_up_does_not_get_the_patient_meant_for_another(server, people):
    post(server, "test", "incidents/", title="Bus crash", facilities=["ash", "cedar"])
    post(server, "test", "incidents/1/answers/ash/", immediate=1, delayed=0, minor=0)
    command = enter_holding_rests(people, server, "dispatcher", "test/incidents/")
    end_rests(command)
    press(command, "Most room first")
    spot = middle_of(command.get_by_role("button", name="One more: Immediate to Ash"))
    post(server, "test", "incidents/1/answers/cedar/", immediate=5, delayed=0, minor=0)
    expect(command.locator(".offers tbody th")).to_have_text(["Cedar", "Ash"])
    command.mouse.click(*spot)
    assert command.get_by_role("button", name="Send 1").count() == 0

    end_rests(command)
    command.mouse.click(*spot)
    expect(row(command, "cedar")).to_contain_text("Send 1")
    with command.expect_event("dialog") as warning:
        command.close(run_before_unload=True)
    assert warning.value.type == "beforeunload"


def test_a_second_tap_on_confirm_does_not_reach_the_bar_under_the_form(server, people):
    nurse = people.enter(server, "hospital", CONSOLE, **PHONE)
    press(nurse, "Request Divert")
    expect(nurse.locator("#preview")).to_contain_text("goes on Divert")
    spot = middle_of(nurse.get_by_role("button", name="Confirm Divert"))
    nurse.evaluate(HOLD_TIMEOUTS)
    nurse.mouse.click(*spot)
    expect(nurse.locator("#outcome")).to_contain_text("Accepted")
    over_a_link = "([x, y]) => Boolean(document.elementFromPoint(x, y).closest('a'))"
    assert not nurse.evaluate(over_a_link, spot)
    nurse.evaluate("runTimeoutsUpTo(1000)")
    assert nurse.evaluate(over_a_link, spot)


def test_back_closes_a_form_then_the_drawer_and_only_then_leaves_the_board(server, people):
    board = people.enter(server, "dispatcher", "test/policy/", **PHONE)
    board.get_by_role("navigation", name="Region").get_by_role("link", name="Board").click()
    drawer, form = board.locator("#drawer"), board.locator("dialog[open]")
    row(board, "cedar").click()
    drawer.locator("[data-choice=divert] .choice-button").click()
    expect(form).to_be_visible()
    board.go_back()
    expect(form).to_have_count(0)
    expect(drawer).to_be_visible()
    board.go_back()
    expect(drawer).to_be_hidden()

    board.set_viewport_size(LAPTOP["viewport"])
    row(board, "ash").click()
    board.locator("[name=q]").fill("ash")
    board.go_back()
    expect(drawer).to_be_hidden()
    expect(board).to_have_url(f"{server.url}/regions/test/?q=ash")

    # One that was closed by its own button costs no extra step.
    row(board, "ash").click()
    drawer.get_by_role("button", name="Close", exact=True).click()
    board.evaluate("history.back()")
    expect(board).to_have_url(f"{server.url}/regions/test/policy/")


def test_a_double_click_does_not_acknowledge_the_alarm_that_moves_up(server, people):
    for facility in ("cedar", "dogwood", "elm"):
        server.set("test", facility, "closed")
    board = people.enter(server, "dispatcher", "test/")
    board.locator("#alarms").get_by_role("button", name="Acknowledge", exact=True).first.dblclick()
    expect(board.locator("#alarms").locator("strong")).to_have_text(
        ["Dogwood closed.", "Elm closed."]
    )


def test_a_slow_second_tap_meets_a_cover_and_not_the_next_alarm(server, people):
    for facility in ("cedar", "dogwood", "elm"):
        server.set("test", facility, "closed")
    board = people.enter(server, "dispatcher", "test/")
    first = board.locator("#alarms").get_by_role("button", name="Acknowledge", exact=True).first
    spot = middle_of(first)
    board.evaluate(HOLD_TIMEOUTS)
    for elapsed, left in ((0, 2), (500, 2), (1000, 1)):
        board.evaluate("runTimeoutsUpTo", elapsed)
        end_rests(board)
        board.mouse.click(*spot)
        assert board.locator("#alarms").locator("strong").count() == left
