"""The JSON Schema of plan files, for editors. It cannot see dangling names or contradictions."""

from functools import cache
from typing import Any

from diversion.policy.plan import Plan


@cache
def plan_schema() -> dict[str, Any]:
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **Plan.model_json_schema()}
