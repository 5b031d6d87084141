"""Installing, notifications and the Not live page, in Chromium.

No page here may reach a real push service, so its subscriptions come from one on loopback.
"""

import json
import struct
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from tests.support.browser import MARKUP, PHONE, expect_accessible, press
from tests.support.processes import eventually
from tests.support.push_service import PushService

PAGE = "/regions/test/alerts/"
NOT_LIVE = "Not live. Use phone or radio."
IPHONE = "Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X) AppleWebKit/605.1.15 Safari/604.1"
LOOPBACK_PUSH_MANAGER = """
  PushManager.prototype.getSubscription = async () => {
    const stored = localStorage.getItem("subscription");
    return stored && {
      toJSON: () => JSON.parse(stored),
      unsubscribe: async () => localStorage.removeItem("subscription"),
    };
  };
  PushManager.prototype.subscribe = async function ({ applicationServerKey }) {
    localStorage.setItem("subscription", await subscribeOnLoopback(applicationServerKey));
    return this.getSubscription();
  };
"""
# Chromium's headless shell has no notification tray and always denies permission, so there both
# are stood in for. A full Chromium uses its own.
PERMISSION = """
  if (Notification.permission === "denied") {
    Object.defineProperty(Notification, "permission", { value: "granted" });
    Notification.requestPermission = async () => "granted";
  }
"""
TRAY = """() => {
  if (Notification.permission === "denied") {
    const tray = new Map();
    registration.getNotifications = async () => [...tray.values()];
    registration.showNotification = async (title, options) => {
      tray.set(options.tag, { title, ...options, close: () => tray.delete(options.tag) });
    };
  }
  const show = registration.showNotification.bind(registration);
  registration.showNotification = (...args) => show(...args).then(() => { self.shown = true; });
}"""
# Only a real tap lets a worker focus or open a window, so these two calls are recorded.
TAP = """async () => {
  const [notification] = await registration.getNotifications();
  return new Promise((resolve) => {
    WindowClient.prototype.focus = function () { resolve(["focus", this.url]); };
    clients.openWindow = (path) => resolve(["open", path]);
    dispatchEvent(Object.assign(new Event("notificationclick"), { notification, waitUntil() {} }));
  });
}"""
CHANGE_SUBSCRIPTION = """(subscription) => new Promise((waitUntil) => {
  PushManager.prototype.getSubscription = async () => null;
  PushManager.prototype.subscribe = async () => JSON.parse(subscription);
  const change = new Event("pushsubscriptionchange");
  dispatchEvent(Object.assign(change, { oldSubscription: { options: {} }, waitUntil }));
})"""
NOTIFICATIONS = """async () => (await registration.getNotifications()).map(
  ({ title, body, requireInteraction, data }) => ({ title, body, requireInteraction, ...data })
)"""


class Phone:
    """A nurse's browser."""

    def __init__(self, server, people, service, script="", **options):
        self.server = server
        self.service = service
        self.page = people.page(**PHONE | {"permissions": ["notifications"]} | options)
        self.context = self.page.context
        self.context.expose_function("subscribeOnLoopback", self.subscribe)
        self.context.add_init_script(LOOPBACK_PUSH_MANAGER + PERMISSION + script)
        session = server.installation.tokens["sessions"]["hospital"]
        self.context.add_cookies([{"name": "sessionid", "value": session, "url": server.url}])
        self.card = self.page.locator("#device")

    def subscribe(self, server_key):
        self.subscriber = self.service.subscribe(server_key)
        return self.subscriber.as_json()

    def open(self):
        """Open My notifications, and wait for the service worker."""
        with self.context.expect_event("serviceworker") as started:
            self.page.goto(self.server.url + PAGE)
        self.worker = started.value
        self.page.evaluate("navigator.serviceWorker.ready.then(() => true)")
        self.worker.evaluate(TRAY)
        return self

    def turn_on(self):
        press(self.page, "Notify this device")
        expect(self.card.get_by_text("Notifications are on.")).to_be_visible()

    def deliver(self, data):
        """Hand a push to the worker as a push service would, and give the notification shown."""
        devtools = self.context.new_cdp_session(self.page)
        found = []
        devtools.on(
            "ServiceWorker.workerRegistrationUpdated",
            lambda event: found.extend(event["registrations"]),
        )
        devtools.send("ServiceWorker.enable")
        eventually(lambda: self.page.title() and found, "the registration")
        self.worker.evaluate("self.shown = false")
        registration = {"origin": self.server.url, "registrationId": found[0]["registrationId"]}
        devtools.send("ServiceWorker.deliverPushMessage", registration | {"data": data})
        eventually(lambda: self.worker.evaluate("self.shown"), "the notification")
        return self.worker.evaluate(NOTIFICATIONS)


@pytest.fixture
def service():
    with PushService() as service:
        yield service


@pytest.fixture
def phone(server, people, service):
    return Phone(server, people, service).open()


def test_chromium_finds_the_site_installable_before_anyone_signs_in(server, people):
    page = people.page()
    page.goto(f"{server.url}/accounts/login/")
    scope = page.evaluate("navigator.serviceWorker.ready.then(({ scope }) => scope)")
    assert scope == f"{server.url}/"
    devtools = page.context.new_cdp_session(page)
    parsed = devtools.send("Page.getAppManifest")
    assert parsed["errors"] == []
    manifest = json.loads(parsed["data"])
    assert (manifest["display"], manifest["start_url"]) == ("standalone", "/")
    sizes = {icon["src"]: icon["sizes"] for icon in manifest["icons"]}
    sizes[page.locator("link[rel=apple-touch-icon]").get_attribute("href")] = "180x180"
    for address, size in sizes.items():
        width, height = struct.unpack(">II", server.http.get(address).content[16:24])
        assert f"{width}x{height}" == size
    purposes = {(icon["purpose"], icon["sizes"]) for icon in manifest["icons"]}
    assert purposes == {("any", "192x192"), ("any", "512x512"), ("maskable", "512x512")}
    # Only a full Chromium judges this, and it never installs from a test's private profile.
    errors = devtools.send("Page.getInstallabilityErrors")["installabilityErrors"]
    assert {error["errorId"] for error in errors} <= {"in-incognito"}


def test_one_button_subscribes_a_phone_and_an_mci_alert_stays_until_it_is_tapped(server, phone):
    expect(phone.card.get_by_role("button", name="Notify this device")).to_be_visible()
    expect_accessible(phone.page)
    phone.turn_on()
    expect_accessible(phone.page)
    server.call("POST", "test", "incidents/", json={"title": MARKUP, "facilities": ["cedar"]})
    [push] = eventually(lambda: phone.subscriber.received, "the push")
    phone.deliver(json.dumps(push))
    [shown] = phone.deliver(json.dumps(push))
    assert (shown["title"], shown["requireInteraction"]) == ("MCI alert · Testshire", True)
    assert shown["body"].startswith(MARKUP)
    assert phone.worker.evaluate(TAP) == ["open", "/regions/test/incidents/"]

    press(phone.page, "Test this device")
    expect(phone.page.get_by_text("The push service accepted it.").first).to_be_visible()
    [shown] = phone.deliver(json.dumps(phone.subscriber.received[-1]))
    assert (shown["title"], shown["requireInteraction"]) == ("Test · Testshire", False)
    assert phone.worker.evaluate(TAP) == ["focus", server.url + PAGE]

    press(phone.page, "Turn off")
    expect(phone.card.get_by_role("button", name="Notify this device")).to_be_visible()


def test_a_push_that_was_held_up_says_how_old_it_is_and_a_garbled_one_still_shows(phone):
    late = {"id": "1", "title": "Forced open", "time": (time.time() - 25 * 60) * 1000}
    [shown] = phone.deliver(json.dumps(late))
    assert shown["title"].endswith("m ago: Forced open")
    assert any("could not be read" in shown["body"] for shown in phone.deliver("{"))


def test_the_worker_replaces_a_subscription_that_the_browser_has_ended(phone, service):
    phone.turn_on()
    service.unsubscribe(phone.subscriber)
    phone.worker.evaluate(CHANGE_SUBSCRIPTION, phone.subscribe(phone.subscriber.server_key))
    with phone.page.expect_navigation():
        press(phone.page, "Test this device")
    assert [push["title"] for push in phone.subscriber.received] == ["Test · Testshire"]


def test_a_device_that_has_lost_its_subscription_does_not_claim_to_be_on(phone):
    phone.turn_on()
    phone.page.evaluate("localStorage.removeItem('subscription')")
    phone.page.reload()
    expect(phone.card.get_by_role("button", name="Notify this device")).to_be_visible()


@pytest.mark.parametrize(
    ("words", "script"),
    [
        ("are blocked", "Notification.requestPermission = async () => 'denied'"),
        ("could not reach", "PushManager.prototype.subscribe = () => Promise.reject()"),
    ],
)
def test_the_button_says_why_it_failed(server, people, service, words, script):
    phone = Phone(server, people, service, script).open()
    press(phone.page, "Notify this device")
    expect(phone.card.get_by_text(words)).to_be_visible()


@pytest.mark.parametrize(
    ("words", "script", "options"),
    [
        ("need HTTPS", "Object.defineProperty(window, 'isSecureContext', { value: false })", {}),
        ("cannot receive", "delete window.PushManager", {}),
        (
            "Home Screen first",
            "delete window.PushManager",
            {"user_agent": IPHONE, "has_touch": True},
        ),
    ],
)
def test_a_browser_that_cannot_subscribe_is_told_what_to_do(
    server, people, service, words, script, options
):
    phone = Phone(server, people, service, script, **options).open()
    expect(phone.card.get_by_text(words)).to_be_visible()
    expect(phone.card.get_by_role("button")).to_have_count(0)


@contextmanager
def failing_proxy(port):
    """Take a stopped server's port, and answer each request with the code that ends its path."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            code = self.path.rpartition("?")[2]
            self.send_error(int(code) if code.isdecimal() else 502)

        def log_message(self, *words):
            pass

    with ThreadingHTTPServer(("127.0.0.1", port), Handler) as proxy:
        threading.Thread(target=proxy.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield
        finally:
            proxy.shutdown()


def test_a_page_that_cannot_load_says_not_live_and_comes_back_by_itself(embedded, people, service):
    server = embedded.serve()
    page = Phone(server, people, service).open().page
    heading = page.get_by_role("heading", level=1)
    assert page.goto(f"{server.url}/nowhere/").status == 404
    expect(heading).not_to_have_text(NOT_LIVE)
    page.goto(f"{server.url}/regions/test/")
    expect(page.get_by_text("Dogwood").first).to_be_attached()
    form = page.context.new_page()
    form.goto(server.url + PAGE)

    server.process.kill()
    page.reload()
    expect(heading).to_have_text(NOT_LIVE)
    assert "Dogwood" not in page.content()
    assert page.evaluate("caches.keys()") == []
    expect_accessible(page)
    press(form, "Add the address")
    expect(form.get_by_text("may not have been saved")).to_be_visible()
    with failing_proxy(server.port):
        for code in (404, 502, 503, 504):
            page.goto(f"{server.url}/regions/test/?{code}")
            expect(heading).to_have_text(NOT_LIVE)

    embedded.serve(server.port)
    expect(page.get_by_text("Dogwood").first).to_be_attached()
    expect(form.get_by_role("heading", name="My notifications")).to_be_visible()
