"""The names and numbers in rosters, as agencies and people write them."""

import re
import unicodedata

from regions.names import fold

BLANKS = {"", "notavailable", "na", "nan", "null", "unknown"}
SMALL_WORDS = {"of", "the", "and", "at", "for", "in", "on"}
INITIALS = re.compile(r"[^AEIOUY]{2,}|VA|VAMC|UPMC|UCSF|UCLA|USC|UC|NYU|HCA|CHI|II|III|IHS|ED|ER")
SHORTENED = {"ST", "MT", "DR", "FT", "RD", "BLVD", "CTR", "PKWY", "HWY", "LTD"}
SAME_WORD = {"saint": "st", "centre": "center", "ctr": "center", "and": "", "the": "", "inc": ""}
_NUMBER = r"(\d+(?:\.\d*)?(?:E[-+]\d\d?)?|\.\d+)"
_DEGREES = re.compile(
    rf"([-+]?)\s*{_NUMBER}\s*(?:[°º]\s*(?:{_NUMBER}\s*['\u2032\u2019]\s*"
    rf"(?:{_NUMBER}\s*[\"\u2033\u201d]\s*)?)?)?([NSEW]?)"
)


def is_blank(text: str) -> bool:
    return fold(text) in BLANKS or re.fullmatch(r"-999([.,]0*)?", text) is not None


def tidy(text: str) -> str:
    """One line, and not in capitals throughout, as the national rosters are."""
    plain = re.sub(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f]", "", unicodedata.normalize("NFC", text))
    text = "" if is_blank(plain) else " ".join(plain.split())

    def word(match: re.Match[str]) -> str:
        found = match[0]
        if match.start() and found.lower() in SMALL_WORDS and text[match.start() - 2].isalnum():
            return found.lower()
        if found not in SHORTENED and INITIALS.fullmatch(found):
            return found
        return re.sub(r"^(Mc|O')(\w)", lambda m: m[1] + m[2].upper(), found.capitalize())

    # A short word by itself is more likely a set of initials.
    return re.sub(r"\w[\w'\u2019]*", word, text) if text.isupper() and len(text) > 4 else text


def loose(name: str) -> str:
    """What is left of a name when spellings of the same words are made one."""
    return "".join(_words(name)) or fold(name)


def unordered(name: str) -> str:
    return " ".join(sorted(filter(None, _words(name))))


def _words(name: str) -> list[str]:
    return [SAME_WORD.get(word, word) for word in map(fold, name.split())]


def coordinate(text: str, noun: str, limit: int, sides: str) -> float | None:
    """Takes a decimal point or comma, degrees and minutes, and N, S, E or W."""
    if is_blank(text):
        return None
    plain = re.sub("[\u2212\u2013]", "-", text).replace(",", ".").upper().lstrip("'")
    match = _DEGREES.fullmatch(plain)
    if not match or match[5] not in sides or (match[1] and match[5]):
        raise ValueError(f'"{text[:40]}" is not a {noun}. Write it in degrees, like 41.8119.')
    sign, degrees, minutes, seconds, side = match.groups("0")
    value = float(degrees) + float(minutes) / 60 + float(seconds) / 3600
    if value > limit:
        raise ValueError(f'the {noun} "{text[:40]}" is beyond {limit}. Are the columns swapped?')
    return round(-value if sign == "-" or side == sides[1] else value, 7)
