"""The JSON Schema of plan files, for editors. It cannot see dangling names or contradictions."""

import copy
from functools import cache
from typing import Any

from diversion.policy.plan import Plan
from regions.spellings import OTHER_KEYS, OTHER_VALUES, OtherKey

Schema = dict[str, Any]
BOUNDS = ("minimum", "exclusiveMinimum", "maximum", "exclusiveMaximum")


@cache
def stored_schema() -> Schema:
    """Return the schema of a plan as it is stored, with one spelling of each key and value."""
    return Plan.model_json_schema()


@cache
def plan_schema() -> Schema:
    """Return the schema of a plan as people may write it, in either spelling and unit."""
    schema = copy.deepcopy(stored_schema())
    for model in (schema, *schema["$defs"].values()):
        properties = model.get("properties", {})
        for node in (model, *properties.values()):
            _allow_other_values(node)
        for stored, other in OTHER_KEYS.items():
            if stored in properties:
                _allow_other_key(model, stored, other)
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


def _allow_other_values(node: Schema) -> None:
    for stored, other in OTHER_VALUES.items():
        if stored in node.get("enum", ()):
            node["enum"].append(other)


def _allow_other_key(model: Schema, stored: str, other: OtherKey) -> None:
    twin = copy.deepcopy(model["properties"][stored])
    twin["title"] = other.name.replace("_", " ").title()
    twin.pop("default", None)
    for option in twin.get("anyOf", [twin]):
        for bound in option.keys() & BOUNDS:
            option[bound] = other.from_stored(option[bound])
    model["properties"][other.name] = twin

    rule: Schema
    if stored in model.get("required", ()):
        model["required"].remove(stored)
        rule = {"oneOf": [{"required": [stored]}, {"required": [other.name]}]}
    else:
        rule = {"not": {"required": [stored, other.name]}}
    model.setdefault("allOf", []).append(rule)
