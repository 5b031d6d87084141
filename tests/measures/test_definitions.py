"""Measures in a plan, and the arithmetic of formulas and NEDOCS. No database is used."""

import re
from fractions import Fraction
from typing import get_args

import pytest
import yaml

from diversion.measures.definitions import Measure, MeasureType
from diversion.measures.formulas import ZeroDivisorError, parse_formula
from diversion.measures.values import parse_value
from diversion.policy.planfile.reading import parse_plan, plan_from_document, plan_to_document
from diversion.policy.planfile.writing import write_plan
from regions.files.text import FileError
from tests.files.test_manual import column, examples, page
from tests.support.measures import MEASURES, NEDOCS_179
from tests.support.plans import small_plan

REPORTS = "kind: prerequisite, statuses: [divert], reports: [{field: level, fresh_for: 8h}]"
RED = {"name": "High", "color": "red"}


def formula(text, slug="sum"):
    return {"slug": slug, "name": slug, "type": "formula", "formula": text}


@pytest.mark.parametrize(
    ("text", "result"),
    [
        ("a + b * 2", 14),
        ("(a + b) * 2", 20),
        ("a - b - 1", 1),
        ("a / b / 2", Fraction(3, 4)),
        ("-a + -(-b)", -2),
        ("ed-beds - a", 24),
        ("24h-visits*.5", 4),
        ("a * (0.1 + 0.2 - 0.3)", 0),
        ("if + 007", 8),
    ],
)
def test_a_formula_is_ordinary_arithmetic(text, result):
    values = {"a": 6, "b": 4, "ed-beds": 30, "24h-visits": 8, "if": 1}
    assert parse_formula(text).evaluate(values) == result


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os')",
        "a.real",
        "a(1)",
        "a ** 9",
        "a // 2",
        "a if b else 1",
        "a b",
        "a +",
        "(a",
        "()",
        "*a",
        "a, b",
        "a > 1",
        "a % 2",
        "(" * 140 + "a",
        "a + " * 100 + "a",
    ],
)
def test_anything_else_is_refused(text):
    with pytest.raises(ValueError, match="formula"):
        parse_formula(text)


def test_a_zero_divisor_names_its_measures_even_where_floats_would_miss_it():
    with pytest.raises(ZeroDivisorError) as caught:
        parse_formula("a / (b + c - 0.3)").evaluate({"a": 1, "b": 0.1, "c": 0.2})
    assert caught.value.inputs == ["b", "c"]


@pytest.mark.parametrize(
    ("answers", "capped", "score"),
    [
        ((35, 35, 14, 350, 1, 21, 10), True, 179),
        ((1, 6, 2, 7, 4, 5, 3), False, 241),
        ((1, 6, 2, 7, 4, 5, 3), True, 200),
        ((0, 10, 0, 100, 5, 0, 0), True, 7),
        ((0, 10, 0, 100, 5, 0, 0), False, 47),
        ((0, 10, 0, 100, 0, 0, 0), True, 0),
        ((0, 10, 0, 100, 0, 0, 0), False, -20),
        ((0, 10, 0, 100, 0, 50, 0), True, 27),
    ],
)
def test_nedocs_gives_the_published_scores_and_rounds_a_half_up(answers, capped, score):
    plan = small_plan(measures=[{"slug": "n", "name": "N", "type": "nedocs", "capped": capped}])
    assert (
        parse_value(plan.measure["n"], dict(zip(NEDOCS_179, answers, strict=True))).value == score
    )


@pytest.mark.parametrize(
    ("measure", "words"),
    [
        (formula("cenus * 2"), 'There is no measure "cenus". Did you mean "census"'),
        (formula("census-1"), "Put spaces around a minus sign"),
        (formula("decon + 1"), '"decon" is not a number'),
        (formula("sum + 1"), "cannot depend on itself"),
        (formula("1 + 1"), "needs a formula that names a measure"),
        (formula("census ^ 2"), 'cannot hold "^"'),
        (formula("census / (2 - 2)"), "divides by zero"),
        (formula("census / (1 / 0)"), "divides by zero"),
        ({"name": "ed Census"}, '"census" has this name already'),
        ({"type": "choice"}, "needs choices"),
        ({"type": "text", "unit": "min"}, 'has no "unit"'),
        ({"type": "score"}, "nedocs"),
        ({"plausible_min": 5, "plausible_max": 4}, "above the highest"),
        ({"plausible_max": float("nan")}, "plausible_max"),
        ({"bands": [RED | {"at_least": 5}, RED | {"at_least": 6}]}, "same name"),
        ({"bands": [RED | {"at_least": 5}, RED | {"name": "B", "at_least": 5}]}, "start above"),
        ({"bands": [RED, RED | {"name": "B"}]}, "the number at which it starts"),
        ({"type": "choice", "choices": ["A"], "bands": [RED | {"answers": ["B"]}]}, "no choice"),
        ({"facilities": ["oak"]}, 'no facility "oak"'),
        ({"slug": "census"}, "already used"),
        ({"slug": "icu", "type": "text"}, "its type must be number"),
        ({"slug": "icu", "roles": ["dispatcher"]}, "cannot be limited"),
        ({"slug": "level", "type": "choice", "choices": ["low"]}, "must be low and high"),
    ],
)
def test_a_measure_that_cannot_work_is_refused_with_the_cause(measure, words):
    measures = [*MEASURES, {"slug": "new", "name": "New"} | measure]
    with pytest.raises(FileError, match=re.escape(words)):
        small_plan(REPORTS, measures=measures, bed_categories=[{"slug": "icu", "name": "ICU"}])


def test_a_formula_with_no_roles_is_seen_only_by_those_who_see_all_its_inputs():
    measures = [
        {"slug": "a", "name": "A", "roles": ["crew", "dispatcher"]},
        {"slug": "b", "name": "B", "roles": ["dispatcher"]},
        {"slug": "c", "name": "C", "roles": ["crew"]},
        formula("both * 2", "twice"),
        formula("a + b", "both"),
        formula("b + c", "neither"),
        formula("b + c", "own") | {"roles": ["viewer"]},
    ]
    roles = {slug: list(m.roles) for slug, m in small_plan(measures=measures).measure.items()}
    assert roles["both"] == roles["twice"] == ["dispatcher"]
    assert (roles["neither"], roles["own"]) == (["admin"], ["viewer"])


def test_the_manual_has_every_key_and_type_and_an_example_that_loads():
    text = page("measures")
    assert column(text, "Key") | {"type", "choices", "formula", "capped"} == {*Measure.model_fields}
    assert column(text, "Type") == {*get_args(MeasureType)}
    assert len(small_plan(**yaml.safe_load(examples(text)[0])).measure) == 4


def test_measures_survive_being_stored_and_exported():
    plan = small_plan(measures=MEASURES)
    assert plan_from_document(plan_to_document(plan)).measures == plan.measures
    assert parse_plan(write_plan(plan)).measures == plan.measures
