import re
from io import StringIO

import pytest
from allauth.mfa.models import Authenticator
from allauth.mfa.totp.internal.auth import format_hotp_value, hotp_value
from django.contrib.auth.hashers import make_password
from django.core.management import call_command
from django.test import Client
from django.utils import timezone

from regions.models import Membership, Token, User
from statusboard.first_run import setup_code
from statusboard.live.passes import Pass, lapsed
from tests.support.cast import Api
from tests.support.forms import PageForm, text_of
from tests.support.installation import PASSWORD

ACCOUNT = {"name": "Pat Lowry", "username": "pat", "password1": PASSWORD, "password2": PASSWORD}


def secret_on(response):
    return re.search(r'class="secret">([^<]+)', response.content.decode())[1]


def invite(admin, role="dispatcher", **more):
    return secret_on(admin.post("people/invite/", name="Pat", role=role, **more))


def sign_in(username, password=PASSWORD, **headers):
    client = Client(headers=headers)
    client.answer = client.post("/accounts/login/", {"login": username, "password": password})
    return client


def is_in(client):
    return client.get("/regions/test/").status_code == 200


def code_of(secret):
    return format_hotp_value(hotp_value(secret, int(timezone.now().timestamp()) // 30))


def set_up_two_factor(client):
    client.post("/accounts/reauthenticate/", {"password": PASSWORD})
    form = PageForm(client, "/accounts/2fa/totp/activate/")
    secret = form.response.context["form"].secret
    assert form.send(code=code_of(secret)) is None
    return secret


def choose_password(link, password):
    client = Client()
    client.post(client.get(link).url, {"password1": password, "password2": password})


def test_an_invitation_is_mailed_and_works_once(admin_of, settings, mailoutbox):
    settings.SENDS_MAIL = True
    admin = admin_of()
    cedar = admin.stage.region.facilities.get(slug="cedar").pk
    link = invite(admin, "hospital", facilities=[cedar], email="pat@example.org")
    assert link in mailoutbox[0].body
    pat = Client()
    assert (
        "too common"
        in PageForm(pat, link)
        .send(**ACCOUNT | {"password1": "password", "password2": "password"})
        .text
    )
    assert PageForm(pat, link).send(**ACCOUNT) is None
    assert pat.get("/").url == "/regions/test/facilities/cedar/console/"
    assert Client().post(link, ACCOUNT | {"username": "other"}).status_code == 403
    assert admin.audit[-1].startswith("Pat Lowry (pat) joined as hospital staff at Cedar")


def test_an_invitation_runs_out_can_be_withdrawn_and_never_changes_a_role(cast, admin_of):
    admin = admin_of()
    withdrawn, old = invite(admin), invite(admin)
    assert "already have a role" in PageForm(admin.client, old).send().text
    admin.post("people/", withdraw=admin.stage.region.invitation_set.earliest("pk").pk)
    assert [Client().get(link).status_code for link in (withdrawn, old)] == [403, 200]
    cast.at("2026-01-12T09:00")
    assert Client().get(old).status_code == 403


def test_nobody_signs_up_uninvited_and_a_nurse_needs_a_hospital(admin_of):
    admin = admin_of()
    Client().post("/accounts/signup/", ACCOUNT)
    assert User.objects.count() == 1
    assert "Choose at least one" in text_of(admin.post("people/invite/", name="P", role="hospital"))


def test_a_role_is_changed_and_removed_but_never_the_last_admins(admin_of):
    admin = admin_of()
    viewer, itself = admin.stage.member("viewer"), admin.stage.member("admin")
    for change in ({"action": "remove"}, {"action": "role", "role": "viewer"}):
        assert "the only admin" in text_of(admin.post(f"people/{itself.pk}/", **change))
    admin.post(f"people/{viewer.pk}/", action="role", role="crew")
    admin.post(f"people/{viewer.pk}/", action="remove")
    assert admin.audit[1:] == [
        "Made Sam Viewer (viewer) crew.",
        "Removed Sam Viewer (viewer), who was crew.",
    ]
    assert {admin.get(f"people/{pk}/").status_code for pk in (viewer.pk, 10**20)} == {404}


def test_five_failures_lock_an_account_for_five_minutes_whatever_the_host(cast):
    stage = cast.region()
    for role in ("viewer", "crew"):
        stage.member(role, make_password(PASSWORD))
    for port in range(5):
        sign_in("VIEWER", "wrong", Host=f"localhost:{port + 1}")
    assert "Too many failed attempts" in text_of(sign_in("viewer").answer)
    assert is_in(sign_in("crew"))
    cast.at("09:06")
    assert is_in(sign_in("viewer"))


def test_a_reset_link_from_an_admin_works_once_and_ends_a_lockout(admin_of):
    admin = admin_of()
    viewer = admin.stage.member("viewer")
    for _ in range(5):
        sign_in("viewer", "wrong")
    link = secret_on(admin.post(f"people/{viewer.pk}/", action="password"))
    choose_password(link, PASSWORD)
    assert is_in(sign_in("viewer"))
    assert "invalid" in text_of(Client().get(link, follow=True))


def test_a_reset_is_mailed_to_the_current_address_only(cast, mailoutbox):
    cast.region().member("viewer", make_password(PASSWORD))
    client = sign_in("viewer")
    assert client.get("/accounts/email/").url.startswith("/accounts/reauthenticate/")
    client.post("/accounts/reauthenticate/", {"password": PASSWORD})
    for address in ("old@example.org", "new@example.org"):
        PageForm(client, "/accounts/email/").send(email=address)
        Client().post("/accounts/password/reset/", {"email": "old@example.org"})
    Client().post("/accounts/password/reset/", {"email": "new@example.org"})
    assert [mail.to for mail in mailoutbox] == [["old@example.org"], ["new@example.org"]]
    choose_password(re.search(r"http\S+/key/\S+", mailoutbox[1].body)[0], "another long way")
    assert (is_in(client), is_in(sign_in("viewer", "another long way"))) == (False, True)


@pytest.mark.parametrize("beyond", ["region", "operator"])
def test_an_admin_cannot_recover_an_account_that_holds_more_than_theirs(cast, admin_of, beyond):
    admin = admin_of()
    viewer = admin.stage.member("viewer")
    if beyond == "region":
        cast.region(slug="other").member("viewer")
    else:
        User.objects.filter(pk=viewer.pk).update(is_superuser=True)
    for action in ("password", "two-factor"):
        assert "Only the installation" in text_of(admin.post(f"people/{viewer.pk}/", action=action))
    call_command("recover_user", "viewer", stdout=(out := StringIO()))
    choose_password(out.getvalue().strip().removeprefix("http://127.0.0.1:8000"), PASSWORD)
    assert is_in(sign_in("viewer"))


def test_two_factor_is_asked_for_at_each_sign_in_until_an_admin_removes_it(cast, admin_of):
    admin = admin_of()
    viewer = admin.stage.member("viewer", make_password(PASSWORD))
    secret = set_up_two_factor(sign_in("viewer"))
    cast.at("09:10")
    client = sign_in("viewer")
    client.post(client.answer.url, {"code": "000000"})
    assert not is_in(client)
    client.post(client.answer.url, {"code": code_of(secret)})
    assert is_in(client)
    admin.post(f"people/{viewer.pk}/", action="two-factor")
    assert is_in(sign_in("viewer"))


def test_a_region_that_requires_two_factor_shows_nothing_without_it(admin_of):
    admin = admin_of()
    stage = admin.stage
    user = stage.member("viewer", make_password(PASSWORD))
    viewer = sign_in("viewer")
    socket = Pass(stage.region.pk, None, viewer.session.session_key, (user.pk, user.password))
    assert "your own account first" in text_of(admin.post("people/", two_factor="required"))
    assert lapsed(stage.region.pk, [socket]) == set()
    Authenticator.objects.create(user=stage.member("admin"), type="totp", data={})
    admin.post("people/", two_factor="required")

    assert viewer.get("/regions/test/").url == "/accounts/2fa/totp/activate/"
    assert viewer.get("/api/v1/regions/test/board/").status_code == 403
    assert lapsed(stage.region.pk, [socket]) == {socket}
    assert stage.api("viewer").get("board/")
    set_up_two_factor(viewer)
    assert is_in(viewer)


def test_tokens_and_displays_show_their_last_use_and_can_be_revoked(cast, admin_of):
    admin = admin_of()
    api = Api("test", secret_on(admin.post("tokens/", action="token", name="CAD", role="viewer")))
    link = secret_on(admin.post("tokens/", action="display", place="Dispatch room"))
    assert text_of(admin.get("tokens/")).count("never used") == 2
    assert api.get("board/")
    assert Client().get(link).url == "/regions/test/wall/"
    cast.at("11:00")
    lapsed(admin.stage.region.pk, [Pass(admin.stage.region.pk, Token.objects.latest("pk").pk)])
    assert re.findall(r"last used Jan 5, 2026 (\S{5})", text_of(admin.get("tokens/"))) == [
        "09:00",
        "11:00",
    ]
    cad = Token.objects.get(name="CAD").pk
    admin_of(slug="other").post("tokens/", revoke=cad)
    assert api.get("board/")
    admin.post("tokens/", revoke=cad)
    assert api.call("GET", "board/").status_code == 401


@pytest.mark.parametrize(
    "far", [{"REMOTE_ADDR": "192.0.2.1"}, {"HTTP_X_FORWARDED_FOR": "192.0.2.1"}]
)
def test_setting_up_from_elsewhere_needs_the_code_and_happens_once(db, far):
    client = Client(**far)
    assert client.get("/").url == "/setup/"
    client.post("/setup/?code=wrong", ACCOUNT)
    assert not User.objects.exists()
    for username in ("pat", "late"):
        client.post(f"/setup/?code={setup_code()}", ACCOUNT | {"username": username})
    assert [(user.username, user.is_superuser) for user in User.objects.all()] == [("pat", True)]


def test_a_new_region_never_takes_the_place_of_one_that_exists(cast, client):
    bucks = cast.region(plan="bucks")
    client.post("/setup/", ACCOUNT)
    assert client.post("/setup/region/", {"start": "bucks"}).url == "/regions/bucks-2/admin/"
    assert "This is required" in text_of(client.post("/setup/region/", {"start": ""}))
    assert bucks.standing.version.number == 1
    assert Membership.objects.filter(role="admin").count() == 2
