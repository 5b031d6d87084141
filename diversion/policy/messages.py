"""What people can be alerted about, and a plan's own wording for it."""

from enum import StrEnum
from typing import Annotated

from diversion.policy.values import StatusRefs, template
from regions.parts import Name, Part, Slug, Text


class Topic(StrEnum):
    STATUS = "status"
    CLOSURE = "closure"
    CONDITION = "condition"
    NOTICE = "notice"
    EXPIRY = "expiry"
    TURN = "turn"
    OPENED = "opened"
    APPROVAL = "approval"
    VERDICT = "verdict"
    ROLL_CALL = "roll-call"
    INCIDENT = "incident"
    PATIENTS = "patients"
    PAPERWORK = "paperwork"
    TRANSPORT = "transport"
    BAND = "band"
    STALE = "stale"
    ANNOUNCEMENT = "announcement"
    FAILURE = "failure"
    EVERYTHING = "everything"


FILLED_IN = template("message", "region", "place", "status", "reason", "time")


class MessageTemplate(Part):
    """The first that fits an alert gives its wording."""

    slug: Slug
    topic: Topic
    statuses: StatusRefs = ()
    """Only for these. With none, for any."""
    notice: Slug | None = None
    """Only for the notice of this short ID."""
    subject: Annotated[Name, FILLED_IN]
    text: Annotated[Text, FILLED_IN] = "{message}"
    """This and the subject may hold {message}, {region}, {place}, {status}, {reason} and {time}."""

    def fits(self, topics: set[Topic], status: str, notice: str) -> bool:
        return (
            self.topic in topics
            and (not self.statuses or status in self.statuses)
            and self.notice in (None, notice)
        )
