"""What a release promised, against what is given now."""

import re

BOUNDS = {
    "maxLength": 1,
    "maximum": 1,
    "maxItems": 1,
    "minLength": -1,
    "minimum": -1,
    "minItems": -1,
}
# Sentences for people that are composed when they are read, and have been reworded since.
REWORDED = {
    "^No answer yet$": "Awaiting response",
    "^Open for its turn$": "Open in the rotation",
    "^Here is the result of": "Here are the results of",
    "^All stations, (.*) here with": r"All stations, this is \1 with",
    r"how do you stand\?$": "status?",
    "No hospital has a status in force": "All hospitals are open",
    " in force": " in effect",
    "Authorised by": "Authorized by",
    " may fill at most (.*?) of ": r" is limited to \1 in ",
    " owes: ": " must submit: ",
    r" is told\.": " is notified.",
    " ends and bars ": " ends and blocks ",
    r"^Any hospital on (.* raises the notice )": r"When any hospital is on \1",
    r"^(\d+) in (.*) on (.* raises the notice )": r"When \1 hospitals in \2 are on \3",
    " raises the notice joint-command": (
        ", a notice goes to the dispatcher, the duty officer and hospital staff"
    ),
    r" raises the notice [\w-]+": ", a notice goes to the dispatcher and the duty officer",
    r"(notice goes to the dispatcher) and (the duty officer), for ": r"\1, \2 and the groups ",
    " 1 want it": " 1 wants it",
    r"^(\d+) ambulances waiting (.*) or more at one hospital suggest (.*) to ": (
        r"When \1 or more ambulances have waited \2 at one hospital, \3 is suggested to "
    ),
    "The last one leaving suggests ending it": (
        "When the last ambulance leaves, ending it is suggested"
    ),
    r"^([^,.]*) or ([^,.]*) is (not used|not for|only for) ": r"\1 and \2 are \3 ",
    r", (\d+) Jan ": r", Jan \1 ",
}


def reworded(value):
    """Give a release's sentence in today's words. Any other value stays as it is."""
    if isinstance(value, str):
        for old, new in REWORDED.items():
            value = re.sub(old, new, value)
    return value


def lost_values(old, new, path=""):
    """Keys may be added to an object, and sentences reworded as listed. Nothing else may differ."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            yield from lost_values(value, new.get(key, "(missing)"), f"{path}/{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for position, pair in enumerate(zip(old, new, strict=True)):
            yield from lost_values(*pair, f"{path}/{position}")
    elif new not in (old, reworded(old)):
        yield f"{path}: {old!r} is now {new!r}"


class Schemas:
    """Two OpenAPI files. A request may come to allow more, and a reply to promise more."""

    def __init__(self, old, new):
        self.files = old, new

    def breaks(self):
        old, new = self.files
        for path, operations in old["paths"].items():
            for method, before in operations.items():
                if after := new["paths"].get(path, {}).get(method):
                    yield from (
                        f"{method} {path}: {fault}" for fault in self._operation(before, after)
                    )
                else:
                    yield f"{method} {path}: it is gone"

    def _operation(self, *pair):
        def inputs(operation):
            given = operation.get("parameters", [])
            required = [p["name"] for p in given if p.get("required")]
            return {"properties": {p["name"]: p["schema"] for p in given}, "required": required}

        old, new = pair
        if old["operationId"] != new["operationId"]:
            yield "it has another id"
        yield from self._schema(*map(inputs, pair), "parameters", sent=True)
        bodies = [(old.get("requestBody", {}), new.get("requestBody", {}), "body")]
        bodies += [
            (reply, new["responses"].get(code, {}), code)
            for code, reply in old["responses"].items()
        ]
        for before, after, name in bodies:
            for media_type, content in before.get("content", {}).items():
                if now := after.get("content", {}).get(media_type):
                    yield from self._schema(
                        content["schema"], now["schema"], name, sent=name == "body"
                    )
                else:
                    yield f"{name} as {media_type} is gone"

    def _forms(self, schema, file):
        """By type, the forms that a value may take."""
        while "$ref" in schema or "allOf" in schema:
            inner = schema.get("allOf", [schema])[0]
            schema = file["components"]["schemas"][inner["$ref"].rpartition("/")[2]]
        if choices := schema.get("anyOf") or schema.get("oneOf"):
            return {
                kind: form for choice in choices for kind, form in self._forms(choice, file).items()
            }
        kinds = schema.get("type", "object")
        return dict.fromkeys([kinds] if isinstance(kinds, str) else kinds, schema)

    def _schema(self, old, new, path, *, sent):
        before, after = map(self._forms, (old, new), self.files)
        if lost := (before.keys() - after.keys() if sent else after.keys() - before.keys()):
            yield f"{path} has changed its type: {min(lost)}"
        for kind in before.keys() & after.keys():
            was, now = before[kind], after[kind]
            needed = set(now.get("required", ())), set(was.get("required", ()))
            for name in needed[0] - needed[1] if sent else needed[1] - needed[0]:
                yield f"{path}.{name} is {'now needed' if sent else 'no longer always given'}"
            if "enum" in now and not set(was.get("enum", [object()] * sent)) <= set(now["enum"]):
                yield f"{path} has lost a choice"
            for bound, sign in BOUNDS.items():
                if (
                    sent
                    and bound in now
                    and (bound not in was or sign * now[bound] < sign * was[bound])
                ):
                    yield f"{path} has a tighter {bound}"
            for name, inner in was.get("properties", {}).items():
                if name in now.get("properties", {}):
                    yield from self._schema(
                        inner, now["properties"][name], f"{path}.{name}", sent=sent
                    )
                else:
                    yield f"{path}.{name} is gone"
            for part in ("items", "additionalProperties"):
                if isinstance(was.get(part), dict) and isinstance(now.get(part), dict):
                    yield from self._schema(was[part], now[part], f"{path}[]", sent=sent)
