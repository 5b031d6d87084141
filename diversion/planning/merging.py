"""Joining two people's changes to the same thing."""

from typing import Any

from regions.files.outlines import Location


def merge(base: Any, mine: Any, theirs: Any, clashes: list[Location], at: Location = ()) -> Any:
    """None stands for absence. Where both changed one value, mine wins and `clashes` says where."""
    if mine in (base, theirs):
        return theirs
    if theirs == base:
        return mine
    versions = base, mine, theirs
    if all(isinstance(version, dict) for version in versions):
        return _merge_keys(base, mine, theirs, clashes, at)
    if all(isinstance(version, list) and all(map(_identity, version)) for version in versions):
        # Not through `merge`: dicts in another order are equal, and these lists are not.
        base, mine, theirs = ({_identity(item): item for item in version} for version in versions)
        return list(_merge_keys(base, mine, theirs, clashes, at).values())
    clashes.append(at)
    return mine


def _merge_keys(
    base: Any, mine: Any, theirs: Any, clashes: list[Location], at: Location
) -> dict[str, Any]:
    merged = {
        key: merge(base.get(key), mine.get(key), theirs.get(key), clashes, (*at, key))
        for key in _order(base, mine, theirs)
    }
    return {key: value for key, value in merged.items() if value is not None}


def _identity(item: Any) -> str | None:
    return item.get("slug") if isinstance(item, dict) else item if isinstance(item, str) else None


def _order(base: dict[str, Any], mine: dict[str, Any], theirs: dict[str, Any]) -> list[str]:
    reordered = [key for key in mine if key in base] != [key for key in base if key in mine]
    return list(mine | theirs if reordered else theirs | mine)
