"""API tokens and the links of wall screens."""

from typing import Any

from django.contrib import messages
from django.forms import BaseForm
from django.http import HttpRequest
from django.urls import reverse

from regions.access import Actor
from regions.audit import say_grant
from regions.models import Token
from regions.pages.base import Page, admin_page, done, posted_number
from regions.pages.forms import DisplayForm, TokenForm
from regions.roles import Role
from regions.submissions import Submission, new_nonce
from regions.tokens import PREFIX, digest, issue_token, revoke_token


def _issue_once(request: HttpRequest, actor: Actor, form: BaseForm, **grant: Any) -> str:
    """Create a form's token, or find it again, and return its secret. A revoked one has none."""
    submission = Submission(request, actor, request.POST.get("nonce"), form)
    secret = PREFIX + submission.secret()
    made = Token.objects.filter(digest=digest(secret))
    if submission.act_once(lambda: issue_token(actor, **grant, secret=secret), made):
        return secret
    if made.filter(revoked=None).exists():
        messages.info(request, "You already created this one. Nothing was created again.")
        return secret
    messages.info(
        request, "You already created that one, and it was revoked. Create another below."
    )
    return ""


@admin_page("admin/tokens.html")
def tokens(request: HttpRequest, actor: Actor) -> Page:
    live = Token.objects.filter(region=actor.region, revoked=None).order_by("pk")
    if number := posted_number(request, "revoke"):
        for token in live.filter(pk=number):
            revoke_token(actor, token)
        return done(request, "Revoked. Anything that was using it stops within seconds.")

    action, secret, link = request.POST.get("action"), "", ""
    blank_token, blank_display = TokenForm(actor.region, initial={"role": "viewer"}), DisplayForm()
    token_form = TokenForm(actor.region, request.POST) if action == "token" else blank_token
    display_form = DisplayForm(request.POST) if action == "display" else blank_display
    if token_form.is_valid():
        secret = _issue_once(request, actor, token_form, **token_form.cleaned_data)
        token_form = blank_token
    if display_form.is_valid():
        place = display_form.cleaned_data["place"]
        if key := _issue_once(request, actor, display_form, role=Role.DISPLAY, name=place):
            link = request.build_absolute_uri(reverse("display-link", args=[key]))
        display_form = blank_display
    return {
        "tokens": [(token, say_grant(token)) for token in live.prefetch_related("facilities")],
        "token_form": token_form,
        "display_form": display_form,
        "secret": secret,
        "link": link,
        "nonce": new_nonce(),
    }
