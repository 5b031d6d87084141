"""What a measure's value may be, which band it is in and how it reads."""

import math
from datetime import date
from fractions import Fraction
from typing import Any, NamedTuple

from diversion.measures import nedocs
from diversion.measures.catalog import ResolvedMeasure
from diversion.measures.definitions import LARGEST_NUMBER, MOST_DECIMALS, Band
from diversion.policy.vocabulary import LARGEST_ANSWER, LONGEST_ANSWER, LONGEST_PARAGRAPH
from regions.names import join, suggest

LONGEST_TEXT = 200
Value = int | float | str
"""A date is text, such as 2026-01-05."""


class Reported(NamedTuple):
    """A sound value, with the answers from which it was scored if it is NEDOCS."""

    value: Value
    inputs: dict[str, float] | None = None


class BadValueError(ValueError):
    """`detail` is a sentence, or for NEDOCS a sentence for each answer that is wrong."""

    def __init__(self, detail: str | dict[str, str]) -> None:
        super().__init__(detail)
        self.detail = detail


def rounded(number: Fraction, decimals: int = 0) -> int | float:
    """Round halves away from zero, as a person would. A whole result is an int."""
    scale = 10**decimals
    size = Fraction(math.floor(abs(number) * scale + Fraction(1, 2)), scale)
    result = size if number >= 0 else -size
    return int(result) if result.denominator == 1 else float(result)


def parse_value(measure: ResolvedMeasure, given: Any) -> Reported | None:
    """Check what was sent for a measure. Null withdraws it, as blank does a text.

    Raises BadValueError.
    """
    if measure.type == "formula":
        raise BadValueError(f"It is calculated. Report {join(measure.inputs)} instead.")
    is_blank = isinstance(given, str) and not given.strip()
    if given is None or (is_blank and measure.type == "text"):
        return None
    match measure.type:
        case "number":
            return Reported(_parse_number(measure, given))
        case "nedocs":
            return _parse_nedocs(measure, given)
        case "choice":
            return Reported(_parse_choice(measure, given))
        case "date":
            return Reported(_parse_date(given))
    return Reported(_parse_text(measure, given))


def is_of_type(measure: ResolvedMeasure, value: Any) -> bool:
    """Whether a value from the history suits a measure. An earlier plan's may not."""
    if measure.is_numeric:
        return isinstance(value, int | float)
    try:
        return isinstance(value, str) and parse_value(measure, value) is not None
    except BadValueError:
        return False


def _number_within(given: Any, low: float, high: float, decimals: int | None) -> int | float:
    noun = "a whole number" if decimals == 0 else "a number"
    if type(given) not in (int, float) or not low <= given <= high:
        raise BadValueError(f"Give {noun} from {low:,} to {high:,}.")
    number = rounded(Fraction(str(given)), MOST_DECIMALS)
    if decimals is not None and number != rounded(Fraction(str(number)), decimals):
        places = f" with at most {decimals} after the decimal point" if decimals else ""
        raise BadValueError(f"Give {noun}{places}.")
    return number


def _parse_number(measure: ResolvedMeasure, given: Any) -> int | float:
    if measure.is_bed_count or measure.report_field:
        return _number_within(given, 0, LARGEST_ANSWER, 0)
    if type(given) not in (int, float):
        raise BadValueError("Give a number. Zero is a value, and null withdraws the last one.")
    return _number_within(given, -LARGEST_NUMBER, LARGEST_NUMBER, measure.decimals)


def _parse_nedocs(measure: ResolvedMeasure, given: Any) -> Reported:
    if not isinstance(given, dict):
        raise BadValueError(f"Give an object with {join(nedocs.INPUTS)}.")
    inputs: dict[str, float] = {}
    faults = {}
    for name in list(given.keys() - nedocs.INPUTS.keys())[: len(nedocs.INPUTS)]:
        faults[name] = f"NEDOCS has no such answer. {suggest(name, nedocs.INPUTS)}"
    for name, (low, high, is_count) in nedocs.INPUTS.items():
        try:
            inputs[name] = _number_within(given.get(name), low, high, 0 if is_count else None)
        except BadValueError as error:
            faults[name] = str(error) if name in given else f"This is required. {error}"
    if faults:
        raise BadValueError(faults)
    return Reported(rounded(nedocs.nedocs_score(inputs, capped=measure.capped)), inputs)


def _parse_choice(measure: ResolvedMeasure, given: Any) -> str:
    if isinstance(given, str):
        if given in measure.choices:
            return given
        for choice in measure.choices:
            if choice.casefold() == given.strip().casefold():
                return choice
    raise BadValueError(f"Choose {join(measure.choices, 'or')}.")


def _parse_date(given: Any) -> str:
    try:
        day = date.fromisoformat(given.strip())
    except (AttributeError, ValueError):
        day = None
    if day is None or not 1900 <= day.year < 3000:
        raise BadValueError("Give a date such as 2026-01-05.")
    return day.isoformat()


def _parse_text(measure: ResolvedMeasure, given: Any) -> str:
    longest = LONGEST_TEXT
    if field := measure.report_field:
        longest = LONGEST_ANSWER if field.type == "text" else LONGEST_PARAGRAPH
    if not isinstance(given, str):
        raise BadValueError("Give text.")
    text = " ".join(given.split())
    if len(text) > longest:
        raise BadValueError(f"Give at most {longest} characters.")
    if any(character < " " or "\ud800" <= character <= "\udfff" for character in text):
        raise BadValueError("This holds a character that cannot be stored.")
    return text


def _position(measure: ResolvedMeasure, value: Value, day: date) -> float | None:
    """Place a value on the scale of its range and its bands. A date counts in days after `day`."""
    if not isinstance(value, str):
        return value
    return (date.fromisoformat(value) - day).days if measure.type == "date" else None


def implausibility(measure: ResolvedMeasure, value: Value, today: date) -> str | None:
    """Say how a value lies outside the measure's plausible range, if it does."""
    position = _position(measure, value, today)
    if position is None:
        return None
    low, high = measure.plausible_min, measure.plausible_max
    if low is not None and position < low:
        side, limit = ("earlier" if measure.type == "date" else "lower"), low
    elif high is not None and position > high:
        side, limit = ("later" if measure.type == "date" else "higher"), high
    else:
        return None
    unit = " days from today" if measure.type == "date" else ""
    shown = format_value(measure, value)
    return f"{shown} is {side} than is plausible. The limit is {format_number(limit)}{unit}."


def band_of(measure: ResolvedMeasure, value: Value, reported_on: date) -> Band | None:
    position = _position(measure, value, reported_on)
    for band in reversed(measure.bands):
        if position is None:
            if str(value).casefold() in map(str.casefold, band.answers):
                return band
        elif band.at_least is None or position >= band.at_least:
            return band
    return None


def format_number(number: float) -> str:
    return f"{number:,.{MOST_DECIMALS}f}".rstrip("0").rstrip(".")


def format_value(measure: ResolvedMeasure, value: Value) -> str:
    """Write a value for people, such as "45 min", "80%" or "Dec 18, 2026"."""
    if isinstance(value, str):
        if measure.type != "date":
            return value
        day = date.fromisoformat(value)
        return f"{day:%b} {day.day}, {day.year}"
    unit = measure.unit or ""
    gap = " " if unit[:1].isalnum() else ""
    return f"{format_number(value)}{gap}{unit}"
