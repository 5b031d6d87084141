"""A report's tables and charts, as a page draws them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from itertools import groupby, islice, pairwise
from math import ceil
from typing import Any

from diversion.planning.titles import rule_title
from diversion.reports.catalogue import in_words
from diversion.reports.cover import Cover, covered_between
from diversion.reports.period import DAY, millis
from diversion.reports.report import Report
from diversion.reports.rule_tables import condition_covers
from diversion.reports.table import Table

WIDTH, HEIGHT = 1000, 10
LONGEST_EXACT = 32 * DAY
MOST_COLUMNS = 125
TICKS = 4
SHADES = 5
HEIGHTS = {"nobody": 3, "some": 6, "most": 10, "all": 10}
"""Graver statuses are taller, as on the board's strips."""
Layer = tuple[str, Cover, int]
"""A colour, its time and its height."""
ROWS_SHOWN = {"episodes": 0, "reasons": 25, "transports": 200}


@dataclass
class Shown:
    table: Table
    rows: list[Any]
    more: bool
    report: Report

    def grid(self) -> dict[str, Any]:
        table, report = self.table, self.report
        columns = list(table.headings)
        words = [[_on_page(report, c, getattr(row, c)) for c in columns] for row in self.rows]
        figures = [any(isinstance(r[n], int | float) for r in words) for n in range(len(columns))]
        values = [getattr(row, table.charted, None) or 0 for row in self.rows]
        top, lines = max(values, default=0), []
        for row, cells, value in zip(self.rows, words, values, strict=True):
            status = report.status_entry(row.status) if "status" in columns else None
            texts = [
                (_text(cell), figure, status if column == "status" else None)
                for column, cell, figure in zip(columns, cells, figures, strict=True)
            ]
            lines.append((texts, f"{100 * value / (top or 1):.1f}", status))
        return {
            "headings": list(zip(table.headings.values(), figures, strict=True)),
            "lines": lines,
            "charted": table.headings[table.charted] if top else "",
        }

    def heat(self) -> dict[str, Any]:
        top = max(row.share for row in self.rows)
        shaded = [(row, row.share and ceil(SHADES * (row.share / top))) for row in self.rows]
        days = groupby(shaded, lambda pair: pair[0].weekday)
        return {"top": top, "days": [(day, list(cells)) for day, cells in days]}

    def bands(self) -> list[tuple[str, list[Any]]]:
        """Each hospital's bands, with where each begins in its bar and its shade."""
        lines = []
        for facility, group in groupby(self.rows, lambda row: row.facility):
            rows = list(group)
            parts = [
                (
                    row,
                    f"{sum(r.share for r in rows[:n]):.2f}",
                    1 + (SHADES - 1) * n // (len(rows) - 1),
                )
                for n, row in enumerate(rows)
            ]
            lines.append((in_words(self.report, "facility", facility), parts))
        return lines


def _on_page(report: Report, column: str, value: Any) -> Any:
    """Put a cell in words. Unlike a spreadsheet, a page also gives a rule by its title."""
    if column == "rule" and value in report.plan.rule:
        return rule_title(report.plan, report.plan.rule[value])
    return in_words(report, column, value)


def _text(value: Any) -> str:
    if isinstance(value, datetime):
        return f"{value:%b} {value.day}, {value:%Y %H:%M}"
    if isinstance(value, float):
        return "<0.1" if 0 < value < 0.05 else f"{value:,.1f}"
    return "" if value is None else f"{value:,}" if isinstance(value, int) else value


def show(report: Report, table: Table) -> Shown:
    limit = ROWS_SHOWN.get(table.key)
    rows = list(islice(table.rows(report), None if limit is None else limit and limit + 1))
    return Shown(table, rows[:limit], limit is not None and len(rows) > limit, report)


def outline(stretches: Sequence[tuple[float, float]], height: int) -> str:
    """An SVG path, from fractions of the width. Bars that would touch are joined."""
    bars: list[list[int]] = []
    for start, end in stretches:
        left, right = min(int(WIDTH * start), WIDTH - 2), int(WIDTH * end)
        if bars and left <= bars[-1][1]:
            bars[-1][1] = max(bars[-1][1], right)
        else:
            bars.append([left, max(right, left + 2)])
    return "".join(f"M{left} {HEIGHT}v-{height}H{right}v{height}z" for left, right in bars)


class Timeline:
    """Up to a month it draws each stretch. Beyond that, the share of each day or run of days."""

    def __init__(self, report: Report) -> None:
        self.report, period = report, report.period
        self.start, self.length = period.bounds[0], period.length
        self._known_shares: dict[Cover, list[float]] = {}
        self.exact = self.length <= LONGEST_EXACT
        days = list(period.days())
        self.days_per_column = -(-len(days) // MOST_COLUMNS) or 1
        firsts = days[:: self.days_per_column]
        self.edges = [*(millis(period.plan.day_start(day)) for day in firsts), period.bounds[1]]
        step = timedelta(milliseconds=self.length) / TICKS
        self.ticks = [report.local(period.start + step * n) for n in range(TICKS + 1)]
        if not self.exact:
            self.ticks[-1] = report.local(period.end - timedelta.resolution)

    def _path(self, cover: Cover, height: int) -> str:
        def across(time: int) -> float:
            return (time - self.start) / self.length

        if self.exact:
            return outline([(across(start), across(end)) for start, end in cover], height)
        parts, top = [], self.tallest
        for (start, end), share in zip(pairwise(self.edges), self._shares(cover), strict=True):
            if share:
                tall = max(HEIGHT * share / top, 0.8)
                left, right = WIDTH * across(start), WIDTH * across(end)
                parts.append(f"M{left:.1f} {HEIGHT}v-{tall:.1f}H{right:.1f}V{HEIGHT}z")
        return "".join(parts)

    def _shares(self, cover: Cover) -> list[float]:
        if cover not in self._known_shares:
            amounts = zip(covered_between([cover], self.edges), pairwise(self.edges), strict=True)
            self._known_shares[cover] = [100 * time / (b - a or 1) for time, (a, b) in amounts]
        return self._known_shares[cover]

    @cached_property
    def tallest(self) -> float:
        """The share, in percent, that a column of full height stands for."""
        covers = [cover for _, layers in self._layers for _, cover, _ in layers]
        return max((share for cover in covers for share in self._shares(cover)), default=0)

    @cached_property
    def _layers(self) -> list[tuple[str, list[Layer]]]:
        report, lines = self.report, list[tuple[str, list[Layer]]]()
        for (scope, slug), (_, cover) in condition_covers(report).items():
            entry = report.condition_entry(slug)
            lines.append((f"{report.names[scope]}: {entry.name}", [(entry.colour, cover, HEIGHT)]))
        for sector, gaps in report.uncovered.items():
            if gaps:
                lines.append((f"{report.names[sector]}: none open", [("black", gaps, HEIGHT)]))
        facilities = [*report.hospitals, *report.other_facilities]
        drawn: dict[str, list[Layer]] = {slug: [] for slug in facilities}
        for (facility, slug), tally in report.tallies.items():
            status = report.status_entry(slug)
            drawn[facility].append((status.colour, tally.honoured, HEIGHTS[status.turns_away]))
        for facility, cover in report.lapsed.items():
            drawn[facility].append(("unknown", cover, HEIGHT))
        return lines + [(report.names[facility], layers) for facility, layers in drawn.items()]

    def lines(self) -> Iterator[tuple[str, list[tuple[str, str]]]]:
        """Each line's name, and its colours and paths with the smallest on top."""
        for name, layers in self._layers:
            layers.sort(key=lambda layer: -layer[2] if self.exact else -layer[1].total)
            yield name, [(colour, self._path(cover, height)) for colour, cover, height in layers]

    def statuses(self) -> list[Any]:
        slugs = dict.fromkeys(status for _, status in self.report.tallies)
        return [self.report.status_entry(slug) for slug in slugs]
