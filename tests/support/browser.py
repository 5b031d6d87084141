"""Chromium, with a separate profile for each person."""

from contextlib import contextmanager

from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect, sync_playwright

from tests.support.processes import PATIENCE
from tests.support.profiles import Profiles
from tests.support.programs import find_chromium

PHONE = {"viewport": {"width": 390, "height": 844}}
WALL = {"viewport": {"width": 1920, "height": 1080}}
MARKUP = "<img src=x onerror=alert(1)>"
WCAG = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
# With no graphics card, drawing an alarm's pulse takes a tenth of a core for as long as it shows.
PAUSE_ENDLESS_ANIMATIONS = """() => document.getAnimations()
  .filter((animation) => animation.effect.getTiming().iterations === Infinity)
  .forEach((animation) => animation.pause())"""
FIND_VIOLATIONS = "async (options) => (await axe.run(options)).violations"
QUIET = ["background-networking", "component-update", "sync", "quic"]
expect.set_options(timeout=PATIENCE * 1000)


@contextmanager
def chromium():
    program = find_chromium()
    assert program, "Chromium is missing. Run scripts/test, which installs it."
    with sync_playwright() as playwright:
        flags = ["--no-first-run", "--no-proxy-server", *(f"--disable-{part}" for part in QUIET)]
        yield playwright.chromium.launch(executable_path=program, args=flags)


class People:
    """Those who use the browser in one test. `profiles` are the ones left by earlier tests."""

    def __init__(self, browser, profiles=None):
        self.browser = browser
        self.profiles = profiles or Profiles(browser)
        self.in_use = []
        self.faults = []

    def page(self, **options):
        profile = self.profiles.take(options)
        self.in_use.append(profile)
        page = profile.open_wiped()
        page.set_default_timeout(PATIENCE * 1000)
        page.on("pageerror", lambda error: self.faults.append((page.url, error.stack)))
        page.on("console", self._note_policy_breach)
        return page

    def _note_policy_breach(self, message):
        if "Content Security Policy" in message.text:
            self.faults.append((message.page.url, message.text))

    def enter(self, server, role, path, page=None, state="live", **options):
        page = page or self.page(**options)
        session = server.installation.tokens["sessions"][role]
        page.context.add_cookies([{"name": "sessionid", "value": session, "url": server.url}])
        page.goto(f"{server.url}/regions/{path}")
        expect_connection(page, state)
        return page

    def close(self):
        while self.in_use:
            self.profiles.give_back(self.in_use.pop())
        assert not self.faults, self.faults


def expect_connection(page, state):
    expect(page.locator("body")).to_have_attribute("data-connection", state)


def expect_settled(page):
    expect(page.locator("body[data-connection=starting]"), page.url).to_have_count(0)
    page.wait_for_load_state("networkidle")


def expect_accessible(page):
    page.evaluate(PAUSE_ENDLESS_ANIMATIONS)
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    violations = page.evaluate(FIND_VIOLATIONS, {"runOnly": WCAG, "reporter": "no-passes"})
    found = [(v["help"], n["html"], n["any"]) for v in violations for n in v["nodes"]]
    assert not found, (page.url, found)


def row(page, facility):
    return page.locator(f"[data-facility={facility}]:not(body)").first


def press(page, name):
    page.locator("header, main").get_by_role("button", name=name).first.click()


def press_in_form(page, name):
    page.locator("dialog[open]").get_by_role("button", name=name).click()


def confirm(page):
    """Send the open form, and wait for it to be taken."""
    page.locator("dialog[open] .primary").click()
    expect(page.locator("dialog[open]")).to_have_count(0)
