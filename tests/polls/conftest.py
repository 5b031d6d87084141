import pytest

from regions.access import command_line
from regions.roles import Role
from regions.tokens import issue_token
from statusboard.timers import sweep
from tests.support.cast import Api


class State:
    """Rhode Island on Monday 5 January, from 07:00. Newport is the host."""

    def __init__(self, cast, start):
        self.cast, self.stage = cast, cast.region(plan="rhode-island", start=start)
        self.dispatch, self.admin = self.stage.api("dispatcher"), self.stage.api("admin")
        self.host = self.staff("newport")

    def staff(self, facility):
        region = self.stage.region
        own = region.facilities.filter(slug=facility)
        return Api(region.slug, issue_token(command_line(region), Role.HOSPITAL, own, facility))

    def at(self, clock):
        self.cast.at(clock)
        assert sweep() == []

    @property
    def board(self):
        return self.dispatch.get("board/")

    @property
    def call(self):
        return self.board["roll_call"]

    def entry(self, facility):
        return next(entry for entry in self.call["entries"] if entry["slug"] == facility)

    def post(self, route, by=None, **body):
        return (by or self.host).call("POST", f"roll-calls/{self.call['number']}/{route}/", body)

    def kinds(self):
        return [event["kind"] for event in self.dispatch.get("events/?limit=1000")["results"]]


@pytest.fixture
def state_from(cast):
    return lambda start: State(cast, start)


@pytest.fixture
def state(state_from):
    return state_from("07:00")
