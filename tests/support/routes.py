"""Every route of a region, taken from the URL configuration, so that none is forgotten."""

import re

from django.urls import get_resolver

VALUES = {"region": "test", "status": "divert", "condition": "storm", "rule": "rotation"}
VALUES |= {"section": "sectors", "entry": "north", "place": "ash", "part": "rules"}
VALUES["measure"] = "census"
VALUES["job"] = "00000000-0000-4000-8000-000000000001"
ROOT = "api/v1/regions/<slug:region>/"


def walk(patterns, prefix=""):
    for pattern in patterns:
        if hasattr(pattern, "url_patterns"):
            yield from walk(pattern.url_patterns, prefix + str(pattern.pattern))
        else:
            yield prefix + str(pattern.pattern), pattern.callback


ALL = list(walk(get_resolver().url_patterns))
ROUTES = [
    (method.upper(), route.removeprefix(ROOT))
    for route, view in ALL
    if route.startswith(ROOT)
    for method in ("get", "post", "put", "patch", "delete")
    if hasattr(view.cls, method)
]
PAGES = [f"/{route}" for route, _ in ALL if route.startswith("regions/")]


def filled(route, **given):
    values = VALUES | {"facility": "ash"} | {name: str(value) for name, value in given.items()}
    return re.sub(r"<\w+:(\w+)>", lambda match: values.get(match[1], "1"), route)
