"""API tokens and the links of wall screens."""

from django.http import HttpRequest
from django.urls import reverse

from regions.access import Actor
from regions.audit import say_grant
from regions.models import Token
from regions.pages.base import Page, admin_page, done, posted_number
from regions.pages.forms import DisplayForm, TokenForm
from regions.roles import Role
from regions.tokens import issue_token, revoke_token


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
        secret, token_form = issue_token(actor, **token_form.cleaned_data), blank_token
    if display_form.is_valid():
        key = issue_token(actor, Role.DISPLAY, name=display_form.cleaned_data["place"])
        link = request.build_absolute_uri(reverse("display-link", args=[key]))
        display_form = blank_display
    return {
        "tokens": [(token, say_grant(token)) for token in live.prefetch_related("facilities")],
        "token_form": token_form,
        "display_form": display_form,
        "secret": secret,
        "link": link,
    }
