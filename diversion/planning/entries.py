"""Changes to one entry of a draft. Each gives a new plan, and stores nothing."""

import copy

from diversion.planning.drafts import Draft
from diversion.planning.measures import formulas_left_short, slug_to_refine
from diversion.planning.merging import merge
from diversion.planning.sections import Section, all_entries, sections, taken_slugs
from diversion.planning.units import keep_unchanged
from diversion.policy.plan import Plan
from diversion.policy.planfile.reading import plan_to_document, readable_plan
from diversion.policy.planfile.shapes import Json, references
from regions.files.outlines import Location
from regions.names import new_slug

# Elsewhere an empty list is an error, or means "all".
MAY_BE_EMPTIED = {
    "members",
    "listed",
    "exempt",
    "capabilities",
    "closes",
    "also_counts",
    "confirmed_by",
}


class ClashError(Exception):
    """Someone else has changed the same keys, or removed the entry, since its form was opened."""

    def __init__(self, merged: Json, theirs: Json | None, keys: list[str]) -> None:
        self.merged, self.theirs, self.keys = merged, theirs, keys


def with_entry(
    draft: Draft, section: Section, slug: str | None, base: Json | None, entry: Json
) -> tuple[Plan, str]:
    """`base` is the entry as its form was opened, and `slug` is None for a new one.

    Returns the plan and the entry's slug. Raises UnreadablePlanError or ClashError.
    """
    document = draft.document
    shown = base or section.entries(document).get(slug or "", {})
    entry = keep_unchanged(entry, shown, document)
    if section.many:
        name = entry.get("name") or entry.get("label")
        about = entry.get("sector") or next(
            iter(entry.get("patients") or entry.get("statuses", ())), entry.get("status", "")
        )
        made = new_slug(name or f"{about} {entry.get('kind', '')}", taken_slugs(document))
        made = "" if section.names_another() else made
        if section.key == "measures":
            made = slug_to_refine(draft.plan, name or "") or made
        entry = entry | {"slug": slug or entry.get("slug") or made}
    plan, own = readable_plan(section.put(document, slug, entry)), entry.get("slug", "")
    if base is None:
        return plan, own
    mine, theirs = section.entries(plan_to_document(plan))[own], section.entries(document).get(own)
    clashes: list[Location] = []
    if theirs is None:
        raise ClashError(mine, None, [])
    merged = merge(base, mine, theirs, clashes)
    if clashes:
        raise ClashError(merged, theirs, [str(clash[0]) for clash in clashes])
    return readable_plan(section.put(document, slug, merged)), own


def without_entry(
    draft: Draft, section: Section, slug: str
) -> tuple[Json, list[tuple[Section, str, str]]]:
    """The document without it, also in lists that can spare it, and the entries that need it."""
    document = copy.deepcopy(draft.document)
    document[section.key] = [entry for entry in document[section.key] if entry["slug"] != slug]
    for other in sections().values():
        if other.names_another() == section.key:
            document[other.key] = [entry for entry in document[other.key] if entry["slug"] != slug]
    needing = {}
    for other, other_slug, entry in all_entries(document):
        for ref in list(references(other.shape, entry)):
            if (ref.section, ref.slug) != (section.key, slug):
                continue
            if ref.within and (len(ref.within) > 1 or ref.key in MAY_BE_EMPTIED):
                ref.within.remove(slug)
            else:
                needing[other.key, other_slug] = (
                    other,
                    other_slug,
                    other.name_of(entry, draft.document),
                )
    if not needing and draft.plan.measures:
        for formula in formulas_left_short(draft.plan, readable_plan(document)):
            needing["measures", formula.slug] = sections()["measures"], formula.slug, formula.name
    return document, list(needing.values())


def with_entry_moved(draft: Draft, section: Section, slug: str, by: int) -> Plan:
    entries = list(draft.document[section.key])
    for position, entry in enumerate(entries):
        if entry["slug"] == slug:
            entries.insert(max(position + by, 0), entries.pop(position))
            break
    return readable_plan(draft.document | {section.key: entries})
