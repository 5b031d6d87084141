"""Every table, by the page that shows it, and as a spreadsheet."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from diversion.board.shapes import Shape
from diversion.reports import duty_tables, offload_tables, rule_tables, time_tables
from diversion.reports.report import Report
from diversion.reports.table import Table
from regions.files.downloads import Cell, Sheet, Stream, csv_download, xlsx_download

PARTS = {
    "diversion": (
        time_tables.statuses,
        time_tables.hospitals,
        time_tables.week,
        time_tables.status_hours,
        time_tables.lengths,
        time_tables.reasons,
        time_tables.episodes,
    ),
    "rules": (
        rule_tables.sectors,
        rule_tables.conditions,
        rule_tables.openings,
        rule_tables.requests,
        rule_tables.refusals,
        rule_tables.approvals,
        rule_tables.late_updates,
    ),
    "offloads": (offload_tables.offloads, offload_tables.offload_bands, offload_tables.transports),
    "paperwork": (duty_tables.paperwork,),
}
PART_TITLES = {
    "diversion": "Diversion",
    "rules": "Rules",
    "offloads": "Offloads",
    "paperwork": "Forms",
}
TABLES = {table.key: table for tables in PARTS.values() for table in tables}
# Programs find a spreadsheet's columns by heading, so these stay as they were released.
RELEASED_HEADINGS = {
    "Authorized by": "Authorised by",
    "Expired": "Lapsed",
    "Hospital status": "It was on",
    "Hours in effect": "Hours honoured",
    "In effect, min": "Honoured, min",
    "Offloads": "Handovers",
}


def in_words(report: Report, column: str, value: Any) -> Any:
    """People read names where programs read slugs."""
    if column in ("facility", "sector", "scope"):
        return report.names.get(value, value) if value else "All hospitals"
    if column == "status":
        return report.status_entry(value).name
    if column == "condition":
        return report.condition_entry(value).name
    return value


def _sheet(report: Report, table: Table) -> Sheet:
    def cells(row: Shape) -> Iterator[Cell]:
        for column, value in vars(row).items():
            is_time = isinstance(value, datetime)
            yield value.isoformat(" ", "seconds") if is_time else in_words(report, column, value)

    def rows() -> Iterator[list[Cell]]:
        yield from (list(cells(row)) for row in table.rows(report))

    headings = [RELEASED_HEADINGS.get(heading, heading) for heading in table.headings.values()]
    return headings, rows()


def spreadsheet(report: Report, tables: list[Table], kind: str) -> Stream:
    """CSV holds the first table, and xlsx all of them."""
    period = report.period
    subject = [report.region.slug, report.sector, report.facility, report.status]
    subject += [tables[0].key] if len(tables) == 1 else []
    name = "-".join(filter(None, [*subject, f"{period.first}-to-{period.last}.{kind}"]))
    if kind == "csv":
        return csv_download(name, *_sheet(report, tables[0]))
    methods = [[table.key, table.title, table.method] for table in tables]
    sheets = {table.key: _sheet(report, table) for table in tables}
    return xlsx_download(name, sheets | {"methods": (["Sheet", "Table", "Method"], methods)})
