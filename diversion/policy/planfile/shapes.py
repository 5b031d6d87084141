"""The plan's JSON Schema as a tree that is easy to walk.

The editor is built from it, so a key or a kind of rule that is added to the plan appears there.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal, NamedTuple

from diversion.policy.planfile.schema import stored_schema

Json = dict[str, Any]
Type = Literal[
    "text",
    "prose",
    "integer",
    "number",
    "boolean",
    "length",
    "choice",
    "reference",
    "list",
    "object",
]
LONGEST_LINE = 120


@dataclass(frozen=True)
class Shape:
    type: Type
    description: str = ""
    words: tuple[str, ...] = ()
    """The values of a choice, or what may stand in place of a length."""
    section: str = ""
    """Where a reference points."""
    item: "Shape | None" = None
    keys: dict[str, "Key"] = field(default_factory=dict)
    kinds: dict[str, "Shape"] = field(default_factory=dict)
    """For an object whose keys depend on its `kind`."""

    def of(self, value: Json) -> "Shape":
        return self.kinds[value["kind"]] if self.kinds else self


class Key(NamedTuple):
    shape: Shape
    required: bool
    default: Any
    description: str


class Reference(NamedTuple):
    section: str
    slug: str
    key: str
    """The innermost key that holds it."""
    within: list[Any] | None
    """The list that it stands in, if any."""


@cache
def plan_shape() -> Shape:
    return _shape(stored_schema())


def _shape(node: Json) -> Shape:
    if "$ref" in node:
        return _shape(stored_schema()["$defs"][node["$ref"].rpartition("/")[2]])
    if "discriminator" in node:
        kinds = [_shape(option) for option in node["oneOf"]]
        return Shape("object", kinds={kind.keys["kind"].shape.words[0]: kind for kind in kinds})
    if "anyOf" in node:
        options = [_shape(option) for option in node["anyOf"] if option.get("type") != "null"]
        words = tuple(word for option in options for word in option.words)
        return options[0] if len(options) == 1 else Shape("length", words=words)
    if "enum" in node or "const" in node:
        return Shape("choice", words=tuple(node.get("enum") or [node["const"]]))
    if "x-refers-to" in node:
        return Shape("reference", section=node["x-refers-to"])
    if node["type"] == "array":
        return Shape("list", item=_shape(node["items"]))
    if node["type"] == "object":
        keys = {
            name: Key(
                _shape(key),
                name in node.get("required", ()),
                key.get("default"),
                key.get("description", ""),
            )
            for name, key in node["properties"].items()
        }
        return Shape("object", node.get("description", ""), keys=keys)
    if node["type"] != "string":
        return Shape(node["type"])
    if node.get("format") == "length":
        return Shape("length")
    return Shape("prose" if node.get("maxLength", 0) > LONGEST_LINE else "text")


def references(
    shape: Shape, value: Any, key: str = "", within: list[Any] | None = None
) -> Iterator[Reference]:
    if shape.type == "reference":
        yield Reference(shape.section, value, key, within)
    elif shape.item:
        for item in value:
            yield from references(shape.item, item, key, value)
    elif shape.type == "object":
        for name, inner in shape.of(value).keys.items():
            if name in value:
                yield from references(inner.shape, value[name], name)
