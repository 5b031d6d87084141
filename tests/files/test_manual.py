"""The manual's pages on rules and plans agree with the code and the shipped plans."""

import re
from pathlib import Path
from typing import get_args

import pytest
import yaml

from diversion.policy.advice.rules import AdviceRule
from diversion.policy.messages import Topic
from diversion.policy.planfile.contradictions import SECTIONS
from diversion.policy.planfile.reading import parse_plan
from diversion.policy.planfile.shapes import plan_shape
from diversion.policy.rules import AnyRule
from diversion.policy.rules.base import Rule
from tests.support.plans import SHIPPED, SMALL, named_plan

DOCS = Path(__file__).parents[2] / "docs"
KINDS = {
    get_args(model.model_fields["kind"].annotation)[0]: model
    for model in get_args(get_args(AnyRule)[0])
}
COMMON_KEYS = {"kind", *Rule.model_fields}


def page(name):
    return (DOCS / f"{name}.md").read_text(encoding="utf-8")


def sections_by_kind():
    return dict(re.findall(r"^### `([^`]+)`\n(.*?)(?=^##|\Z)", page("rules"), re.M | re.S))


def quoted(text):
    return set(re.findall(r"`([^`]+)`", text))


def column(text, heading):
    """What is in backticks under a heading, in every table that has it."""
    found = set()
    for table in re.findall(r"(?:^\|.*\n)+", text, re.M):
        header, _, *rows = [line.split("|") for line in table.splitlines()]
        if f" {heading} " in header:
            found |= quoted(" ".join(row[header.index(f" {heading} ")] for row in rows))
    return found


def examples(text):
    return re.findall(r"^```yaml\n(.*?)^```", text, re.M | re.S)


def test_every_kind_of_rule_has_a_section_and_nothing_else_has():
    assert set(sections_by_kind()) == set(KINDS)


def test_the_keys_that_all_rules_have_are_listed():
    assert column(page("rules"), "Key") == COMMON_KEYS


@pytest.mark.parametrize("kind", KINDS)
def test_a_section_lists_exactly_the_parameters_of_its_kind(kind):
    listed = column(sections_by_kind()[kind], "Parameter")
    assert listed == set(KINDS[kind].model_fields) - COMMON_KEYS


@pytest.mark.parametrize("kind", KINDS)
def test_a_section_has_examples_of_its_kind_that_load(kind):
    found = examples(sections_by_kind()[kind])
    assert found
    for example in found:
        plan = parse_plan(f"{yaml.safe_dump(SMALL)}rules:\n{example}")
        assert [rule.kind for rule in plan.rules] == [kind]


def test_no_example_of_a_rule_stands_outside_the_sections_that_are_checked():
    assert examples(page("rules")) == examples("".join(sections_by_kind().values()))


def test_the_complete_example_of_a_plan_loads():
    assert parse_plan(examples(page("plan-files"))[0]).rules


def test_every_shipped_plan_has_a_page_and_nothing_else_has():
    assert {path.stem for path in DOCS.glob("plans/*.md")} == set(SHIPPED)


@pytest.mark.parametrize("name", SHIPPED)
def test_a_plans_page_maps_clauses_to_exactly_its_rules(name):
    plan = named_plan(name)
    assert column(page(f"plans/{name}"), "Rule") == {*plan.rule, *(a.slug for a in plan.advice)}


@pytest.mark.parametrize("name", SHIPPED)
def test_a_plans_page_quotes_only_slugs_that_the_plan_defines(name):
    plan = named_plan(name)
    defined = {entry.slug for section in SECTIONS for entry in getattr(plan, section)}
    assert quoted(page(f"plans/{name}")) - defined - {name} == set()


def test_the_kinds_of_advice_are_listed_with_their_keys():
    kinds = plan_shape().keys["advice"].shape.item.kinds
    section = page("advice").partition("### Rules of advice")[2]
    rows = dict(re.findall(r"^\| `([a-z-]+)` \| (.*?) \|", section, re.M))
    common = {"kind", *AdviceRule.model_fields}
    assert {kind: quoted(keys) for kind, keys in rows.items()} == {
        kind: set(shape.keys) - common for kind, shape in kinds.items()
    }


def test_every_topic_of_alerts_is_listed_and_the_example_of_a_template_loads():
    assert column(page("alerts"), "Topic") == set(Topic)
    assert parse_plan(yaml.safe_dump(SMALL) + examples(page("alerts"))[0]).messages
