import json

import jsonschema
import pytest
import yaml

from diversion.policy.planfile.reading import parse_plan, plan_from_document, plan_to_document
from diversion.policy.planfile.schema import plan_schema
from regions.files.text import FileError, decode
from tests.support.plans import CAP, CROSSED, ROTATION, SHIPPED, SMALL, named_plan, plan_text

BUCKS = SHIPPED["bucks"].read_text()
LIMIT = "kind: time-limit, statuses: [divert]"


def fault_in(text):
    with pytest.raises(FileError) as error:
        parse_plan(text)
    return str(error.value)


@pytest.mark.parametrize("name", [*SHIPPED, *CROSSED])
def test_a_plan_comes_back_whole_from_its_document_and_from_that_as_a_file(name):
    plan = named_plan(name)
    stored = json.dumps(plan_to_document(plan), sort_keys=True)
    assert plan_from_document(json.loads(stored)).model_dump() == plan.model_dump()
    assert parse_plan(stored).model_dump() == plan.model_dump()
    assert all(rule.describe(plan).endswith(".") for rule in plan.rules)


@pytest.mark.parametrize("name", SHIPPED)
def test_a_shipped_plan_gives_addresses_and_trauma_levels(name):
    plan = named_plan(name)
    hospitals = [plan.facility[slug] for slug in plan.departments]
    # Neither national roster lists Arizona Regional.
    assert {each.slug for each in hospitals if not each.address} <= {"arizona-regional"}
    assert all(each.trauma_level for each in hospitals if "trauma" in each.capabilities)


@pytest.mark.parametrize("name", SHIPPED)
def test_a_shipped_plan_fits_the_published_schema_and_is_named_for_its_region(name):
    content = yaml.safe_load(SHIPPED[name].read_text())
    jsonschema.validate(content, plan_schema())
    assert content["slug"] == name
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(content | {"ruels": []}, plan_schema())


@pytest.mark.parametrize(
    ("right", "wrong", "cause"),
    [
        ("    length: 4h", "    lenght: 4h", 'Unknown key "lenght". Did you mean "length"?'),
        ("length: 4h", "length: 240", '"240" is not a length. Write it like 30m'),
        ("length: 4h", "length: 0h", "more than zero"),
        ("kind: time-limit", "kind: timelimit", 'Did you mean "time-limit"?'),
        ("sector: south", "sector: suoth", 'There is no sector "suoth". Did you mean "south"?'),
        ("[jbh, jth,", "[jbh, jtx,", 'There is no facility "jtx". Did you mean "jth"?'),
        ("[jbh, jth,", "[jbh, jbh,", '"jbh" is listed twice.'),
        ("statuses: [closed]", "statuses: [close]", 'Did you mean "closed"?'),
        ("statuses: [closed]", "statuses: closed", "This must be a list"),
        ("statuses: [closed]", "statuses: []", "at least one entry"),
        ("color: teal", "color: tael", 'Did you mean "teal"?'),
        ("color: teal", "color: green", "here. Choose from: black, blue, gray, orange, pink,"),
        ("color: teal", "color: tael", "purple, red, teal, yellow."),
        ("kind: time-limit", "kind: timer", "threshold, time-limit, update-due."),
        ("reason: true", "reason: maybe", "This must be true or false."),
        ("America/New_York", "America/NewYork", 'Did you mean "America/New_York"?'),
        ("America/New_York", "../../etc", "There is no time zone"),
        ("format: 1", "format: 2", "reads format 1, not 2"),
        ("slug: bucks", "slug: Bucks County", "lowercase letters"),
        ("latitude: 40.2028", "latitude: 402.028", "less than or equal to 90"),
        ("latitude: 40.2028", "latitude: nan", "90"),
        ("latitude: 40.2028, ", "", "both latitude and longitude"),
        ("{scope} is closed", "{place} is closed", "{place} is not filled in here"),
        ("slug: four-hours", "slug: reason", '"reason" is already used in rules.'),
        ("name: Bucks County", 'name: "Bucks\\0"', "cannot be stored"),
        ("    warning: 30m", "    length: 2h", '"length" was already given on line'),
        ("    warning: 30m", "\twarning: 30m", "indent with spaces"),
        ("capability: trauma", "capability: *trauma", "not supported"),
    ],
)
def test_a_fault_is_reported_once_with_its_line_and_cause(right, wrong, cause):
    line = BUCKS[: BUCKS.index(right)].count("\n") + 1
    [fault] = fault_in(BUCKS.replace(right, wrong, 1)).splitlines()
    assert fault.startswith((f"Line {line} ", f"Line {line}:"))
    assert cause in fault


def test_faults_in_several_rules_are_all_reported_by_the_rules_slugs():
    text = BUCKS.replace("    length: 4h\n", "").replace("count: 3", "count: three", 1)
    first, second = fault_in(text).splitlines()
    assert "(rules > four-hours > length): This is required" in first
    assert "(rules > north-zone-divert > count): This must be a whole number." in second


def test_a_value_that_may_be_a_word_or_a_length_has_one_fault_that_offers_both():
    rule = f"{CAP}, limit: 1, when_exceeded: open-all, condition: all-open, lasts: roll-call"
    [fault] = fault_in(plan_text(rule)).splitlines()
    assert "30m" in fault
    assert "until-roll-call" in fault


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        (
            ["kind: cap, sector: north, statuses: [closed], limit: 1, when_exceeded: refuse"],
            "closure",
        ),
        (["kind: eligibility, statuses: [closed], roles: [admin]"], "closure"),
        (["kind: suspend, condition: storm, statuses: [closed]"], "closure"),
        (["kind: preclude, status: divert, bars: [closed]"], "closure"),
        (["kind: cool-down, statuses: [closed], length: 1h"], "closure"),
        (["kind: budget, statuses: [closed], allowance: 1h, per: 2h"], "closure"),
        (["kind: time-limit, statuses: [closed], length: 1h, renewable: false"], "closure"),
        (
            ["kind: rotation, sector: north, status: closed, limit: 1, condition: rotation"],
            "closure",
        ),
        ([f"{CAP}, limit: 1, when_exceeded: open-all"], "needs a condition"),
        ([f"{CAP}, limit: 1, when_exceeded: refuse, exempt: [elm]"], "no member"),
        ([f"{CAP}, limit: 1, when_exceeded: refuse", f"{ROTATION}, limit: 1"], "same limit"),
        ([f"{ROTATION}, limit: 2, ends_at: 3"], "ends_at must be lower"),
        ([f"{ROTATION}, limit: 2, shown_as: closed"], "turns patients away"),
        ([f"{ROTATION}, limit: 1", "kind: override, end_conditions: [rotation]"], "start again"),
        ([f"{LIMIT}, length: 1h, warning: 1h"], "warning must be shorter"),
        ([f"{LIMIT}, length: 1h, then: divert"], "cannot follow itself"),
        ([f"{LIMIT}, length: 1h, then: closed"], "only a person may declare"),
        (
            [
                "kind: offload-trigger, units: 1, waiting: 1h, status: closed, action: set,"
                " notice: queue"
            ],
            "only a person may declare",
        ),
        (["kind: budget, statuses: [divert], allowance: 1h, per: 4h, warning: 1h"], "warning must"),
        ([f"{LIMIT}, length: 1h", f"{LIMIT}, length: 2h"], "one would never apply"),
        (["kind: budget, statuses: [divert], allowance: 6h, per: 4h"], "must be shorter"),
        (["kind: budget, statuses: [divert], allowance: 6h, per: 30d"], "at most 7 days"),
        (["kind: implies, status: divert, implies: [caution]"], "on one line"),
        (["kind: suspend, condition: all-open, statuses: [divert]"], "Nobody can start"),
        (
            ["kind: eligibility, statuses: [divert], facilities: [elm], capability: trauma"],
            "is left",
        ),
        (["kind: eligibility, statuses: [divert], roles: [viewer]"], "changes nothing"),
        (
            ["kind: threshold, statuses: [divert], count: 2, notice: n, message: M"],
            "needs a sector",
        ),
        (
            [f"kind: eligibility, statuses: [divert], roles: [{r}]" for r in ("admin", "hospital")],
            "no role may set",
        ),
    ],
)
def test_a_contradiction_is_an_error(rules, cause):
    assert cause in fault_in(plan_text(*rules))


def test_a_rule_cannot_count_on_roll_calls_that_the_plan_lacks():
    rule = "kind: update-due, statuses: [divert], every: 4h, at_roll_calls: true"
    assert "no roll-call times" in fault_in(plan_text(rule, roll_calls={}))


@pytest.mark.parametrize(
    ("extra", "cause"),
    [
        ({"slug": "north", "name": "North General"}, '"north" is already used'),
        ({"slug": "region", "name": "Regional"}, '"region" is reserved'),
        ({"slug": "fir", "name": "Fir", "aliases": ["ASH"]}, '"ASH" already means "ash"'),
    ],
)
def test_a_name_means_one_thing(extra, cause):
    assert cause in fault_in(plan_text(facilities=[*SMALL["facilities"], extra]))


@pytest.mark.parametrize(
    "text", ["", "hello", "- 1", "a: [", "a: 1\n---\nb: 2", "[" * 5000, "a: \x07"]
)
def test_what_is_no_plan_at_all_gets_a_plain_error(text):
    assert fault_in(text)


def test_unquoted_times_and_words_mean_what_they_say():
    text = plan_text().replace("'20:00'", "20:00").replace("name: Elm", "name: No")
    plan = parse_plan(text)
    assert (plan.roll_calls.times[1].hour, plan.facility["elm"].name) == (20, "No")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_a_plan_reads_the_same_however_it_was_saved(encoding):
    text = BUCKS.replace("St. Mary Medical", "Sté Marie Medical")
    saved = text.replace("\n", "\r\n").encode(encoding)
    assert parse_plan(decode(saved)).model_dump() == parse_plan(text).model_dump()


@pytest.mark.parametrize("name", ["Больница".encode("cp1251"), "Hôpital Sté".encode() + b"\xe9"])
def test_an_encoding_that_would_be_misread_is_refused_with_its_line(name):
    with pytest.raises(FileError, match="Line 2: its encoding"):
        decode(b"format: 1\nname: " + name)
