"""The sentences in which a plan's rules are shown."""

import re

import pytest

from diversion.policy.planfile.reading import parse_plan
from tests.support.plans import ROTATION, SHIPPED, named_plan, plan_text

NOTICE = "kind: threshold, statuses: [divert], notice: many-divert, message: Busy"
OFFLOAD = "kind: offload-trigger, waiting: 30m, status: divert, notice: long-wait"


@pytest.mark.parametrize("name", SHIPPED)
def test_a_shipped_plans_sentences_have_no_slug_and_agree_in_number(name):
    plan = named_plan(name)
    for rule in (*plan.rules, *plan.advice):
        sentence = rule.describe(plan)
        assert set(re.findall(r"\b[a-z]+(?:-[a-z]+)+", sentence)) <= {"medical-surgical"}
        assert not re.search(r"\b1 (want|are|ambulances|hospitals)\b", sentence)
        assert not re.match(r"[^,.]* or [^,.]* is (not|only) ", sentence)


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        (NOTICE, "When any hospital is on Divert, a notice goes to the dispatcher and the duty"),
        (f"{NOTICE}, sector: north", "When 1 hospital in North is on Divert"),
        (f"{NOTICE}, sector: north, count: 2", "When 2 hospitals in North are on Divert"),
        (f"{NOTICE}, roles: [], groups: [East]", "a notice goes to the group East."),
        (f"{NOTICE}, roles: []", "a notice is raised."),
        (f"{ROTATION}, limit: 1", "until no more than 1 wants it."),
        (f"{ROTATION}, limit: 2", "until no more than 2 want it."),
        (f"{OFFLOAD}, units: 1", "When an ambulance has waited 30 minutes at one hospital, Divert"),
        (f"{OFFLOAD}, units: 2, action: set", "at one hospital, Divert is requested."),
        ("kind: implies, status: divert, implies: [no-ct]", "that may hold it."),
        (
            "kind: eligibility, statuses: [divert, no-ct], roles: [dispatcher]",
            "Divert and No CT are set and cleared only by the dispatcher.",
        ),
    ],
)
def test_a_sentence_reads_well_for_one_and_for_several(rule, words):
    plan = parse_plan(plan_text(rule))
    assert words in plan.rules[0].describe(plan)
