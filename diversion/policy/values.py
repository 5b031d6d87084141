"""The kinds of value that plans are written in."""

import re
from datetime import timedelta
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer, WithJsonSchema

from regions.names import join
from regions.parts import DISTINCT, RefersTo, Text
from regions.roles import MAKES_REQUESTS, Role

UNITS = {"d": ("day", 86400), "h": ("hour", 3600), "m": ("minute", 60), "s": ("second", 1)}
LONGEST = timedelta(days=366)
_LENGTH = r"^(\d{1,6} ?[dhms] ?)+$"


def parse_length(given: object) -> timedelta:
    if isinstance(given, timedelta):
        return given
    text = str(given).strip().lower()
    if not re.match(_LENGTH, text):
        raise ValueError(f'"{given}" is not a length. Write it like 30m, 2h, 1h30m or 14d.')
    parts = re.findall(r"(\d+) ?([dhms])", text)
    seconds = sum(int(number) * UNITS[unit][1] for number, unit in parts)
    if not 0 < seconds <= LONGEST.total_seconds():
        raise ValueError(f"A length is more than zero and at most {LONGEST.days}d.")
    return timedelta(seconds=seconds)


def _split(length: timedelta) -> list[tuple[int, str]]:
    seconds, parts = int(length.total_seconds()), []
    for unit, (_, size) in UNITS.items():
        # Policies speak of 24 and 72 hours, not of one and three days.
        if seconds >= size and (unit != "d" or length > timedelta(days=3)):
            count, seconds = divmod(seconds, size)
            parts.append((count, unit))
    return parts or [(0, "m")]


def write_length(length: timedelta) -> str:
    return "".join(f"{count}{unit}" for count, unit in _split(length))


def say_length(length: timedelta) -> str:
    return " ".join(f"{n} {UNITS[unit][0]}{'' if n == 1 else 's'}" for n, unit in _split(length))


def format_duration(length: timedelta) -> str:
    """Write a measured time to the nearest minute, such as "2h 59m" or "45m"."""
    minutes = round(length / timedelta(minutes=1))
    return " ".join(f"{count}{unit}" for count, unit in _split(timedelta(minutes=minutes)))


def say_roles(roles: tuple[Role, ...]) -> str:
    return join((f"the {role.label}" for role in roles), "or")


def template(*placeholders: str) -> AfterValidator:
    def check(text: str) -> str:
        for name in re.findall(r"\{([^{}]*)\}", text):
            if name not in placeholders:
                allowed = join(f"{{{known}}}" for known in placeholders)
                raise ValueError(f"{{{name}}} is not filled in here. You can use {allowed}.")
        return text

    return AfterValidator(check)


def fill(text: str, values: dict[str, str]) -> str:
    return re.sub(r"\{([^{}]*)\}", lambda match: values.get(match[1], "not given"), text)


def _able_to_ask(role: Role) -> Role:
    if role not in MAKES_REQUESTS:
        raise ValueError(f"A {role} changes nothing. Use {join(sorted(MAKES_REQUESTS), 'or')}.")
    return role


Length = Annotated[
    timedelta,
    BeforeValidator(parse_length),
    PlainSerializer(write_length, return_type=str),
    WithJsonSchema(
        {"type": "string", "format": "length", "pattern": _LENGTH, "examples": ["30m", "2h", "14d"]}
    ),
]
Colour = Literal["red", "orange", "yellow", "purple", "black", "blue", "teal", "pink", "grey"]
Count = Annotated[int, Field(ge=0, le=1000)]
ActingRole = Annotated[
    Role,
    AfterValidator(_able_to_ask),
    WithJsonSchema({"type": "string", "enum": [r.value for r in Role if r in MAKES_REQUESTS]}),
]
Roles = Annotated[tuple[ActingRole, ...], DISTINCT]
NoticeTemplate = Annotated[Text, template("scope", "facilities", "count", "time")]
StatusRef = Annotated[str, RefersTo("statuses", "status")]
ConditionRef = Annotated[str, RefersTo("conditions", "condition")]
FieldRef = Annotated[str, RefersTo("fields", "field")]
StatusRefs = Annotated[tuple[StatusRef, ...], DISTINCT]
SomeStatuses = Annotated[StatusRefs, Field(min_length=1)]
ConditionRefs = Annotated[tuple[ConditionRef, ...], DISTINCT]
FieldRefs = Annotated[tuple[FieldRef, ...], DISTINCT]
