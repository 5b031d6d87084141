import pytest

from diversion.actions.timekeeping import sweep
from diversion.models import ConditionSpan, HonouredSpan, LoggedEvent
from diversion.policy.replay.reading import read_requests
from diversion.policy.requests import SetStatus
from tests.support.scenarios import SCENARIOS


@pytest.mark.parametrize("scenario", SCENARIOS, ids=str)
def test_a_scenario_passes_through_the_database(scenario, cast):
    stage = cast.region(plan=scenario.plan, start=scenario.steps[0].time.isoformat())
    rows = iter(read_requests(stage.plan, scenario.as_table()))
    outcomes = []
    for step in scenario.steps:
        cast.at(step.time.isoformat())
        if step in scenario.requests:
            request = next(rows).request
            if isinstance(request, SetStatus):
                outcomes.append(stage.set(request.facility, request.status, request.role).outcome)
            else:
                outcomes.append(stage.submit(request).outcome)
    sweep()

    honoured = HonouredSpan.objects.select_related("episode__facility")
    scenario.verify(
        outcomes,
        [(f"{s.episode.facility.slug}:{s.episode.status}", s.start, s.end) for s in honoured],
        [(f"{s.scope}:{s.condition}", s.start, s.end) for s in ConditionSpan.objects.all()],
        [
            (event.data["record"]["kind"], event.scope, event.time)
            for event in LoggedEvent.objects.filter(kind="notice-raised")
        ],
    )
