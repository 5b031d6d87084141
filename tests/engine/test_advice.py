"""Each clause that decides a destination is a row."""

import pytest

from diversion.policy.advice.deciding import Adviser
from diversion.policy.advice.places import Abroad, Whereabouts, candidates
from diversion.policy.planfile.reading import plan_from_document, plan_to_document
from regions.files.text import FileError
from tests.support.advice import (
    AT_ASH,
    DETOUR,
    DIVERTS_STEMI,
    NEEDS_CATH,
    NEEDS_TRAUMA,
    ask,
    county,
    slug_of,
    words_of,
)
from tests.support.bench import OFFICER, Bench
from tests.support.plans import small_plan

# The plan, its hospitals from nearest to furthest, and rows of:
# clause | the statuses of the first few, or a condition | the patient | destination | what is said
TABLES = {
    ("prince-georges", "doctors laurel prince-georges fort-washington"): """
        none | - | priority-2 | doctors
        1 ECG | red | priority-2 needs-ecg | laurel
        1 no ECG | red | priority-2 | doctors | Tell the ED
        1 BLS | red | needs-ecg bls | doctors
        1 priority 1 | red | priority-1 needs-ecg | doctors | Tell the ED
        1 two red | red, red | needs-ecg | doctors | Tell the ED
        1 red, yellow | red, yellow | priority-2 needs-ecg | doctors
        1 yellow, red | yellow, red | priority-2 needs-ecg | laurel
        2 | yellow | priority-2 | laurel
        2 | yellow | priority-3 | laurel
        2 priority 1 | yellow | priority-1 | doctors | Tell the ED
        2 two yellow | yellow, yellow | priority-3 | doctors | Tell the ED
        3 | yellow+red, yellow, blue | priority-2 needs-ecg | doctors
        3 Re-Route stands | reroute, yellow, blue | priority-2 | laurel
        4 | mini-disaster | priority-1 cardiac-arrest | laurel
        4 with Blue | mini-disaster, -, blue | priority-1 | laurel
        4 all | mini-disaster, mini-disaster, mini-disaster, mini-disaster | - | southern-maryland
        5 | reroute | priority-3 | laurel
        5 and yellow | reroute, yellow | priority-3 | prince-georges
        5 priority 1 | reroute | priority-1 | doctors | consulting physician
        5 two adjacent | reroute, reroute | priority-2 | - | Ask the EMS duty officer
        5 two, priority 1 | reroute, reroute | priority-1 | doctors
        5 referral | reroute | specialty-referral | - | Consult a physician
        5 referral, open | -, reroute | specialty-referral | doctors
        6 | - | trauma priority-1 | prince-georges
        6 bypass | -, -, trauma-bypass | trauma | washington-hospital-center | not known
        6 arrest | -, -, trauma-bypass | trauma cardiac-arrest | doctors
        6 airway | yellow, -, trauma-bypass | trauma unstable-airway | doctors
    """,
    ("prince-georges", "doctors laurel prince-georges fort-washington southern-maryland"): """
        5 rest yellow | reroute, yellow, yellow, yellow, yellow | priority-2 | laurel | Tell the ED
    """,
    ("prince-georges", "prince-georges doctors howard"): """
        6 not trauma | trauma-bypass | priority-2 | prince-georges
        6 airway | trauma-bypass | trauma unstable-airway | prince-georges
        6 a listed neighbour | trauma-bypass | trauma | howard
    """,
    ("rhode-island", "miriam hasbro rih va"): """
        E | diverting | - | rih
        E a | diverting | cardiac-arrest | miriam
        E b | diverting | shock | miriam
        E c | diverting | unstable-airway | miriam
        E d | diverting | active-labour | miriam
        E other | diverting | other-exception | - | medical control
        E child | diverting, diverting | pediatric | hasbro
        E trauma | -, -, diverting | trauma | rih
        E veteran | diverting, -, diverting | veteran | va
        E disaster | internal-disaster | cardiac-arrest | rih
        III 5.2 | - | trauma | rih | medical control
        III 5.2 airway | - | trauma unstable-airway | miriam
        III 5.2 centre closed | -, -, internal-disaster | trauma | miriam
        III 5.4 | - | trauma pediatric | hasbro
    """,
    ("alameda", "alta-bates childrens summit highland eden"): """
        2.2 | ed-saturation | - | summit
        2.3 | ed-saturation | imminent-delivery | alta-bates
        2.3 | ed-saturation | direct-admit | alta-bates
        2.3 | ed-saturation | uncontrollable trauma | alta-bates
        2.3 | ed-saturation | unstable | alta-bates
        2.3 | ed-saturation | insistent | alta-bates | Explain the diversion
        2.3 assault | -, -, -, ed-saturation | sexual-assault | highland
        Table 1 plant | plant-casualty | uncontrollable | summit
        Table 1 CT | ct-failure | - | alta-bates
        Table 1 head | ct-failure | head-injury | highland
        2.1 trauma | -, -, -, ct-failure | trauma | eden
        Table 1 head, CT works | - | head-injury | alta-bates
        Table 1 stroke | ct-failure | stroke | summit
        Table 1 outage awaits approval | ct-failure, -, ct-failure | stroke | eden
        4.5.2 | - | trauma pediatric | childrens
        4.5.2 diverted | -, trauma-overload | trauma pediatric | highland
        4.5.3 | -, -, -, trauma-overload | trauma | eden
        4.5.3 John Muir | -, -, -, plant-casualty, plant-casualty | trauma | john-muir
        4.5.3 disaster | - | trauma disaster | childrens
    """,
    ("central-arizona", "st-josephs phoenix-va maricopa"): """
        III.H caution | caution | - | st-josephs
        III.H divert | divert | veteran | phoenix-va
        III.H insistent | divert | insistent | st-josephs
        III.H purple | code-purple | insistent | maricopa
        III.H closed | closed | critical stroke | maricopa
        IV.A | trauma-divert | trauma | maricopa
        IV.A others | trauma-divert | - | st-josephs
        IV categories | divert | trauma | st-josephs
        IV.B | divert, -, community-event | - | st-josephs
        IV.C.2 | divert | critical | st-josephs
        IV.D.5 | code-purple | critical | st-josephs
        IV.E.3 | code-purple | stroke | st-josephs
        IV.E.3 no centre | closed, divert | stroke | maricopa
    """,
    ("central-arizona", "desert gateway"): """
        F | divert-facility | - | gateway
        F V.A.14 | divert-facility | critical | desert
        F V.C | divert-facility | stroke | desert
        G | divert-facility | insistent | desert | Read to the patient
    """,
    ("central-arizona-2003", "desert chandler gilbert"): """
        a turn | divert, divert, divert | - | desert
    """,
    ("bucks", "dth smc amh"): """
        2.1 | divert | - | smc
        2.1 unstable | divert | unstable | dth
        2.1 preference | divert | insistent | dth | wait there may be long
        2.1 others are open | divert, divert, divert | - | lh
        3.1.3 | -, trauma-bypass | trauma | amh
        3.1.4 | crisis-divert | crisis | smc
        3.1.4 others | crisis-divert | - | dth
        3.1.5 | closed | unstable | smc
        3.1.6 | ct-unavailable | needs-ct | smc
        3.1.6 | cath-lab-unavailable, ct-unavailable | needs-cath-lab | smc
    """,
    ("san-francisco", "kaiser zsfg"): """
        diversion | ed-diversion | - | zsfg
        critical | ed-diversion | critical | kaiser
    """,
}
ROWS = [
    pytest.param(
        plan,
        nearest.split(),
        *[*map(str.strip, line.split("|")), ""][1:5],
        id=f"{plan}: {line.split('|')[0].strip()}",
    )
    for (plan, nearest), table in TABLES.items()
    for line in table.strip().splitlines()
]


@pytest.mark.parametrize(("plan", "nearest", "board", "patient", "destination", "said"), ROWS)
def test_the_policy_decides_the_destination(plan, nearest, board, patient, destination, said):
    bench = Bench(plan=plan)
    for facility, statuses in zip(nearest, board.split(", "), strict=False):
        for status in set(statuses.split("+")) - {"-"}:
            done = (
                bench.start(status)
                if status in bench.plan.condition
                else bench.set(facility, status, OFFICER)
            )
            assert done.outcome != "refused"
    flags = set(patient.split()) - {"-"}
    assert flags <= set(bench.plan.patient_flag)
    advice = ask(bench, *flags, nearest=nearest)
    assert slug_of(advice) == destination
    assert said in " ".join(advice.instructions + advice.reasons)
    skipped = nearest[: nearest.index(destination)] if destination in nearest else []
    assert set(skipped) <= {place.slug for place, _ in advice.passed_over}


@pytest.mark.parametrize(
    ("where", "destination"),
    [
        ({"minutes": {"kent": 5, "rih": 30}}, "rih"),
        ({"minutes": {"kent": 5, "rih": 31}, "location": (41.7, -71.47)}, "kent"),
        ({"location": (41.7, -71.47)}, "rih"),
        ({"location": (41.36, -71.82)}, "westerly"),
        ({"nearest": ["westerly", "kent", "rih"]}, "westerly"),
        ({"minutes": {"westerly": 5, "south-county": 25}}, "westerly"),
    ],
)
def test_a_trauma_centre_over_thirty_minutes_away_gives_way_to_the_nearest_ed(where, destination):
    assert slug_of(ask(Bench(plan="rhode-island"), "trauma", **where)) == destination


def test_with_no_distances_the_crew_is_told_the_limit():
    advice = ask(Bench(plan="rhode-island"), "trauma", nearest=["kent", "rih"])
    assert "If Rhode Island Hospital is over 30 minutes away" in words_of(advice)


@pytest.mark.parametrize(("further", "destination"), [(15, "birch"), (16, "ash")])
def test_a_detour_past_the_limit_is_not_made(further, destination):
    bench = Bench(advice=[{"slug": "limit", "kind": "detour", "longest": "10m"}])
    bench.set("ash")
    assert slug_of(ask(bench, minutes={"birch": further, "ash": 5})) == destination


def test_a_diverting_hospital_takes_a_patient_who_insists_on_it():
    bench = Bench(plan="bucks")
    bench.set("gvh")
    found = [
        slug_of(ask(bench, *flags, nearest=["dth"], requested="gvh"))
        for flags in ([], ["insistent"])
    ]
    assert found == ["dth", "gvh"]


@pytest.mark.parametrize(
    ("plan", "flag"),
    [
        ("prince-georges", "priority-1"),
        ("alameda", "uncontrollable"),
        ("rhode-island", "cardiac-arrest"),
        ("bucks", "unstable"),
        *((name, "critical") for name in ("central-arizona", "central-arizona-2003")),
        ("san-francisco", "critical"),
    ],
)
def test_a_patient_who_cannot_wait_goes_to_the_nearest_whatever_is_asked_for(plan, flag):
    bench = Bench(plan=plan)
    barred = {f for rule in bench.plan.advice for f in getattr(rule, "facilities", ())}
    near, far, *_ = (slug for slug in bench.plan.departments if slug not in barred)
    grave, stable = (ask(bench, *f, nearest=[near, far], requested=far) for f in ([flag], []))
    assert (slug_of(grave), slug_of(stable)) == (near, far)
    assert "is not followed" in " ".join(grave.reasons)
    assert "the requested hospital" in stable.reasons[0]


def test_a_patient_is_advised_of_the_wait_at_the_hospital_asked_for():
    bench = Bench(plan="central-arizona")
    bench.set("desert", "divert-facility", OFFICER)
    advice = ask(bench, nearest=["gateway"], requested="desert")
    assert slug_of(advice) == "gateway"
    assert "who requested Desert: “This hospital is very busy" in advice.instructions[0]


def test_advice_looks_beyond_the_callers_list_and_doubts_an_unlikely_position():
    bench = Bench(plan="prince-georges")
    bench.set("doctors", "mini-disaster")
    assert slug_of(ask(bench, nearest=["doctors"])) == "prince-georges"
    assert "Check the location" in ask(bench, location=(0, 0)).instructions[0]


def test_a_lapsed_closure_is_not_advised_until_it_is_confirmed():
    bench = Bench(plan="bucks")
    bench.set("dth", "closed")
    assert slug_of(ask(bench.at("14:00"), "unstable", nearest=["dth", "smc"])) == "smc"


def test_a_neighbour_is_passed_over_if_its_own_board_says_so():
    bench = Bench(plan="prince-georges")
    bench.set("prince-georges", "trauma-bypass")
    abroad = {
        "washington-hospital-center": Abroad(True, [], []),
        "howard": Abroad(False, [], ["Bypass"]),
    }
    assert slug_of(ask(bench, "trauma", abroad=abroad, location=(38.93, -76.92))) == "suburban"


def test_no_rule_can_send_a_patient_to_a_closed_hospital():
    with pytest.raises(FileError, match="never advised"):
        small_plan(advice=[{"slug": "a", "kind": "must-take", "statuses": ["closed"]}])


@pytest.mark.parametrize(
    ("rule", "destination"), [(NEEDS_CATH, "dogwood"), (DIVERTS_STEMI, "birch")]
)
def test_a_detour_limit_never_sends_a_patient_to_a_lost_service(rule, destination):
    bench = county(rule, DETOUR, board="ash:no-cath")
    assert slug_of(ask(bench, "stemi", location=AT_ASH)) == destination


def test_a_detour_limit_that_names_a_lost_service_says_that_it_is_lost():
    bench = county(NEEDS_CATH, DETOUR | {"statuses": ["no-cath"]}, board="ash:no-cath")
    advice = ask(bench, "stemi", location=AT_ASH)
    assert slug_of(advice) == "ash"
    assert "Out of service there: Cath lab." in words_of(advice)
    assert advice.instructions[0] == "Call medical control. Ash is on Cath Lab Diversion."


def test_a_region_that_chooses_kilometers_is_advised_in_them():
    bench = county(DETOUR, board="ash:divert")
    plan = plan_from_document(plan_to_document(bench.plan) | {"distance_unit": "kilometers"})
    bench = Bench(plan=plan)
    bench.set("ash", "divert")
    reasons = ask(bench, location=AT_ASH).reasons
    assert "Passing Ash for Birch adds 10 kilometers (an estimated 11 minutes)." in reasons


def test_a_limit_in_minutes_applies_to_a_bare_position_as_an_estimate():
    advice = ask(county(DETOUR, board="ash:divert"), location=AT_ASH)
    assert slug_of(advice) == "ash"
    assert "Passing Ash for Birch adds 6 miles (an estimated 11 minutes)." in advice.reasons


def test_a_limit_that_cannot_be_estimated_is_left_to_the_crew():
    bench = Bench(advice=[{"slug": "limit", **DETOUR}])
    bench.set("ash")
    advice = ask(bench, nearest=["ash", "birch"])
    assert advice.instructions == ["If Birch adds over 5 minutes, take Ash instead."]


@pytest.mark.parametrize(
    ("ranks", "destination", "lesser"),
    [((1, 2), "dogwood", "Trauma"), ((2, 1), "birch", "Cath lab")],
)
def test_the_lesser_need_gives_way_and_is_named(ranks, destination, lesser):
    needs = NEEDS_CATH | {"rank": ranks[0]}, NEEDS_TRAUMA | {"rank": ranks[1]}
    advice = ask(county(*needs, board="ash:closed"), "stemi", "trauma", location=AT_ASH)
    assert slug_of(advice) == destination
    assert f"The need for {lesser} gives way" in words_of(advice)


@pytest.mark.parametrize(("even_if", "destination"), [([], "birch"), (["critical"], "dogwood")])
def test_a_patient_who_cannot_wait_goes_on_to_a_center_only_if_the_plan_says_so(
    even_if, destination
):
    bench = county(NEEDS_CATH | {"even_if": even_if}, board="ash:closed")
    assert slug_of(ask(bench, "stemi", "critical", location=AT_ASH)) == destination


def test_a_plan_can_say_that_a_full_ed_diverts_a_specialty_too():
    diverts = {"kind": "diverts", "statuses": ["divert"], "patients": ["trauma"]}
    found = [
        slug_of(ask(county(*rules, board="ash:divert"), "trauma", location=AT_ASH))
        for rules in ([NEEDS_TRAUMA], [NEEDS_TRAUMA, diverts])
    ]
    assert found == ["ash", "birch"]


@pytest.mark.parametrize(
    ("rule", "board", "question", "without", "narrowed"),
    [
        (NEEDS_CATH, "ash:no-cath", {}, "ash", "dogwood"),
        ({"kind": "excludes", "facilities": ["ash"]}, "", {}, "ash", "birch"),
        ({"kind": "no-choice", "patients": ["stemi"]}, "", {"requested": "elm"}, "elm", "ash"),
        (
            {"kind": "prefer", "status": "no-cath", "over": "divert"},
            "ash:no-cath birch:divert",
            {"other": DIVERTS_STEMI},
            "cedar",
            "ash",
        ),
    ],
    ids=["needs", "excludes", "no-choice", "prefer"],
)
def test_a_rule_narrowed_by_status_applies_only_under_it(rule, board, question, without, narrowed):
    others = [question["other"]] if "other" in question else []
    bench = county(rule | {"statuses": ["caution"]}, *others, board=board)
    where = {"location": AT_ASH, "requested": question.get("requested")}
    assert slug_of(ask(bench, "stemi", **where)) == without
    bench.set(question.get("requested", "ash"), "caution")
    assert slug_of(ask(bench, "stemi", **where)) == narrowed


def test_insisting_counts_only_at_the_hospital_that_is_asked_for():
    bench = Bench(plan="central-arizona")
    bench.set("boswell", "code-purple")
    bench.set("thunderbird", "divert")
    nearest = ["boswell", "thunderbird", "arrowhead"]
    assert slug_of(ask(bench, "insistent", nearest=nearest, requested="boswell")) == "arrowhead"


@pytest.mark.parametrize(
    ("neighbor", "destination"),
    [
        (Abroad(False, ["Yellow"], [], [], frozenset()), "howard"),
        (Abroad(False, [], ["No CT"], [], frozenset({"monitored-beds"})), "howard"),
        (Abroad(False, [], ["Bypass"], [], frozenset({"trauma"})), "suburban"),
    ],
)
def test_a_neighbors_trauma_center_takes_trauma_unless_that_is_closed(neighbor, destination):
    bench = Bench(plan="prince-georges")
    advice = ask(bench, "trauma", abroad={"howard": neighbor}, nearest=["howard", "suburban"])
    assert slug_of(advice) == destination


def test_even_if_takes_only_patients_who_cannot_wait():
    with pytest.raises(FileError, match="not marked cannot_wait"):
        county(NEEDS_CATH | {"even_if": ["trauma"]})


def test_the_adviser_class_gives_the_same_advice():
    bench = county(NEEDS_CATH, board="ash:no-cath")
    places = candidates(bench.plan, bench.state, Whereabouts(AT_ASH), {})
    assert Adviser(bench.plan, places, {"stemi"}).advise() == ask(bench, "stemi", location=AT_ASH)


def test_a_long_trip_names_the_diverting_ed_at_the_door_as_well_as_the_nearest_open_one():
    bench = Bench(plan="central-arizona")
    bench.set("payson", "divert")
    call = ask(bench, "trauma", location=bench.plan.facility["payson"].position).instructions[0]
    assert "62 miles (an estimated 106 minutes) farther than Payson (Divert)." in call
    assert "The nearest open ED is Thompson Peak. Osborn adds 10 miles" in call


# The plan | statuses | the patient | the hospital that they are at | destination | must they call
COMPROMISES = """
    central-arizona | st-josephs:trauma-divert | trauma stroke | st-josephs | good-samaritan | no
    central-arizona | osborn:trauma-divert | trauma insistent | osborn | osborn | yes
    central-arizona | | cardiac pediatric critical | arizona-heart | phoenix-childrens | no
    central-arizona | | cardiac stroke | baywood-heart | baywood | no
    alameda | eden:trauma-overload | trauma insistent | eden | eden | yes
    alameda | highland:ct-failure | stroke sexual-assault | summit | summit | no
    alameda | highland:ct-failure | stroke sexual-assault | highland | highland | yes
    alameda | | disaster imminent-delivery | childrens | kaiser-oakland | no
    rhode-island | rih:internal-disaster | trauma veteran | va | roger-williams | yes
    rhode-island | | trauma | westerly | westerly | no
    prince-georges | doctors:red | priority-1 needs-ecg | doctors | doctors | no
"""


@pytest.mark.parametrize("case", COMPROMISES.strip().splitlines(), ids=str.strip)
def test_medical_control_is_called_for_a_compromise_and_only_then(case):
    name, statuses, flags, start, destination, call = map(str.strip, case.split("|"))
    bench = Bench(plan=name)
    for entry in statuses.split():
        bench.set(*entry.split(":"), OFFICER)
    advice = ask(bench, *flags.split(), location=bench.plan.facility[start].position)
    assert (slug_of(advice), advice.call_medical_control) == (destination, call == "yes")


def test_a_center_that_is_too_far_is_not_called_the_nearest_when_a_nearer_one_diverts():
    bench = Bench(plan="alameda")
    bench.set("highland", "ct-failure", OFFICER)
    at_summit = bench.plan.facility["summit"].position
    advice = ask(bench, "stroke", "sexual-assault", location=at_summit)
    assert "the nearest that has it and can take this patient, ValleyCare," in words_of(advice)


def test_a_blanket_exception_that_leads_to_a_lost_service_calls_for_medical_control():
    bench = county(
        DIVERTS_STEMI, {"kind": "must-take", "patients": ["critical"]}, board="ash:no-cath"
    )
    advice = ask(bench, "stemi", "critical", location=AT_ASH)
    assert advice.instructions == ["Call medical control. Ash is on Cath Lab Diversion."]


@pytest.mark.parametrize("order", [{"minutes": {"osborn": 95}}, {"nearest": ["osborn"]}])
def test_a_callers_short_list_does_not_hide_an_ed_that_the_position_shows_is_far_nearer(order):
    bench = Bench(plan="central-arizona")
    at_payson = bench.plan.facility["payson"].position
    assert slug_of(ask(bench, "critical", location=at_payson, **order)) == "payson"


def test_a_callers_times_outrank_a_straight_line_that_is_only_a_little_shorter():
    assert slug_of(ask(county(), location=AT_ASH, minutes={"birch": 5})) == "birch"
    assert slug_of(ask(county(), location=AT_ASH, minutes={"birch": 12})) == "ash"


def test_the_closest_of_two_on_yellow_is_taken_even_if_the_other_is_asked_for():
    bench = Bench(plan="prince-georges")
    bench.set_each("doctors", "laurel", status="yellow")
    advice = ask(bench, nearest=["doctors", "laurel"], requested="laurel")
    assert slug_of(advice) == "doctors"
    assert "The request for Laurel is not followed. It is on Yellow Alert." in advice.reasons


def test_a_lesser_need_whose_only_center_is_on_bypass_gives_way():
    bench = county(NEEDS_TRAUMA | {"rank": 1}, NEEDS_CATH, board="ash:no-cath")
    advice = ask(bench, "trauma", "stemi", location=bench.plan.facility["birch"].position)
    assert slug_of(advice) == "birch"
    assert "The need for Cath lab gives way" in words_of(advice)


def test_a_mere_request_does_not_bring_trauma_to_a_center_that_diverts_it():
    bench = Bench(plan="central-arizona")
    bench.set("st-josephs", "trauma-divert")
    advice = ask(bench, "trauma", "stroke", nearest=["st-josephs"], requested="st-josephs")
    assert slug_of(advice) == "good-samaritan"
