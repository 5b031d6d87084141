"""An entry of a plan as form controls, and back. The plan's own model judges what comes back."""

import re
from dataclasses import dataclass, field
from typing import Any

from django.http import QueryDict

from diversion.planning import wording
from diversion.planning.sections import Section, names_in, sections
from diversion.planning.units import MEASURED_KEYS, measure_of
from diversion.policy.planfile.shapes import Json, Key, Shape

SPARE_ROWS = 2
MOST_ROWS = 200
LENGTH_HELP = "For example, 30m, 2h or 1h30m."
# In these keys "1,200" is a count. In others, such as a latitude, a comma is a decimal point.
GROUPED_KEYS = ("plausible_min", "plausible_max", "at_least")
GROUPED_NUMBER = re.compile(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?")


@dataclass
class Control:
    name: str
    widget: str
    label: str
    help: str = ""
    value: Any = None
    options: list[tuple[str, str]] = field(default_factory=list)
    source: Section | None = None
    """Where more options can be added."""
    required: bool = False
    shown_when: str = ""
    seldom_needed: bool = False
    in_use: bool = False
    rows: list[list["Control"]] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    unset: str = "None"
    """What a select that is not required says for no value."""
    insertions: dict[str, str] = field(default_factory=dict)
    """Short IDs that a click adds to the text, with their names."""


def _listed(table: Any, owner: str, name: str) -> Any:
    return table.get(f"{owner}.{name}", table.get(name))


def controls_for(
    shape: Shape, owner: str, entry: Json, document: Json, prefix: str = ""
) -> list[Control]:
    controls = []
    for name, key in shape.keys.items():
        if key.shape.type == "choice" and len(key.shape.words) == 1:
            continue
        control = _control(key, owner, name, entry.get(name, key.default), document, prefix)
        if name in MEASURED_KEYS:
            measure = measure_of(name, control.value, document)
            control.name = prefix + measure.key
            control.label = f"{control.label} ({measure.symbol})"
            # A form that is shown again, with its errors, keeps what was typed.
            control.value = (
                measure.figure if measure.key == name else entry.get(measure.key, measure.figure)
            )
        controls.append(control)
    return controls


def _control(key: Key, owner: str, name: str, value: Any, document: Json, prefix: str) -> Control:
    shape, own_help = key.shape, _listed(wording.HELP, owner, name)
    inner, own_slug = shape.item or shape, name == "slug" and shape.type == "text"
    control = Control(
        prefix + name,
        _widget(shape),
        wording.label(owner, name),
        key.description.replace("`", "") if own_help is None else own_help,
        value,
        [(word, wording.say_value(name, word)) for word in inner.words],
        required=key.required and not own_slug,
        seldom_needed=own_slug or not wording.SELDOM_NEEDED.isdisjoint((name, f"{owner}.{name}")),
        in_use=value not in (key.default, None, "", []),
        unset=_listed(wording.UNSET, owner, name) or Control.unset,
    )
    if isinstance(value, float) and value.is_integer():
        control.value = int(value)
    if condition := _listed(wording.ONLY_WHEN, owner, name):
        control.shown_when = f"{condition[0]}={'|'.join(condition[1:])}"
    if shape.type == "length":
        control.help = f"{control.help} {LENGTH_HELP}".strip()
    if inner.type == "reference":
        control.source = sections()[inner.section]
        control.options = list(names_in(document, inner.section).items())
    if control.widget == "ticks":
        # Their order has a meaning, and a form sends them in the order shown.
        chosen = {slug: position for position, slug in enumerate(value or ())}
        control.options.sort(key=lambda option: chosen.get(option[0], len(chosen)))
    elif control.widget == "lines":
        control.value, control.help = (
            "\n".join(value or ()),
            f"{control.help} One on each line.".strip(),
        )
    elif control.widget == "rows":
        rows = enumerate([*(value or ()), *[{}] * SPARE_ROWS])
        control.rows = [
            controls_for(inner, name, row, document, f"{control.name}.{n}.") for n, row in rows
        ]
    elif control.widget == "group":
        control.rows = [controls_for(inner, name, value or {}, document, f"{control.name}.")]
    return control


def _widget(shape: Shape) -> str:
    if shape.item:
        lists = {"object": "rows", "choice": "ticks", "reference": "ticks"}
        return lists.get(shape.item.type, "lines")
    return {"choice": "select", "reference": "select", "object": "group"}.get(
        shape.type, shape.type
    )


def read_entry(shape: Shape, owner: str, data: QueryDict, prefix: str = "") -> Json:
    """What is left blank is left out, so that it takes its default."""
    entry = {name: _read(key.shape, name, data, prefix + name) for name, key in shape.keys.items()}
    for name in shape.keys.keys() & MEASURED_KEYS:
        other = MEASURED_KEYS[name].name
        entry[other] = _read(shape.keys[name].shape, other, data, prefix + other)
    for name in shape.keys:
        condition = _listed(wording.ONLY_WHEN, owner, name)
        if condition and data.get(condition[0]) not in condition[1:]:
            entry[name] = None
    return {name: value for name, value in entry.items() if value not in (None, "", {})}


def _read(shape: Shape, key: str, data: QueryDict, name: str) -> Any:
    text = data.get(name, "").replace("\r\n", "\n").strip()
    match _widget(shape):
        case "boolean":
            return name in data
        case "ticks":
            return data.getlist(name)
        case "lines":
            return [line.strip() for line in text.split("\n") if line.strip()]
        case "group":
            return read_entry(shape, key, data, f"{name}.")
        case "rows" if shape.item:
            numbers = {
                int(m[1]) for f in data if (m := re.match(rf"{re.escape(name)}\.(\d{{1,3}})\.", f))
            }
            rows = [
                read_entry(shape.item, key, data, f"{name}.{n}.")
                for n in sorted(numbers)[:MOST_ROWS]
            ]
            return [row for row in rows if any(row.values())]
        case "length":
            return data.get(f"{name}.word") or text
        case "number" if key in GROUPED_KEYS and GROUPED_NUMBER.fullmatch(text):
            return text.replace(",", "")
        case "number":
            return text.replace(",", ".").replace("\u2212", "-")
        case _:
            return shape.words[0] if len(shape.words) == 1 else text
