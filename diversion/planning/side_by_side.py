"""Two trials of the same requests, as the figures and timelines of one page."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta

from diversion.policy.replay.trial import Stretch, Trial, total
from diversion.policy.requests import Outcome
from diversion.policy.stretches import joined
from diversion.reports.charts import HEIGHT, HEIGHTS, TICKS, outline

HOUR, MINUTE = timedelta(hours=1), timedelta(minutes=1)


@dataclass
class Figure:
    label: str
    live: float
    draft: float

    @property
    def change(self) -> str:
        difference = round(self.draft - self.live, 1)
        return f"{difference:+,.1f}".removesuffix(".0") if difference else "same"


@dataclass
class Line:
    slug: str
    name: str
    figures: list[Figure]
    bars: list[list[tuple[str, str]]]
    """Colours and paths, under the plan in effect, and under the draft."""


class SideBySide:
    def __init__(self, live: Trial, draft: Trial, start: datetime, end: datetime) -> None:
        self.trials, self.start, self.end = (live, draft), start, end
        self.ticks = [start + (end - start) * step / TICKS for step in range(TICKS + 1)]
        self.statuses = list((live.plan.status | draft.plan.status).values())
        slugs = dict.fromkeys([*draft.plan.departments, *live.plan.departments])
        self.hospitals = [self._hospital(slug) for slug in slugs]
        gaps = [trial.uncovered() for trial in self.trials]
        self.sectors = [
            self._sector(slug, [g.get(slug, []) for g in gaps]) for slug in gaps[1] | gaps[0]
        ]
        self.sectors = [line for line in self.sectors if any(line.bars)]
        anywhere = (total(joined(s for found in g.values() for s in found)) for g in gaps)
        self.totals = [
            Figure(
                "Diversion hours",
                *(round(sum(total(t.diverting(f)) / HOUR for f in slugs), 1) for t in self.trials),
            ),
            Figure("Forced openings", *(trial.openings.total() for trial in self.trials)),
            Figure(
                "Minutes with no open ED in some sector",
                *(round(time / MINUTE) for time in anywhere),
            ),
            *(
                Figure(label, *(trial.outcomes[outcome] for trial in self.trials))
                for outcome, label in (
                    (Outcome.ACCEPTED, "Requests accepted"),
                    (Outcome.OVERRIDDEN, "Requests overridden"),
                    (Outcome.PENDING, "Requests that needed approval"),
                    (Outcome.REFUSED, "Requests refused"),
                )
            ),
        ]

    def _name(self, slug: str) -> str:
        live, draft = (trial.plan for trial in self.trials)
        return (draft if slug in draft.facility or slug in draft.sector else live).say_scope(slug)

    def _hospital(self, slug: str) -> Line:
        hours = (round(total(trial.diverting(slug)) / HOUR, 1) for trial in self.trials)
        openings = (trial.openings[slug] for trial in self.trials)
        bars: list[list[tuple[str, str]]] = [
            [
                (status.colour, self._path(stretches, HEIGHTS[status.turns_away]))
                for status in sorted(trial.plan.statuses, key=lambda s: -HEIGHTS[s.turns_away])
                if (stretches := trial.under(slug, [status.slug]))
            ]
            for trial in self.trials
        ]
        return Line(
            slug, self._name(slug), [Figure("hours", *hours), Figure("openings", *openings)], bars
        )

    def _sector(self, slug: str, gaps: list[list[Stretch]]) -> Line:
        minutes = Figure("minutes", *(round(total(found) / MINUTE) for found in gaps))
        bars = [[("red", self._path(found, HEIGHT))] if found else [] for found in gaps]
        return Line(slug, self._name(slug), [minutes], bars)

    def _path(self, stretches: Iterable[Stretch], height: int) -> str:
        length = self.end - self.start
        return outline(
            [((a - self.start) / length, (b - self.start) / length) for a, b in stretches], height
        )
