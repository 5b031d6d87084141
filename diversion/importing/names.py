"""Matching a log's hospitals and statuses: by the admin's choice, or by slug, name or alias."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache

from diversion.policy.directory import Directory, names_of
from diversion.policy.plan import Plan
from regions.files.text import FileError
from regions.models import Region
from regions.names import fold, suggest

Mapped = dict[str, dict[str, str]]
"""Under "facility" and "status": a name in the file, and its slug. No slug leaves it out."""


class Matcher:
    def __init__(
        self, directories: Sequence[Directory], choices: dict[str, str], mapped: Mapping[str, str]
    ) -> None:
        self.directories, self.choices, self.noun = directories, choices, directories[0].noun
        self.mapped = {fold(name): slug for name, slug in mapped.items() if slug in {"", *choices}}
        self.asked = Counter[str]()
        """The names that need the admin's choice, or have had it, and their rows."""
        self._match = cache(self._look_up)

    def find(self, *names: str) -> str:
        """A row may give several names for one thing."""
        slug, fault, asked = self._match(names)
        if asked:
            self.asked[asked] += 1
        if fault:
            raise ValueError(fault)
        return slug

    def unmatched(self) -> list[str]:
        return [name for name in self.asked if fold(name) not in self.mapped]

    def _look_up(self, names: tuple[str, ...]) -> tuple[str, str, str]:
        if not (given := [name for name in names if name]):
            return "", f"The {self.noun} is missing.", ""
        for name in given:
            if (slug := self.mapped.get(fold(name))) is not None:
                return slug, "" if slug else f'"{name[:80]}" is left out.', name
        faults = []
        for directory in self.directories:
            found = set()
            for name in given:
                try:
                    found.add(directory.find(name[:200]))
                except ValueError as error:
                    faults.append(str(error))
            if len(found) == 1:
                return found.pop(), "", ""
            if found:
                return "", f"Its names mean {' and '.join(sorted(found))}.", given[0]
        return "", faults[0][0].upper() + faults[0][1:], given[0]


def matchers(region: Region, plan: Plan, mapped: Mapped) -> dict[str, Matcher]:
    """A hospital that has since closed still has a history."""
    retired = list(region.facilities.filter(retired=True))
    places = {entry.slug: entry.name for entry in plan.facilities}
    places |= {row.slug: f"{row.name} (retired)" for row in retired}
    facilities = [
        Directory("facility", [(entry.slug, names_of(entry)) for entry in group])
        for group in (plan.facilities, retired)
    ]
    statuses = [Directory("status", [(entry.slug, names_of(entry)) for entry in plan.statuses])]
    return {
        "facility": Matcher(facilities, places, mapped.get("facility", {})),
        "status": Matcher(
            statuses, {s.slug: s.name for s in plan.statuses}, mapped.get("status", {})
        ),
    }


def check_names(region: Region, plan: Plan, names: Mapped) -> None:
    for noun, matcher in matchers(region, plan, {}).items():
        for slug in filter(None, names[noun].values()):
            if slug not in matcher.choices:
                raise FileError(f'There is no {noun} "{slug}". {suggest(slug, matcher.choices)}')
