"""What a plan defines for its rules to speak of: statuses, conditions and form fields."""

from datetime import timedelta
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from diversion.policy.records import Answer
from diversion.policy.values import Colour, Length, Roles, template
from regions.names import join
from regions.parts import (
    DISTINCT,
    EITHER_SPELLING,
    CapabilityRefs,
    Name,
    Part,
    RefersTo,
    Slug,
    Text,
)
from regions.roles import Role

LONGEST_ANSWER = 500
LONGEST_PARAGRAPH = 5000
LARGEST_ANSWER = 100_000
FieldType = Literal["text", "paragraph", "number", "confirmation", "choice"]


class Status(Part):
    slug: Slug
    name: Name
    colour: Annotated[Colour, EITHER_SPELLING]
    turns_away: Literal["nobody", "some", "most", "all"]
    """Which ambulance patients go elsewhere. `all` makes it a closure for physical danger."""
    line: Slug | None = None
    """Statuses on one line replace each other. With none, it stands beside all others."""
    closes: CapabilityRefs = ()
    """The capabilities that are out of service under it."""
    outage: bool = False
    """It reports broken equipment, which stays on the board until the hospital clears it."""
    description: Text = ""
    reasons: tuple[Name, ...] = ()
    """Reasons offered with one tap. Any other can be typed."""
    advisement: Text = ""
    """What crews tell patients. A field's slug in braces stands for its answer."""
    aliases: tuple[Name, ...] = ()

    @property
    def is_closure(self) -> bool:
        return self.turns_away == "all"

    @property
    def closure_note(self) -> str:
        """What follows the word "closed" to name it, such as " (Fire)". Closed needs nothing."""
        return "" if self.name.casefold() == "closed" else f" ({self.name})"


class ConditionEntry(Part):
    slug: Slug
    name: Name
    colour: Annotated[Colour, EITHER_SPELLING] = "blue"
    description: Text = ""
    set_by: Roles = ()
    """Who starts and ends it, for the whole region. With nobody, only rules do."""
    phrase: Annotated[Text, template("scope")] = ""
    """How messages say that a request starts it, after the word "This". May hold {scope}."""


class FormField(Part):
    slug: Slug
    label: Name
    type: FieldType = "text"
    choices: Annotated[tuple[Name, ...], DISTINCT] = ()
    shown_on_board: bool = False
    bed_category: Annotated[str, RefersTo("bed_categories", "bed category")] | None = None
    """On a duty, it is filled in from a recent bed report."""

    @model_validator(mode="after")
    def _choices_suit_the_type(self) -> Self:
        if (self.type == "choice") != bool(self.choices):
            raise ValueError("A field of the type choice needs choices, and no other has them.")
        if self.bed_category and self.type != "number":
            raise ValueError("Only a field of the type number is filled in from a bed report.")
        return self

    def fault(self, answer: object) -> str | None:
        """Say what is wrong with an answer, if anything."""
        match self.type:
            case "confirmation" if not isinstance(answer, bool):
                return "Give true or false."
            case "number" if type(answer) is not int or not 0 <= answer <= LARGEST_ANSWER:
                return f"Give a whole number from 0 to {LARGEST_ANSWER}."
            case "text" | "paragraph":
                longest = LONGEST_ANSWER if self.type == "text" else LONGEST_PARAGRAPH
                if not isinstance(answer, str) or len(answer) > longest:
                    return f"Give text of at most {longest} characters."
            case "choice" if answer not in self.choices:
                return f"Choose {join(self.choices, 'or')}."
        return None


def is_given(answer: Answer | None) -> bool:
    """Zero is an answer; blank text and an unticked box are not."""
    return answer is not None and answer is not False and answer != ""


class Approvals(Part):
    roles: Annotated[Roles, Field(min_length=1)] = (Role.DUTY_OFFICER,)
    lapse: Length = timedelta(minutes=30)
    """How long a request waits for an answer."""


class OffloadTerms(Part):
    lost_after: Length = timedelta(hours=6)
    """A unit at a hospital that reports nothing for this long is flagged, and leaves the board."""
    standard: Length = timedelta(minutes=30)
    """Reports count the share of offloads that took no longer."""
    bands: Annotated[tuple[Length, ...], DISTINCT, Field(min_length=1, max_length=12)] = tuple(
        timedelta(minutes=minutes) for minutes in (20, 30, 60, 120)
    )
    """Where reports divide the waits."""
