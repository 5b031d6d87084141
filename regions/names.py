"""Matching the names that people type against the names that exist."""

import difflib
import re
import unicodedata
from collections.abc import Container, Iterable
from itertools import count


def fold(name: str) -> str:
    """Reduce a name to what survives differences of case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", name).casefold())


def new_slug(name: str, taken: Container[str]) -> str:
    plain = unicodedata.normalize("NFKD", re.sub("['\u2019]", "", name)).encode("ascii", "ignore")
    stem = "-".join(re.findall("[a-z0-9]+", plain.decode().lower()))[:50].strip("-") or "entry"
    numbered = (f"{stem}-{number}" if number > 1 else stem for number in count(1))
    return next(slug for slug in numbered if slug not in taken)


def _closest(name: str, known: list[str], cutoff: float) -> str | None:
    """Find the known name most like this one, if any is at least as alike as `cutoff`."""
    matches = difflib.get_close_matches(name.casefold()[:100], known, n=1, cutoff=cutoff)
    return matches[0] if matches else None


def suggest(name: str, choices: Iterable[str]) -> str:
    """Return a sentence that points from a wrong name to the right ones."""
    known = sorted(choices)
    if not known:
        return "None is defined."
    if close := _closest(name, known, cutoff=0.5):
        return f'Did you mean "{close}"?'
    more = ", …" if len(known) > 12 else "."
    return f"Choose from: {', '.join(known[:12])}{more}"


def list_choices(name: str, choices: Iterable[str]) -> str:
    """List all of a fixed set of choices. One is suggested only if the name looks like its typo."""
    known = sorted(choices)
    listed = f"Choose from: {', '.join(known)}."
    if close := _closest(name, known, cutoff=0.75):
        return f'Did you mean "{close}"? {listed}'
    return listed


def join(words: Iterable[str], last: str = "and") -> str:
    *leading, final = list(words) or [""]
    return f"{', '.join(leading)} {last} {final}" if leading else final
