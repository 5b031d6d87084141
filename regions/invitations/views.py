"""The page that invites a list of people: paste, check the preview, create, hand out the links."""

from base64 import b64encode
from collections.abc import Mapping

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse

from regions.access import Actor
from regions.audit import say_grant
from regions.files.downloads import csv_download
from regions.invitations.actions import create_batch, find_batch
from regions.invitations.forms import MOST_LINES, BatchForm
from regions.invitations.mail import mail_invitations
from regions.invitations.rows import Row, ignored_columns, read_rows
from regions.models import Invitation
from regions.names import join
from regions.pages.base import Context, Page, admin_page
from regions.submissions import Submission, new_nonce

PREVIEWED = "previewed_invitations"
"""The session's key for the one batch that may be created."""


@admin_page("admin/invite_many.html")
def invite_many(request: HttpRequest, actor: Actor) -> Page:
    """Preview a list, and create its invitations if it comes back just as it was previewed."""
    form = BatchForm(actor.region, request.POST or None)
    context = {"form": form, "most_lines": MOST_LINES}
    if not form.is_valid():
        return context
    given = form.cleaned_data
    rows = read_rows(actor.region, given["people"], given["role"], given["facility"])
    if not rows:
        form.add_error("people", "Paste or type at least one person.")
        return context
    bad_lines = [row for row in rows if row.problems]
    if nonce := request.POST.get("create"):
        submission = Submission(request, actor, nonce, form)
        previewed = request.session.pop(PREVIEWED, None) == submission.fingerprint
        created = previewed and not bad_lines and create_batch(actor, submission, rows)
        if batch := find_batch(submission, rows):
            return _result(request, actor, batch, created=created)
    return context | _preview(request, actor, form, rows) | {"bad_lines": bad_lines}


def _preview(request: HttpRequest, actor: Actor, form: BatchForm, rows: list[Row]) -> Context:
    """Show a batch as it was read, and remember it as the one that may be created."""
    nonce = new_nonce()
    request.session[PREVIEWED] = Submission(request, actor, nonce, form).fingerprint
    ignored = ignored_columns(form.cleaned_data["people"])
    return {
        "rows": rows,
        "nonce": nonce,
        "sends_mail": settings.SENDS_MAIL,
        "ignored": ignored,
        "ignored_names": join(f'"{heading}"' for heading in ignored),
    }


def _result(
    request: HttpRequest, actor: Actor, batch: Mapping[str, Invitation], *, created: bool
) -> Context:
    """List a batch's links. They are mailed only by the request that created them."""
    links = {
        invitation: request.build_absolute_uri(reverse("invitation", args=[secret]))
        for secret, invitation in batch.items()
    }
    addressed = {invitation.email: link for invitation, link in links.items() if invitation.email}
    mailed = mail_invitations(actor, addressed) if created else set()
    table = [
        (invitation.name, invitation.email, say_grant(invitation), link)
        for invitation, link in links.items()
    ]
    # The file travels inside the page, since the server keeps no link to put in it later.
    spreadsheet = csv_download("", ["name", "email", "role", "link"], table).getvalue()
    return {
        "invited": table,
        "created": created,
        "mailed": mailed,
        "unmailed": addressed.keys() - mailed if created and settings.SENDS_MAIL else set(),
        "all_links": "\n".join(f"{name}: {link}" for name, _, _, link in table),
        "spreadsheet": b64encode(spreadsheet).decode(),
    }
