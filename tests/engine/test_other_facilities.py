"""Facilities that are not EDs, under the rules, in advice and in the checker."""

from datetime import timedelta
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from diversion.policy import requests
from diversion.policy.adoption import PlanConflictError
from diversion.policy.checker.audit.report import audit_advice
from diversion.policy.checker.idle_rules import find_idle_rules
from diversion.policy.events import Kind
from diversion.policy.planfile.reading import plan_from_document, plan_to_document
from diversion.policy.records import Form
from regions.files.text import FileError
from regions.roles import Role
from tests.support.advice import AT_ASH, ask, slug_of, words_of
from tests.support.bench import OFFICER, Bench
from tests.support.other_facilities import CONTROL, HARBOR, WILLOW, with_others
from tests.support.plans import CROSSED, SMALL, named_plan, small_plan
from tests.support.strategies import WAITS, any_request

EDS = ("ash", "birch", "cedar", "dogwood", "elm")
SUSPEND = "kind: suspend, condition: storm, statuses: [divert], confirm_closures: true"
THRESHOLD = "kind: threshold, statuses: [divert, closed], notice: shut, message: Shut"
OVERRIDE = "kind: override, force_open: 3h"
PRECLUDE = "kind: preclude, status: closed, bars: [divert]"


def county(*rules, advice=(), board=""):
    bench = Bench(*rules, **with_others(advice=advice))
    for entry in board.split():
        bench.set(*entry.split(":"))
    return bench


def test_it_holds_only_the_statuses_that_it_lists():
    bench = county()
    assert bench.plan.board_facilities == (*EDS, "harbor", "willow")
    assert bench.set_each("harbor", "willow", "control") == ["accepted", "refused", "refused"]
    assert bench.set("willow").message == (
        "Divert is not allowed at Willow. "
        "It is not an emergency department, and the plan gives it only Closed."
    )
    assert bench.clear("willow").outcome == "accepted"
    assert bench.board == {"harbor:divert"}


def test_a_closure_that_it_does_not_list_is_refused_now_and_ahead():
    bench = Bench(**with_others(HARBOR | {"statuses": ["divert"]}))
    start = bench.time("10:00")
    outage = requests.PlanOutage(Role.HOSPITAL, "harbor", "closed", start, None, Form())
    assert [bench.set("harbor", "closed").outcome, bench.ask(outage).outcome] == ["refused"] * 2


def test_its_closure_is_planned_expires_and_is_confirmed_with_its_paperwork():
    bench = county(
        "kind: time-limit, statuses: [closed], length: 1h",
        "kind: duty, title: Report, statuses: [closed], after: start",
    )
    start = bench.time("10:00")
    bench.ask(requests.PlanOutage(Role.HOSPITAL, "willow", "closed", start, None, Form()))
    assert bench.at("10:30").board == {"willow:closed"}
    bench.clear("willow", "closed")
    assert bench.ask(requests.UndoClear(Role.HOSPITAL, "willow", "closed")).outcome == "accepted"
    assert bench.at("11:00").flags == {"willow:closure-lapsed"}
    bench.ask(requests.Confirm(Role.HOSPITAL, "willow"))
    assert bench.flags == set()
    assert [duty.scope for duty in bench.records_of(Kind.DUTY_OPENED)] == ["willow"]


def test_rules_for_each_facility_apply_unless_they_name_sectors():
    bench = county(
        "kind: prerequisite, statuses: [divert], reason: true",
        "kind: cool-down, statuses: [divert], length: 1h, when_early: await-approval",
        "kind: time-limit, statuses: [divert], length: 5m, sectors: [north]",
    )
    assert bench.set("harbor", form=Form()).missing == ("reason",)
    bench.set("harbor", form=Form("No cots"))
    assert bench.at("09:30").board == {"harbor:divert"}
    bench.clear("harbor")
    assert bench.set("harbor", form=Form("No cots")).outcome == "pending"
    assert bench.approve("harbor").outcome == "accepted"


def test_no_rule_counts_it_opens_it_or_is_set_off_by_it():
    bench = county(SUSPEND, THRESHOLD, OVERRIDE, PRECLUDE, board="harbor:divert willow:closed")
    bench.start("storm")
    forcing = requests.ForceOpen(OFFICER, "harbor", timedelta(hours=1), "Needed")
    assert "not an emergency department" in bench.ask(forcing).message
    assert (bench.notices, bench.flags) == ([], set())
    bench.end("storm")
    assert bench.set("ash").outcome == "accepted"
    bench.set("birch", "closed")
    assert bench.board == {"harbor:divert", "willow:closed", "birch:closed"}


def test_a_plan_can_let_its_closure_end_the_diversions_of_the_eds():
    bench = county(f"{PRECLUDE}, also_at: [willow]", board="ash:divert harbor:divert willow:closed")
    assert bench.board == {"harbor:divert", "willow:closed"}
    assert bench.set("ash").message == "Divert is not allowed while there is Closed at Willow."
    assert (
        bench.plan.rules[0]
        .describe(bench.plan)
        .endswith("That includes Willow. At Harbor House, with no ED, it has no such effect.")
    )


def test_rhode_islands_psychiatric_hospitals_owe_updates_and_a_report():
    bench = Bench(plan="rhode-island")
    decision = bench.set("butler", "internal-disaster")
    assert decision.message.endswith("An update is due at 13:00.")
    assert [duty.title for duty in bench.records_of(Kind.DUTY_OPENED)] == ["Situation report"]


@pytest.mark.parametrize(
    ("rules", "facility", "cause"),
    [
        ([], HARBOR | {"kind": "dispatch-center"}, "A dispatch center holds no status"),
        ([], HARBOR | {"kind": "emergency-department"}, "can hold every status"),
        ([], HARBOR | {"statuses": ["clsed"]}, 'There is no status "clsed"'),
        (
            ["kind: eligibility, statuses: [divert], only_in: [north]"],
            HARBOR,
            'The rule "eligibility" keeps "divert" from this facility',
        ),
        ([f"{PRECLUDE}, also_at: [ash]"], HARBOR, "also_at is for other facilities"),
        ([f"{PRECLUDE}, also_at: [control]"], HARBOR, '"control" cannot hold "closed"'),
    ],
)
def test_a_contradiction_is_named(rules, facility, cause):
    with pytest.raises(FileError, match=cause):
        small_plan(*rules, **with_others(facility))


def test_a_status_can_be_kept_for_it_alone_and_the_checker_finds_nothing_idle():
    bench = county(
        "kind: eligibility, statuses: [divert], facilities: [harbor]",
        "kind: time-limit, statuses: [divert], length: 1h",
    )
    assert bench.set_each("ash", "harbor") == ["refused", "accepted"]
    assert find_idle_rules(bench.plan, 500) == []
    idle = {finding.slug for finding in audit_advice(bench.plan).findings}
    assert idle.isdisjoint({"divert", "drunk", "psych"})


def test_naming_its_patients_alone_changes_nothing_but_the_audit():
    document = plan_to_document(small_plan(**with_others()))
    for entry in document["facilities"]:
        del entry["statuses"]
    bench = Bench(plan=plan_from_document(document))
    assert bench.plan.board_facilities == EDS
    assert slug_of(ask(bench, "drunk", location=AT_ASH)) == "ash"
    findings = audit_advice(bench.plan).findings
    assert [each.slug for each in findings if each.kind == "never-advised"] == ["harbor", "willow"]


def test_publishing_ends_what_it_no_longer_lists_but_never_a_closure():
    bench = county(board="harbor:divert harbor:no-ct willow:closed")
    with pytest.raises(PlanConflictError, match="a closure that the new plan does not give it"):
        bench.publish(**with_others(HARBOR, WILLOW | {"statuses": ["divert"]}))
    bench.publish(**with_others(HARBOR | {"statuses": ["divert"]}, WILLOW))
    assert bench.board == {"harbor:divert", "willow:closed"}
    bench.publish(**with_others(HARBOR | {"statuses": []}, WILLOW | {"statuses": []}))
    assert (bench.board, bench.flags) == (set(), set())


def test_an_ed_that_becomes_one_leaves_the_rules_for_eds_and_can_come_back():
    as_an_ed = with_others(HARBOR | {"kind": "emergency-department", "statuses": []})
    bench = Bench(THRESHOLD, OVERRIDE, **as_an_ed)
    bench.set("harbor")
    bench.publish(THRESHOLD, OVERRIDE, **with_others(HARBOR))
    assert (bench.board, bench.state.notices) == ({"harbor:divert"}, {})
    bench.publish(THRESHOLD, OVERRIDE, **as_an_ed)
    assert list(bench.state.notices) == [("shut", "harbor")]
    bench.ask(requests.ForceOpen(OFFICER, "harbor", timedelta(hours=1), "Needed"))
    bench.publish(THRESHOLD, OVERRIDE, **with_others(HARBOR))
    assert (bench.board, bench.flags) == ({"harbor:divert"}, set())


@pytest.mark.parametrize("name", CROSSED)
@settings(max_examples=15)
@given(data=st.data())
def test_nothing_that_it_does_changes_an_ed_and_nothing_holds_it_open(name, data):
    facilities = [*SMALL["facilities"], HARBOR | {"own_patients": []}]
    both = Bench(*CROSSED[name], facilities=facilities)
    alone = Bench(plan=named_plan(name))
    focus = [(slug, status) for slug in ("harbor", *EDS[:3]) for status in HARBOR["statuses"]]
    for _ in range(25):
        request = data.draw(any_request(both.plan, both.state, focus, both.now))
        decision = both.ask(request)
        if getattr(request, "facility", "") != "harbor":
            assert alone.ask(request).outcome == decision.outcome
        wait = data.draw(WAITS) / 4
        both.wait(wait)
        alone.wait(wait)
        assert {entry for entry in both.board if "harbor" not in entry} == alone.board
        assert both.conditions == alone.conditions
        assert not any(e.hold for e in both.state.episodes.values() if e.facility == "harbor")


def test_its_own_patient_goes_there_past_an_open_ed_which_is_the_alternative():
    advice = ask(county(), "drunk", location=AT_ASH)
    assert [slug_of(advice), advice.alternatives[0].slug] == ["harbor", "ash"]
    assert advice.reasons == [
        "Harbor House takes a patient marked Intoxicated. It is not an emergency department."
    ]
    assert not advice.call_medical_control


@pytest.mark.parametrize(
    ("flags", "board", "reason"),
    [
        ("drunk", "harbor:closed", "It is not accepting patients. Its status is Closed."),
        ("drunk", "harbor:divert", "It is on Divert."),
        ("drunk critical", "", "It is not an emergency department, and this patient cannot wait."),
        ("drunk stemi", "", "It lacks Cath lab."),
        ("drunk trauma", "", "Harbor House is not for a patient marked Trauma."),
        (
            "",
            "",
            "It is not an emergency department, and is only for a patient marked Intoxicated.",
        ),
    ],
)
def test_a_patient_whom_it_does_not_take_is_told_why_even_on_request(flags, board, reason):
    rules = [
        {"kind": "excludes", "facilities": ["harbor"], "patients": ["trauma"]},
        {"kind": "must-take", "statuses": ["divert"], "patients": ["drunk"]},
    ]
    bench = county(advice=rules, board=board)
    advice = ask(bench, *flags.split(), location=AT_ASH, requested="harbor")
    assert slug_of(advice) == "ash"
    assert [(place.slug, why) for place, why in advice.passed_over] == [("harbor", reason)]


def test_an_exception_counts_if_it_names_the_facility():
    rule = {"kind": "must-take", "statuses": ["divert"], "facilities": ["harbor"]}
    advice = ask(county(advice=[rule], board="harbor:divert"), "drunk", location=AT_ASH)
    assert slug_of(advice) == "harbor"
    assert "Harbor House is on Divert." in advice.reasons


def test_a_far_one_is_an_alternative_unless_it_is_requested():
    advice = ask(county(), "psych", location=AT_ASH)
    assert slug_of(advice) == "ash"
    assert "willow" in [place.slug for place in advice.alternatives[:2]]
    advice = ask(county(), "psych", location=AT_ASH, requested="willow")
    assert (slug_of(advice), advice.call_medical_control) == ("willow", True)
    assert "The nearest open ED is Ash." in words_of(advice)


def test_a_patient_who_asks_for_an_ed_gets_it():
    assert slug_of(ask(county(), "drunk", location=AT_ASH, requested="birch")) == "birch"
    assert slug_of(ask(county(), "drunk", "insists", location=AT_ASH)) == "ash"


def test_with_every_ed_closed_it_takes_its_own_patients_and_nobody_else():
    bench = county(board=" ".join(f"{slug}:closed" for slug in EDS))
    own, other = ask(bench, "drunk", location=AT_ASH), ask(bench, location=AT_ASH)
    assert (slug_of(own), own.call_medical_control) == ("harbor", False)
    assert (slug_of(other), other.call_medical_control) == ("-", True)


def test_it_is_not_one_of_the_nearest_few_and_needs_nobody_to_be_asked():
    rule = {"kind": "all-divert", "statuses": ["divert"], "nearest": 2, "ask": "the officer"}
    bench = county(advice=[rule], board="ash:divert birch:divert")
    assert ask(bench, location=AT_ASH).instructions == ["Ask the officer where to go."]
    own = ask(bench, "drunk", location=AT_ASH)
    assert (slug_of(own), own.instructions) == ("harbor", [])


def test_advice_for_everyone_else_is_as_if_it_were_not_there():
    chance = Random(1)
    rules = [{"kind": "all-divert", "statuses": ["divert"], "nearest": 2}]
    parts = with_others(advice=rules)
    only_eds = [entry for entry in parts["facilities"] if entry not in (HARBOR, WILLOW, CONTROL)]
    plans = small_plan(**parts), small_plan(**parts | {"facilities": only_eds})
    for _ in range(200):
        benches = [Bench(plan=plan) for plan in plans]
        for slug in chance.sample(EDS, chance.randint(0, 5)):
            status = chance.choice(["divert", "closed", "no-cath"])
            for bench in benches:
                bench.set(slug, status)
        flags = chance.sample(["stemi", "critical", "insists"], chance.randint(0, 2))
        where = {"location": (40 + chance.random() / 2, -75)}
        where["requested"] = chance.choice([None, *EDS])
        first, second = (ask(bench, *flags, **where) for bench in benches)
        assert first == second
