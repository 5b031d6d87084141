"""From a plan to a file that a person can read, with each rule's sentence as its comment."""

import textwrap
from typing import Any

import yaml

from diversion.policy.plan import Plan

WIDTH = 100


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True


def _text(dumper: yaml.SafeDumper, text: str) -> yaml.Node:
    return dumper.represent_scalar(
        "tag:yaml.org,2002:str", text, None if text.isprintable() else '"'
    )


_Dumper.add_representer(str, _text)


def _dump(value: Any, *, flow: bool | None = None) -> str:
    text = yaml.dump(
        value,
        None,
        _Dumper,
        default_flow_style=flow,
        sort_keys=False,
        allow_unicode=True,
        width=WIDTH,
    )
    # The reader takes a bare no-break space for a plain one.
    return text.replace("\xa0", "\\_")


def write_plan(plan: Plan) -> str:
    document = plan.model_dump(mode="json", exclude_defaults=True)
    commented = {section: document.pop(section, []) for section in ("rules", "advice")}
    plain = {key: value for key, value in document.items() if not isinstance(value, list | dict)}
    parts = [_dump(plain, flow=False)]
    parts += [_dump({key: value}) for key, value in document.items() if key not in plain]
    for section, entries in commented.items():
        for position, entry in enumerate(entries):
            sentence = "".join(
                c if c.isprintable() else " " for c in plan.sentence(section, entry["slug"])
            )
            comment = "".join(f"# {line}\n" for line in textwrap.wrap(sentence, WIDTH - 2))
            ordered = {"slug": entry["slug"], "kind": entry["kind"]} | entry
            parts.append(("" if position else f"{section}:\n") + comment + _dump([ordered]))
    return "\n".join(parts)
