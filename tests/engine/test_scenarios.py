import json
from datetime import datetime

import pytest

from diversion.policy.replay.output import as_json
from diversion.policy.replay.reading import read_requests
from diversion.policy.replay.timeline import replay
from tests.support.plans import SHIPPED, named_plan
from tests.support.scenarios import SCENARIOS


def parsed(text):
    return text and datetime.fromisoformat(text)


@pytest.mark.parametrize("scenario", SCENARIOS, ids=str)
def test_a_scenario_passes_through_replay(scenario):
    plan = named_plan(scenario.plan)
    rows = read_requests(plan, scenario.as_table())
    result = json.loads(as_json(plan, replay(plan, rows, max(s.time for s in scenario.steps))))

    def spans(part, scope, name):
        return [
            (f"{s[scope]}:{s[name]}", parsed(s["start"]), parsed(s["end"])) for s in result[part]
        ]

    scenario.verify(
        [decision["outcome"] for decision in result["decisions"]],
        spans("intervals", "facility", "status"),
        spans("conditions", "scope", "condition"),
        [(n["kind"], n["scope"], parsed(n["time"])) for n in result["notices"]],
    )


def test_every_shipped_plan_has_scenarios():
    assert {scenario.plan for scenario in SCENARIOS} == set(SHIPPED)
