"""The timelines in tests/scenarios. docs/development.md gives their format."""

from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from tests.support.plans import instant, named_plan

CHECKS = ("board", "conditions", "notices")


@dataclass
class Step:
    time: datetime
    verb: str
    words: list[str]
    outcome: str

    def as_row(self):
        facility, status, *rest = self.words
        role = rest[-1] if rest else "hospital"
        facility = "" if facility == "region" else facility
        return f"{self.time.isoformat()},{facility},{self.verb},{status},{role}"

    @property
    def expected(self):
        listed = self.words[1:] if self.verb == "notices" else self.words
        return sorted(word for word in listed if word != "none")


@dataclass
class Scenario:
    plan: str
    title: str
    steps: list[Step] = field(default_factory=list)

    def __str__(self):
        return f"{self.plan}: {self.title}"

    @property
    def requests(self):
        return [step for step in self.steps if step.verb not in CHECKS]

    @property
    def checks(self):
        return [step for step in self.steps if step.verb in CHECKS]

    def as_table(self):
        rows = [step.as_row() for step in self.requests]
        return "\n".join(["time,facility,action,status,role", *rows]).encode()

    def verify(self, outcomes, intervals, conditions, notices):
        """Spans are (name, start, end), and notices are (kind, scope, time)."""
        for step, outcome in zip(self.requests, outcomes, strict=True):
            assert outcome == (step.outcome or outcome), step
        for step in self.checks:
            if step.verb == "notices":
                seen = [
                    s for kind, s, time in notices if kind == step.words[0] and time <= step.time
                ]
            else:
                spans = intervals if step.verb == "board" else conditions
                seen = [name for name, a, b in spans if a <= step.time and (not b or step.time < b)]
            assert sorted(seen) == step.expected, step


def _read(path):
    for line in path.read_text().splitlines():
        statement, _, outcome = line.split("#")[0].partition("->")
        first, *rest = statement.split() or [""]
        if first == "scenario":
            scenario, day = Scenario(path.stem, " ".join(rest)), "2026-01-05"
            yield scenario
        elif first == "day":
            day = rest[0]
        elif first not in ("", "plan"):
            time = instant(named_plan(path.stem), first, day)
            scenario.steps.append(Step(time, rest[0], rest[1:], outcome.strip()))


FILES = sorted(Path(__file__).parents[1].glob("scenarios/*.txt"))
SCENARIOS = [scenario for path in FILES for scenario in _read(path)]
