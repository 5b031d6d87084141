"""Forms that show a secret once, when the browser sends them again."""

import pytest

from regions.models import Invitation, Token, User
from regions.tokens import find_token
from tests.admin.test_people import secret_on

PAT = {"name": "Pat", "email": "pat@example.org", "role": "viewer"}
INVITATION = ("people/invite/", PAT, Invitation)
TOKEN = ("tokens/", {"action": "token", "name": "CAD", "role": "viewer"}, Token)
DISPLAY = ("tokens/", {"action": "display", "place": "Lobby"}, Token)
EVERY_FORM = pytest.mark.parametrize(("path", "typed", "model"), [INVITATION, TOKEN, DISPLAY])


@EVERY_FORM
def test_a_reload_shows_the_same_secret_and_repeats_nothing(
    admin_of, settings, mailoutbox, path, typed, model
):
    settings.SENDS_MAIL = True
    admin = admin_of()
    form = admin.form(path)
    first, again = form.send(**typed), form.send(**typed)
    assert secret_on(again.response) == secret_on(first.response)
    assert "You already created" in again.text
    assert "You already created" not in first.text
    assert model.objects.count() == len(admin.audit[1:]) == 1
    assert len(mailoutbox) == (model is Invitation)


@EVERY_FORM
def test_a_reload_does_not_bring_back_what_was_withdrawn_or_revoked(admin_of, path, typed, model):
    admin = admin_of()
    form = admin.form(path)
    secret = secret_on(form.send(**typed).response)
    if model is Invitation:
        admin.post("people/", withdraw=model.objects.get().pk)
    else:
        admin.post("tokens/", revoke=model.objects.get().pk)
    audit = admin.audit
    again = form.send(**typed)
    assert 'class="secret"' not in again.response.content.decode()
    assert admin.audit == audit
    assert secret_on(again.send(**typed).response) != secret


@EVERY_FORM
def test_a_program_that_posts_the_fields_alone_gets_a_new_secret_each_time(
    admin_of, path, typed, model
):
    admin = admin_of()
    assert secret_on(admin.post(path, **typed)) != secret_on(admin.post(path, **typed))
    assert model.objects.count() == 2


def test_a_form_that_is_edited_and_sent_again_makes_another_working_token(admin_of):
    path, typed, _ = TOKEN
    form = admin_of().form(path)
    secrets = {secret_on(form.send(**typed | {"name": name}).response) for name in ("A", "B")}
    assert sorted(find_token(secret).name for secret in secrets) == ["A", "B"]


def test_a_reload_makes_no_second_reset_link(admin_of):
    admin = admin_of()
    form = admin.form(f"people/{admin.stage.member('viewer').pk}/")
    assert secret_on(form.send(action="password").response)
    again = form.send(action="password")
    assert "You already created" in again.text
    assert len(admin.audit[1:]) == 1
    assert secret_on(again.send(action="password").response)


@pytest.mark.parametrize(
    ("name", "email", "problem"),
    [
        ("Patricia", "PAT@example.org", "PAT@example.org already has a pending invitation."),
        ("pat", "", "pat already has a pending invitation."),
        ("Boss", "boss@example.org", "boss@example.org already has a role here."),
    ],
)
def test_the_single_form_refuses_a_duplicate_as_the_list_does(admin_of, name, email, problem):
    admin = admin_of()
    User.objects.update(email="boss@example.org")
    admin.form("people/invite/").send(**PAT)
    assert problem in admin.form("people/invite/").send(name=name, email=email, role="crew").text
    assert Invitation.objects.count() == 1
