from playwright.sync_api import expect
from standardwebhooks import Webhook

from tests.support.browser import expect_accessible, press
from tests.support.processes import eventually
from tests.support.receivers import Receiver


def test_an_admin_sets_up_a_group_that_the_plan_names_tests_it_and_resends(server, people):
    admin = people.enter(server, "admin", "bucks/")
    admin.get_by_role("link", name="Admin", exact=True).click()
    admin.get_by_role("link", name="Notifications", exact=True).click()
    press(admin, "Set up North")
    with Receiver() as receiver:
        admin.locator("[name=channel]").select_option("webhook")
        admin.get_by_role("textbox", name="Address").fill(receiver.url)
        press(admin, "Add the address")
        secret = admin.locator(".secret").inner_text()
        press(admin, "Send a test")
        expect(admin.locator("main [role=status]")).to_contain_text("was sent. It answered 200.")
        admin.get_by_text("Add a subscription").click()
        expect_accessible(admin)

        server.set("bucks", "gvh", "closed")
        eventually(lambda: len(receiver.calls) == 2, "the notice")
        admin.get_by_role("link", name="Deliveries").click()
        eventually(
            lambda: admin.reload() and admin.get_by_text("Sent: Hospital Closure").count(),
            "its record",
        )
        admin.get_by_text("Hospital Closure: Grand View").click()
        press(admin, "Resend")
        eventually(lambda: len(receiver.calls) == 3, "the notice again")
    types = [Webhook(secret).verify(call.body, call.headers)["type"] for call in receiver.calls]
    assert types == ["test", "notice-raised", "notice-raised"]
