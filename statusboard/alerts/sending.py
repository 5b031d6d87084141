"""One attempt to send one message: by email, through Apprise, to a webhook or by push."""

import json
import re
import smtplib
import sys
from typing import Any
from urllib.parse import parse_qsl, urlsplit

import requests
from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.mail import EmailMessage, get_connection
from django.core.validators import validate_email
from django.utils import timezone
from standardwebhooks import Webhook

from statusboard.alerts.errors import RejectedError, SendError
from statusboard.alerts.guard import BarredError, check_as_written, guarded
from statusboard.alerts.models import Destination
from statusboard.alerts.posting import REJECTIONS as REJECTIONS  # Released under this name.
from statusboard.alerts.posting import post
from statusboard.alerts.wording import Message
from statusboard.push.sending import push

Channel = Destination.Channel
MENTION = re.compile(r"@(?=everyone|here|channel|all\b)|(?<=<)[@!]")


def label_of(channel: str, address: str) -> str:
    """The address without its secrets. Raises ValidationError if it cannot be used."""
    if not address.isprintable():
        raise ValidationError("An address is one line of plain text.")
    try:
        if channel == Channel.EMAIL:
            validate_email(address)
            return address
        if channel == Channel.WEBHOOK:
            parts = urlsplit(address)
            if parts.scheme not in ("http", "https") or not parts.hostname:
                raise ValueError
            requests.Request("POST", address).prepare()
            check_as_written(parts.hostname)
            return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}"[:320]
        with guarded(0):
            service = _service(address)
        check_as_written(service.host or "")
        phone = re.search(r"/\+?[\d-]{3,11}(\d{4})/?(\?|$)", address)
        return (
            f"{service.service_name}, ending in {phone[1]}" if phone else str(service.service_name)
        )
    except BarredError as error:
        raise ValidationError(str(error)) from None
    except ValueError as error:
        raise ValidationError(
            str(error) if channel == Channel.APPRISE else "Enter an http or https address."
        ) from None


def _service(address: str) -> Any:
    # Apprise takes half a second to import, and most processes never need it.
    import apprise

    options = parse_qsl(address.partition("?")[2].replace(";", "&"))
    if any(re.search("template|file|path", name, re.IGNORECASE) for name, _ in options):
        raise ValueError("An address here cannot name a file or a template.")
    asset = apprise.AppriseAsset(async_mode=False, service_timeout=0, app_id="Statusboard")
    if (service := apprise.Apprise.instantiate(address, asset=asset)) is None:
        raise ValueError(
            "Apprise cannot read this address. It names a service, as in twilio://SID:TOKEN@FROM/TO."
        )
    own = [kind for kind in type(service).__mro__ if issubclass(kind, apprise.NotifyBase)][:-1]
    over_http = any(hasattr(sys.modules[kind.__module__], "requests") for kind in own)
    if not over_http or any(
        isinstance(v, apprise.AppriseAttachment) and len(v) for v in vars(service).values()
    ):
        raise ValueError(
            "Only Apprise services that work over HTTP, and read no file, can be used."
        )
    return service


def send(destination: Destination, message: Message) -> str:
    """Returns what the other side said."""
    if destination.channel == Channel.EMAIL:
        return _mail(destination, message)
    senders = {Channel.WEBHOOK: _post, Channel.APPRISE: _notify, Channel.PUSH: push}
    with guarded(settings.ALERT_SECONDS) as watch:
        try:
            return senders[Channel(destination.channel)](destination, message)
        except (OSError, ValueError, SendError) as error:
            if watch.barred:
                raise SendError(str(watch.barred)) from None
            if watch.over or isinstance(error, requests.Timeout):
                raise SendError("It did not answer in time.") from None
            if isinstance(error, SendError):
                raise
            # The error's own words would repeat the address, secrets and all.
            secure = isinstance(error, requests.exceptions.SSLError)
            raise SendError(
                "Its certificate is not trusted." if secure else "It cannot be reached."
            ) from None


def _said(code: int, words: bytes | str) -> str:
    text = words.decode(errors="replace") if isinstance(words, bytes) else words
    return f"The mail server said: {code} {text}"


def _mail(destination: Destination, message: Message) -> str:
    if not settings.SENDS_MAIL:
        raise SendError("This installation sends no email. The operator can set EMAIL_URL.")
    headers = {"Message-ID": f"<{message.id}@statusboard>", "Auto-Submitted": "auto-generated"}
    # A reader would decode this in a header, and so could be made to show anything.
    subject = message.subject.replace("=?", "= ?")
    mail = EmailMessage(subject, message.text, to=[destination.address], headers=headers)
    try:
        get_connection(timeout=settings.ALERT_SECONDS).send_messages([mail])
    except smtplib.SMTPRecipientsRefused as error:
        # Even a 550 is tried again, since a relay gives it while it is wrongly set up.
        raise SendError(_said(*next(iter(error.recipients.values())))) from None
    except smtplib.SMTPResponseException as error:
        final = isinstance(error, smtplib.SMTPDataError) and error.smtp_code >= 500
        failure = RejectedError if final else SendError
        raise failure(_said(error.smtp_code, error.smtp_error)) from None
    except (OSError, ValueError) as error:
        raise SendError(f"The mail server failed: {error}") from None
    return "The mail server accepted it."


def _post(destination: Destination, message: Message) -> str:
    now, body = timezone.now(), json.dumps(message.payload)
    secrets = [destination.secret, *destination.overlapping_secrets()]
    headers = {
        "Content-Type": "application/json",
        "webhook-id": message.id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": " ".join(Webhook(s).sign(message.id, now, body) for s in secrets),
    }
    return post(destination.address, body, headers)


def _notify(destination: Destination, message: Message) -> str:
    import apprise

    service = _service(destination.address)
    subject, text = (
        MENTION.sub(lambda m: f"{m[0]}\u200b", part) for part in (message.subject, message.text)
    )
    # A text message has no subject, so Apprise would put it in front of the same words.
    repeats = not service.title_maxlen and text.split("\n")[0] in subject
    sender = apprise.Apprise(service, asset=service.asset)
    if not sender.notify(text, "" if repeats else subject, body_format=apprise.NotifyFormat.TEXT):
        raise SendError(f"{service.service_name} did not accept it.")
    return f"{service.service_name} accepted it."
