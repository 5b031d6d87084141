"""What differs between two plans, in the editor's words."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from diversion.measures.definitions import Band
from diversion.planning import wording
from diversion.planning.measures import describe_band, describe_measure, plain_number
from diversion.planning.sections import Section, names_in, sections
from diversion.planning.units import MEASURED_KEYS, measure_of
from diversion.policy.plan import Plan
from diversion.policy.planfile.reading import plan_to_document
from diversion.policy.planfile.shapes import Json, Shape


class Difference(NamedTuple):
    label: str
    before: str
    after: str


@dataclass
class Change:
    section: Section
    slug: str
    name: str
    verb: Literal["Added", "Removed", "Changed", "Reordered"]
    sentence: str = ""
    """What a rule or a measure says, or said until it was removed."""
    differences: list[Difference] = field(default_factory=list)

    @property
    def action(self) -> str:
        """What comes before the name, such as "Changed the rule"."""
        return f"{self.verb} the {self.section.noun}" if self.slug else self.verb

    @property
    def heading(self) -> str:
        return f"{self.action} {self.name}"


def say(shape: Shape, key: str, value: Any, document: Json) -> str:
    if value is None or value in ("", []):
        return "none"
    if shape.item and shape.item.type == "reference":
        names = names_in(document, shape.item.section)
        return ", ".join(names.get(slug, slug) for slug in value)
    if shape.item:
        return ", ".join(say(shape.item, key, item, document) for item in value)
    if shape.type == "object" and key == "bands":
        return describe_band(Band.model_validate(value))
    if shape.type == "object":
        keys = shape.of(value).keys
        return " ".join(
            say(keys[name].shape, name, value[name], document) for name in keys if name in value
        )
    if shape.type == "reference":
        entry = next((e for e in document[shape.section] if e["slug"] == value), None)
        return sections()[shape.section].name_of(entry, document) if entry else value
    if key in MEASURED_KEYS:
        measure = measure_of(key, value, document)
        return f"{measure.figure} {measure.symbol}"
    if isinstance(value, float):
        return plain_number(value)
    if shape.type == "boolean":
        return "yes" if value else "no"
    return wording.say_value(key, value) if value in shape.words else str(value)


def sentence_for(plan: Plan, section: Section, slug: str) -> str:
    """Read an entry back in words, if it is a rule or a measure."""
    if section.key == "measures":
        return next(describe_measure(plan, entry) for entry in plan.measures if entry.slug == slug)
    return plan.sentence(section.key, slug)


def compare(old: Plan, new: Plan) -> list[Change]:
    before, after, changes = plan_to_document(old), plan_to_document(new), []
    for section in sections().values():
        was, now = section.entries(before), section.entries(after)
        if list(was.items()) == list(now.items()):
            continue
        names = names_in(before, section.key) | names_in(after, section.key)
        for slug in was | now:
            if was.get(slug) == now.get(slug):
                continue
            plan, entry = (new, now[slug]) if slug in now else (old, was[slug])
            change = Change(section, slug, names[slug], "Changed")
            change.sentence = sentence_for(plan, section, slug)
            if slug in was and slug in now:
                change.differences = list(_differences(section, was[slug], entry, before, after))
            else:
                change.verb = "Added" if slug in now else "Removed"
            changes.append(change)
        if [slug for slug in was if slug in now] != [slug for slug in now if slug in was]:
            orders = [", ".join(names_in(d, section.key).values()) for d in (before, after)]
            changes.append(
                Change(section, "", section.title, "Reordered", "", [Difference("Order", *orders)])
            )
    return changes


def _differences(
    section: Section, was: Json, now: Json, before: Json, after: Json
) -> Iterator[Difference]:
    old_keys, new_keys = section.shape.of(was).keys, section.shape.of(now).keys
    for name in old_keys | new_keys:
        if was.get(name) != now.get(name):
            texts = [
                say((old_keys | new_keys | keys)[name].shape, name, entry.get(name), document)
                for keys, entry, document in ((old_keys, was, before), (new_keys, now, after))
            ]
            yield Difference(wording.label(section.owner_of(now), name), *texts)


def say_changes(old: Plan, new: Plan) -> Iterator[str]:
    for change in compare(old, new):
        yield f"{change.heading}. {change.sentence}".strip()
        yield from (f"  {label}: {before} → {after}" for label, before, after in change.differences)
