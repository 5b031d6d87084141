"""Matching the names that people type against the names that exist."""

import difflib
import re
import unicodedata
from collections.abc import Iterable


def fold(name: str) -> str:
    """Reduce a name to what survives differences of case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", name).casefold())


def suggest(name: str, choices: Iterable[str]) -> str:
    """Return a sentence that points from a wrong name to the right ones."""
    known = sorted(choices)
    if not known:
        return "None is defined."
    if close := difflib.get_close_matches(name.casefold()[:100], known, n=1, cutoff=0.5):
        return f'Did you mean "{close[0]}"?'
    more = ", …" if len(known) > 12 else "."
    return f"Choose from: {', '.join(known[:12])}{more}"


def join(words: Iterable[str], last: str = "and") -> str:
    *leading, final = list(words) or [""]
    return f"{', '.join(leading)} {last} {final}" if leading else final
