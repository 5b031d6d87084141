"""A locked region at one moment, and the simulated people who act in it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from random import Random

from diversion.actions.ledger import Ledger, locked
from diversion.actions.requests import submit_within
from diversion.board.log import last_confirmed
from diversion.policy.engine import Result, decide
from diversion.policy.plan import Plan
from diversion.policy.requests import Decision, FacilityRequest
from diversion.policy.state import State
from regions.access import Actor
from regions.models import Facility, Region
from regions.roles import Role


def visitors_hospital(plan: Plan) -> str:
    """Name the demo nurse's hospital, which the simulator leaves to the visitor."""
    return "".join(plan.departments[2:3])


def quiet_hospitals(plan: Plan, day: date) -> frozenset[str]:
    """Choose the few hospitals where nobody looks at the board on a day, so that they go stale."""
    others = [slug for slug in plan.departments if slug != visitors_hospital(plan)]
    count = (len(others) + 7) // 11
    return frozenset(Random(f"{plan.slug} {day}").sample(others, count))


def simulated_name(plan: Plan, role: Role, facility: str) -> str:
    """Name a simulated person, as the log shows them."""
    if role is not Role.HOSPITAL:
        return f"{role.label.capitalize()} (simulated)"
    post = " charge nurse" if facility in plan.departments else ""
    return f"{plan.say_scope(facility)}{post} (simulated)"


@dataclass
class Scene:
    """What simulated people see and do. The time is the ledger's, which may be in the past."""

    region: Region
    ledger: Ledger
    chance: Random
    left_alone: frozenset[str] = frozenset()
    """The hospitals for which no simulated nurse acts."""
    quiet: frozenset[str] = frozenset()
    """The hospitals whose nurses are not looking at the board."""
    busy_units: set[str] = field(default_factory=set)
    """The call signs of the units that are on a run, while the past is played."""

    @property
    def plan(self) -> Plan:
        return self.ledger.version.plan

    @property
    def state(self) -> State:
        return self.ledger.state

    @property
    def now(self) -> datetime:
        return self.ledger.now

    @property
    def attentive(self) -> list[str]:
        """List the emergency departments whose simulated nurses are at the board."""
        absent = self.left_alone | self.quiet
        return [slug for slug in self.plan.departments if slug not in absent]

    @cached_property
    def confirmed(self) -> dict[str, datetime | None]:
        """When each facility last confirmed its status."""
        return last_confirmed(self.region.pk, self.ledger.row.revision)

    @cached_property
    def facilities(self) -> dict[str, Facility]:
        """The region's stored facilities, by slug."""
        return {facility.slug: facility for facility in self.region.facilities.all()}

    def actor(self, role: Role, facility: str = "") -> Actor:
        """Make a simulated person in a role. A nurse needs her facility."""
        name = simulated_name(self.plan, role, facility)
        own = [facility] if role is Role.HOSPITAL else []
        return Actor(self.region, name, role, frozenset(own))

    def preview(self, request: FacilityRequest) -> Result:
        """Say what a request would do, and change nothing."""
        return decide(self.plan, self.state, request, self.now)

    def submit(self, request: FacilityRequest) -> Decision:
        """Make a request in the name of a simulated person."""
        actor = self.actor(request.role, request.facility)
        return submit_within(self.ledger, actor, request).decision


@contextmanager
def live_scene(region: Region, chance: Random) -> Iterator[Scene]:
    """Lock a region at the present time, with the visitor's hospital left alone."""
    with locked(region.pk) as ledger:
        plan = ledger.version.plan
        today = ledger.now.astimezone(plan.zone).date()
        left_alone = frozenset([visitors_hospital(plan)])
        yield Scene(region, ledger, chance, left_alone, quiet_hospitals(plan, today))
