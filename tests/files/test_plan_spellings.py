"""A plan file may use US spellings and either unit, and is stored under the released keys."""

import jsonschema
import pytest
import yaml

from diversion.policy.planfile.reading import parse_plan, plan_to_document
from diversion.policy.planfile.schema import plan_schema
from regions.files.text import FileError
from tests.support.plans import SHIPPED, named_plan

US = """\
format: 1
slug: test
name: Test
time_zone: UTC
capabilities: [{slug: trauma, name: Trauma}]
facilities:
  - {slug: ash, name: Ash, capabilities: [trauma]}
  - {slug: control, name: Control, kind: dispatch-center}
neighbors:
  - {slug: oak, name: Oak}
statuses:
  - slug: divert
    name: Divert
    turns_away: most
    color: gray
conditions:
  - {slug: storm, name: Storm, color: gray}
travel:
  speed_kph: 80.4672
advice:
  - slug: near
    kind: needs
    capability: trauma
    within_miles: 10
  - {slug: detour, kind: detour, longest_miles: 1}
"""
RELEASED = (
    US.replace("color: gray", "colour: grey")
    .replace("neighbors", "neighbours")
    .replace("dispatch-center", "dispatch-centre")
    .replace("speed_kph: 80.4672", "speed_mph: 50")
    .replace("within_miles: 10", "within_km: 16.09344")
    .replace("longest_miles: 1", "longest_km: 1.609344")
)
BOTH_WAYS = [
    ("    color: gray\n", "    color: gray\n    colour: red\n", "color", 15),
    ("statuses:", "neighbours: []\nstatuses:", "neighbors", 9),
    ("within_miles: 10", "within_miles: 10\n    within_km: 16", "within_miles", 24),
    ("  speed_kph", "  speed_mph: 50\n  speed_kph", "speed_kph", 20),
]


def fault_in(text):
    with pytest.raises(FileError) as error:
        parse_plan(text)
    return str(error.value)


def test_both_spellings_are_stored_alike_under_the_released_keys():
    document = plan_to_document(parse_plan(US))
    assert document == plan_to_document(parse_plan(RELEASED))
    assert document["statuses"][0]["colour"] == "grey"
    assert document["neighbours"][0]["slug"] == "oak"
    assert document["advice"][0]["within_km"] == 16.09344


@pytest.mark.parametrize("text", [US, RELEASED], ids=["us", "released"])
def test_the_published_schema_takes_either(text):
    jsonschema.validate(yaml.safe_load(text), plan_schema())


@pytest.mark.parametrize(("old", "new", "key", "line"), BOTH_WAYS)
def test_a_key_given_both_ways_is_an_error(old, new, key, line):
    text = US.replace(old, new)
    fault = fault_in(text)
    assert fault.startswith(f"Line {line} (")
    assert f'{key}): "{key}" and "' in fault
    assert fault.endswith("are the same setting. Keep only one.")
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(yaml.safe_load(text), plan_schema())


@pytest.mark.parametrize(
    ("right", "wrong", "fault"),
    [
        ("    color: gray", "    color: gry", '15 (statuses > divert > color): "gry" is not known'),
        ("    color: gray", "    color: gry", 'Did you mean "gray"?'),
        ("    color: gray", "    colr: red", 'Did you mean "color"?'),
        ("    color: gray\n", "", "12 (statuses > divert > color): This is required"),
        ("name: Oak", "name: Oak, latitude: 99", "10 (neighbors > oak > latitude): This should"),
        ("slug: oak", "slug: ash", '10 (neighbors > ash > slug): "ash" is already used'),
        ("miles: 10", "miles: ten", "24 (advice > near > within_miles): This must be a number"),
        ("miles: 10", "miles: 1500", "miles): This should be less than or equal to 1242.74."),
        ("kph: 80.4672", "kph: 6", "kph): This should be greater than or equal to 8.04672."),
    ],
)
def test_a_fault_is_reported_in_the_spelling_and_unit_of_the_file(right, wrong, fault):
    assert fault in fault_in(US.replace(right, wrong))


@pytest.mark.parametrize(
    ("unit", "within", "detour"),
    [("miles", "10 miles", "1 mile"), ("kilometers", "16.09 kilometers", "1.61 kilometers")],
)
def test_a_rule_is_described_in_the_regions_unit(unit, within, detour):
    plan = parse_plan(f"{US}distance_unit: {unit}\n")
    assert f"within {within} in a straight line" in plan.sentence("advice", "near")
    assert f"at most {detour} in a straight line" in plan.sentence("advice", "detour")


@pytest.mark.parametrize("name", SHIPPED)
def test_each_status_of_a_shipped_plan_has_its_own_color(name):
    colors = [status.colour for status in named_plan(name).statuses]
    assert len(set(colors)) == len(colors)
