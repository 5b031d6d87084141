import pytest

from diversion.policy.checker.audit.report import audit_advice
from tests.support.advice import DIVERTS_STEMI, NEEDS_CATH, NEEDS_TRAUMA, county, hospitals
from tests.support.plans import SHIPPED, named_plan, small_plan

NO_CT = {"kind": "diverts", "statuses": ["no-ct"], "patients": ["stemi"]}
SOUND = [NEEDS_CATH, NEEDS_TRAUMA, NO_CT]


def found(plan, *kinds):
    return {(f.kind, f.slug) for f in audit_advice(plan).findings if f.kind in kinds}


def faults(*advice):
    return found(county(*advice).plan, "idle-status", "idle-flag", "disagreement")


def test_a_sound_plan_has_no_faults():
    assert faults(*SOUND) == set()


def test_a_new_status_and_flag_that_no_rule_joins_are_both_reported():
    assert faults(NEEDS_TRAUMA) == {
        ("idle-status", "no-cath"),
        ("idle-status", "no-ct"),
        ("idle-flag", "stemi"),
    }


@pytest.mark.parametrize("rule", [NEEDS_CATH, DIVERTS_STEMI])
def test_either_kind_of_rule_joins_them(rule):
    assert faults(NEEDS_TRAUMA, rule) == {("idle-status", "no-ct")}


def test_a_rule_that_an_exception_always_cancels_does_not_count():
    always = {"kind": "must-take", "statuses": ["no-ct"], "patients": ["stemi"]}
    assert faults(*SOUND, always) == {("idle-status", "no-ct")}


@pytest.mark.parametrize(
    "rule",
    [
        {"kind": "no-choice", "patients": ["stemi"]},
        {"kind": "all-divert", "patients": ["stemi"], "statuses": ["divert"], "nearest": 2},
        {"kind": "instruction", "patients": ["stemi"], "message": "Send the ECG."},
        {"kind": "excludes", "patients": ["stemi"], "also": ["trauma"], "facilities": ["ash"]},
    ],
    ids=lambda rule: rule["kind"],
)
def test_a_flag_that_matters_only_in_a_corner_is_not_called_idle(rule):
    assert ("idle-flag", "stemi") not in faults(NEEDS_TRAUMA, rule)


@pytest.mark.parametrize(
    ("rule", "status"),
    [
        ({"kind": "diverts", "statuses": ["no-ct"], "patients": ["trauma"]}, "no-ct"),
        ({"kind": "must-take", "statuses": ["no-trauma"], "patients": ["trauma"]}, "no-trauma"),
        ({"kind": "diverts", "statuses": ["caution"]}, "caution"),
        ({"kind": "diverts", "statuses": ["divert"], "patients": ["stemi"]}, "divert"),
        ({"kind": "excludes", "statuses": ["caution"], "facilities": ["ash"]}, "caution"),
    ],
)
def test_a_count_that_advice_contradicts_is_reported(rule, status):
    assert found(county(*SOUND, rule).plan, "disagreement") == {("disagreement", status)}


def test_a_specialty_sector_to_which_no_patient_is_sent_is_reported():
    assert ("disagreement", "trauma") in faults(NEEDS_CATH)


def test_a_need_that_no_hospital_can_meet_is_reported():
    plan = small_plan(
        capabilities=[{"slug": "trauma", "name": "Trauma"}, {"slug": "burn", "name": "Burn"}],
        advice=[{"slug": "burns", "kind": "needs", "capability": "burn"}],
    )
    assert found(plan, "no-provider") == {("no-provider", "burns")}


def test_hospitals_and_neighbors_with_no_coordinates_are_reported():
    plan = small_plan(
        facilities=[*hospitals(), {"slug": "fir", "name": "Fir"}],
        neighbours=[{"slug": "far", "name": "Far"}],
    )
    assert found(plan, "no-coordinates") == {("no-coordinates", "fir"), ("no-coordinates", "far")}


def test_the_longest_trip_past_an_open_ed_is_reported_once_until_a_limit_ends_it():
    [trip] = audit_advice(county(NEEDS_TRAUMA, DIVERTS_STEMI, NO_CT).plan).findings[:1]
    assert trip.message.startswith("From Elm, a patient marked Trauma goes to Birch, 19 miles")
    limited = county(NEEDS_TRAUMA | {"within": "12m"}, DIVERTS_STEMI, NO_CT)
    assert audit_advice(limited.plan).findings == []


def test_an_audit_that_runs_out_of_budget_says_so():
    audit = audit_advice(named_plan("central-arizona"), budget=20_000)
    assert not audit.complete
    assert "too large to try in full" in audit.method


@pytest.mark.parametrize("name", SHIPPED)
def test_a_shipped_plan_is_audited_in_full_and_has_no_idle_part_or_disagreement(name):
    audit = audit_advice(named_plan(name))
    assert audit.complete
    assert {finding.kind for finding in audit.findings} <= {"far-trip", "no-coordinates"}
