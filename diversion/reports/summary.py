"""The few figures that head a report."""

from diversion.reports import rule_tables
from diversion.reports.cover import union
from diversion.reports.period import HOUR
from diversion.reports.report import Report
from diversion.reports.table import percent


def headline_figures(report: Report) -> dict[str, float]:
    diverted = sum(cover.total for cover in report.diverted.values())
    under = f"on {report.status_entry(report.status).name}" if report.status else "not open"
    return {
        f"Hospital-hours {under}": diverted / HOUR,
        "Share of time, %": percent(diverted, report.period.length * len(report.hospitals)),
        "Episodes": sum(tally.episodes for tally in report.tallies.values()),
        "Forced openings": sum(vars(row)["times"] for row in rule_tables.openings.rows(report)),
        "Hours with no open ED in a sector": union(list(report.uncovered.values())).total / HOUR,
    }
