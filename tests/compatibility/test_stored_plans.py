"""The plans that release 0.1 stored get safe advice with no edit."""

import gzip
import json
from functools import cache

import pytest

from diversion.policy.checker.audit.report import audit_advice
from diversion.policy.planfile.reading import plan_from_document
from tests.compatibility.record import RELEASES
from tests.support.advice import ask, slug_of, words_of
from tests.support.bench import OFFICER, Bench


@cache
def stored_plans():
    with gzip.open(RELEASES / "0.1" / "sample.backup", "rt") as file:
        rows = [json.loads(line) for line in file if '"patient_flags"' in line]
    values = [value for row in rows for value in row]
    documents = [value for value in values if isinstance(value, dict) and "advice" in value]
    return {document["slug"]: plan_from_document(document) for document in documents}


# The plan | statuses | the patient | the hospital that they are at | destination | what is said
CASES = """
    alameda | | sexual-assault unstable | eden | eden | gives way
    alameda | highland:plant-casualty | sexual-assault trauma | highland | eden | gives way
    alameda | | trauma unstable | washington | washington | Call medical control
    alameda | highland:trauma-overload | trauma sexual-assault | highland | eden | gives way
    alameda | highland:ed-saturation | trauma | highland | highland | ED Saturation
    central-arizona | | critical trauma | payson | payson | Call medical control
    central-arizona | | trauma | payson | osborn | The nearest open ED is Payson
    central-arizona | osborn:code-purple | trauma | osborn | osborn | Code Purple
    bucks | smc:trauma-bypass jth:trauma-bypass amh:trauma-bypass | trauma | smc | smc | control
    prince-georges | | priority-1 trauma | doctors | prince-georges | even if they are marked
    prince-georges | | cardiac-arrest trauma | doctors | doctors | cannot wait
    rhode-island | | shock trauma | kent | rih | medical control
"""


@pytest.mark.parametrize("case", CASES.strip().splitlines(), ids=str.strip)
def test_a_stored_plan_follows_the_ten_rules(case):
    name, statuses, flags, start, destination, said = map(str.strip, case.split("|"))
    bench = Bench(plan=stored_plans()[name])
    for entry in statuses.split():
        bench.set(*entry.split(":"), OFFICER)
    advice = ask(bench, *flags.split(), location=bench.plan.facility[start].position)
    assert slug_of(advice) == destination
    assert said in words_of(advice)


def test_the_audit_shows_a_stored_plan_where_its_count_and_advice_disagree():
    findings = audit_advice(stored_plans()["alameda"]).findings
    assert [finding.slug for finding in findings if finding.kind == "disagreement"] == [
        "ct-failure"
    ]


def test_the_audit_points_to_the_hospitals_that_an_admin_must_mark_as_limited_purpose():
    findings = audit_advice(stored_plans()["rhode-island"]).findings
    unmarked = [finding.slug for finding in findings if finding.kind == "unmarked-purpose"]
    assert unmarked == ["women-infants", "va"]
