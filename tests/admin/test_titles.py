import re

import pytest

from diversion.planning.sections import sections
from diversion.planning.titles import rule_title
from tests.support.forms import text_of
from tests.support.plans import CAP, CROSSED, SHIPPED, named_plan, small_plan

REFUSING = f"{CAP}, limit: 2, when_exceeded: refuse"
CAP_TITLE = "Cap in North: 2 at once"


@pytest.mark.parametrize("name", SHIPPED)
def test_the_rules_of_a_shipped_plan_differ_by_their_words_alone(name):
    plan = named_plan(name)
    titles = [rule_title(plan, rule) for rule in plan.rules + plan.advice]
    assert len(set(titles)) == len(titles)
    assert [title for title in titles if re.search(r"\(\d+\)$", title)] == []


@pytest.mark.parametrize(
    ("rule", "title"),
    [
        (REFUSING, CAP_TITLE),
        ("kind: time-limit, statuses: [divert], length: 3h", "Time limit on Divert: 3 hours"),
        (
            "kind: time-limit, statuses: [divert], sectors: [north], set_by: [dispatcher],"
            " length: 1h",
            "Time limit on Divert in North, set by dispatcher: 1 hour",
        ),
        (
            "kind: cool-down, statuses: [divert, caution, no-ct], length: 45m",
            "Cool-down after Divert and 2 others: 45 minutes",
        ),
        (
            "kind: budget, statuses: [divert], allowance: 6h, per: calendar-day",
            "Allowance for Divert: 6 hours per day",
        ),
        ("kind: implies, status: divert, implies: [no-ct]", "Divert also sets No CT"),
    ],
)
def test_a_title_gives_the_kind_and_what_matters_most(rule, title):
    plan = small_plan(rule)
    assert rule_title(plan, plan.rules[0]) == title


def test_every_kind_of_rule_has_a_title():
    plans = [named_plan(name) for name in [*SHIPPED, *CROSSED]]
    plans.append(small_plan(advice=[{"slug": "near", "kind": "detour", "longest": "10m"}]))
    titled = {
        rule.kind for plan in plans for rule in plan.rules + plan.advice if rule_title(plan, rule)
    }
    assert titled == {*sections()["rules"].shape.kinds, *sections()["advice"].shape.kinds}


def test_rules_that_would_share_a_title_are_numbered_and_a_conflict_names_its_title(admin_of):
    admin = admin_of(REFUSING)
    twin = {"sector": "north", "statuses": ["divert"], "limit": "2", "when_exceeded": "refuse"}
    admin.form("plan/rules/new/?kind=cap").send(**twin).send(anyway="")
    (problem,) = admin.draft.problems
    assert problem.name == f"{CAP_TITLE} (2)"
    assert f'"{CAP_TITLE}"' in problem.text


def test_the_admin_sees_a_rule_by_its_title_everywhere(admin_of):
    admin = admin_of(REFUSING)
    admin.save("plan/rules/edit/cap/", clause="4.1")
    pages = ["", "publish/", "audit/", "versions/1/", "plan/rules/", "plan/rules/edit/cap/"]
    for path in [*pages, "plan/rules/remove/cap/", "plan/rules/new/?kind=duty"]:
        assert CAP_TITLE in text_of(admin.get(path)), path
