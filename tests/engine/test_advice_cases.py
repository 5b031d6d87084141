"""Whole cases with their right answers, model-labelled from the policies and the ten rules."""

import csv
from pathlib import Path

import pytest

from tests.support.advice import ask, slug_of, words_of
from tests.support.bench import OFFICER, Bench

CASES = [
    pytest.param(row, id=f"{path.stem}:{line}")
    for path in sorted(Path(__file__).parents[1].glob("cases/advice*.csv"))
    for line, row in enumerate(csv.DictReader(path.read_text().splitlines()), start=2)
]


@pytest.mark.parametrize("case", CASES)
def test_a_case_gets_its_right_answer(case):
    bench = Bench(plan=case["plan"])
    for entry in case["statuses"].split():
        scope, status = entry.split(":")
        done = bench.start(status) if scope == "region" else bench.set(scope, status, OFFICER)
        assert done.outcome != "refused", done.message
    flags = case["patient"].split()
    assert set(flags) <= set(bench.plan.patient_flag)
    location = float(case["latitude"]), float(case["longitude"])

    advice = ask(bench, *flags, location=location, requested=case["requested"] or None)

    assert slug_of(advice, "none") in case["destination"].split("|"), words_of(advice)
    assert case["must_say"].lower() in words_of(advice).lower()
