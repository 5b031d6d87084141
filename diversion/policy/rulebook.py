"""A plan's rules, indexed so that a change wakes only those that it concerns."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property
from typing import TYPE_CHECKING

from diversion.policy import coverage, holds, implication
from diversion.policy.events import Kind
from diversion.policy.records import Key
from diversion.policy.rules.base import Phase, Rule
from diversion.policy.rules.prerequisite import Prerequisite

if TYPE_CHECKING:
    from diversion.policy.plan import Plan


class Rulebook:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        governed = [(rule, list(rule.governs(plan))) for rule in plan.rules]

        def having(hook: str) -> dict[Key, list[Rule]]:
            index: dict[Key, list[Rule]] = defaultdict(list)
            for rule, keys in governed:
                if getattr(type(rule), hook) is not getattr(Rule, hook):
                    for key in keys:
                        index[key].append(rule)
            return dict(index)

        self.admit = having("admit")
        self.admit_clear = having("admit_clear")
        self.room = having("room")
        self.timer = having("timer")
        self.hold = having("hold")
        self.old_place = having("old_place")

        prerequisites = plan.rules_of(Prerequisite)
        self.report_fields = {report.field for rule in prerequisites for report in rule.reports}

        self.react: dict[Kind, list[Rule]] = {
            kind: [rule for rule in plan.rules if kind in rule.reacts_to()] for kind in Kind
        }

        steps = [step for rule in plan.rules for step in rule.steps(plan)]
        steps += [*implication.steps(plan), *holds.steps(plan), *coverage.steps(plan)]
        steps.sort(key=lambda step: step.phase)
        self.steps = [step.act for step in steps]
        self.first_observer = sum(step.phase < Phase.OBSERVE for step in steps)
        self.watchers: dict[Key | str, list[int]] = {}
        for number, step in enumerate(steps):
            for topic in step.topics:
                self.watchers.setdefault(topic, []).append(number)

    @cached_property
    def refusable(self) -> list[Key]:
        """Each hospital with each status that it may hold, other than closures."""
        plan = self._plan
        statuses = [status.slug for status in plan.statuses if not status.is_closure]
        return [key for key in plan.keys_of(statuses) if plan.may_hold(*key)]
