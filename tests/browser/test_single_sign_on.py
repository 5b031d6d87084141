from playwright.sync_api import expect

from tests.support.browser import expect_accessible, expect_connection, press
from tests.support.identity_provider import IdentityProvider

PAT = {"sub": "p-1", "name": "Pat Lowry", "preferred_username": "admin", "email": "p@example.org"}


def test_someone_invited_joins_and_signs_in_through_the_countys_provider(embedded, people):
    with IdentityProvider() as provider:
        embedded.env |= provider.settings
        provider.person = PAT
        server, pat = embedded.serve(), people.page()
        pat.goto(server.url)
        expect_accessible(pat)
        press(pat, "Continue with County ID")
        expect(pat.locator("h1")).to_have_text("You need an invitation")

        admin = people.enter(server, "admin", "test/")
        admin.goto(f"{server.url}/regions/test/admin/people/invite/")
        admin.get_by_label("Name").fill("Pat")
        admin.get_by_role("combobox", name="Role").select_option("viewer")
        press(admin, "Create the invitation")
        pat.goto(admin.locator(".secret").inner_text())
        press(pat, "Continue with County ID")
        press(pat, "Join as Pat Lowry")
        pat.locator(".account summary").click()
        press(pat, "Sign out")
        press(pat, "Continue with County ID")
        expect_connection(pat, "live")
        expect(pat.locator(".account")).to_contain_text("Viewer")
        pat.goto(f"{server.url}/accounts/2fa/totp/activate/")
        expect(pat.get_by_role("img", name="QR code")).to_be_visible()
        expect_accessible(pat)
