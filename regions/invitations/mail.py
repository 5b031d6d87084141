"""Mailing invitation links."""

import logging
from collections.abc import Mapping
from smtplib import SMTPDataError, SMTPRecipientsRefused

from django.conf import settings
from django.core.mail import EmailMessage, get_connection

from regions.access import Actor
from regions.people import INVITATION_LASTS

logger = logging.getLogger(__name__)


def mail_invitations(actor: Actor, links: Mapping[str, str]) -> set[str]:
    """Mail each address its link, and return the addresses that the mail server took.

    It uses one connection and stops if that fails, so a server that is down costs one timeout.
    """
    mailed: set[str] = set()
    if not settings.SENDS_MAIL or not links:
        return mailed
    try:
        with get_connection() as connection:
            for address, link in links.items():
                try:
                    connection.send_messages([_message(actor, address, link)])
                except (SMTPRecipientsRefused, SMTPDataError, ValueError) as error:
                    logger.error("An invitation could not be mailed: %s", error)
                else:
                    mailed.add(address)
    except OSError as error:
        logger.error("An invitation could not be mailed: %s", error)
    return mailed


def _message(actor: Actor, address: str, link: str) -> EmailMessage:
    text = (
        f"{actor.name} invites you to the hospital status board of {actor.region.name}.\n\n"
        f"{link}\n\nThe link works once and expires in {INVITATION_LASTS.days} days.\n"
    )
    return EmailMessage("Statusboard: you are invited", text, to=[address])
