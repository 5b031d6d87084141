"""Reports, the quarterly packet, and the board at a past instant."""

import re
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import Any

from django.http import Http404, HttpRequest, HttpResponseBase
from django.utils import timezone

from diversion.actions.timekeeping import current
from diversion.api.inputs import Body
from diversion.api.reports import Instant, ReportQuery, report_of
from diversion.board.corrections import corrected_events
from diversion.board.log import noteworthy_events
from diversion.board.past import past_board
from diversion.board.rows import by_sector
from diversion.duties.rights import duties_for
from diversion.duties.rows import duty_file
from diversion.pages.base import Context, region_page
from diversion.policy.clock_times import readings_of
from diversion.policy.plan import Plan
from diversion.reports.catalogue import PART_TITLES, PARTS, TABLES, spreadsheet
from diversion.reports.charts import Timeline, show
from diversion.reports.duty_tables import duties_in
from diversion.reports.period import ONE_DAY
from diversion.reports.report import Report
from diversion.reports.summary import headline_figures
from diversion.reports.table import Table
from regions.access import Actor
from regions.jobs.views import job_page

FILTERS = ("from", "to", "sector", "facility", "status", "download")
QUARTERS_OFFERED = 40
EVENTS_AROUND = 8
MOST_REVIEWS = 200


def _frame(part: str) -> Context:
    return {
        "page": "reports",
        "parts": PART_TITLES,
        "part": part,
        "part_title": PART_TITLES.get(part),
    }


def _read(shape: type[Body], actor: Actor, plan: Plan, given: dict[str, Any]) -> tuple[Any, str]:
    """What was asked for, or else what is wrong with it."""
    query = shape(data=given, context={"plan": plan, "region": actor.region})
    if query.is_valid():
        return query.validated_data, ""
    return None, " ".join(f"{name.title()}: {faults[0]}" for name, faults in query.errors.items())


def _download(request: HttpRequest, report: Report, tables: list[Table]) -> HttpResponseBase:
    if (key := request.GET.get("table")) and key not in TABLES:
        raise Http404("There is no such table.")
    return spreadsheet(report, [TABLES[key]] if key else tables, request.GET.get("download", ""))


def _quarter(day: date) -> tuple[date, date]:
    first = date(day.year, day.month - (day.month - 1) % 3, 1)
    return first, (first + timedelta(days=95)).replace(day=1) - ONE_DAY


def _quarter_name(day: date) -> str:
    return f"{day.year}-Q{(day.month + 2) // 3}"


@region_page("reports/report.html")
@job_page("Report")
def reports(
    request: HttpRequest, actor: Actor, plan: Plan, part: str = "diversion"
) -> Context | HttpResponseBase:
    if part not in PARTS:
        raise Http404("There is no such report.")
    given = {name: request.GET[name] for name in FILTERS if request.GET.get(name)}
    query, fault = _read(ReportQuery, actor, plan, given)
    today = timezone.localdate()
    month = today.replace(day=1) - ONE_DAY
    context: Context = {
        **_frame(part),
        "given": given,
        "departments": [plan.facility[slug] for slug in plan.receiving_facilities],
        "periods": [
            (name, str(first), str(last))
            for name, first, last in (
                ("Today", today, today),
                ("7 days", today - timedelta(days=6), today),
                ("Last month", month.replace(day=1), month),
                ("This quarter", _quarter(today)[0], today),
                ("12 months", today - timedelta(days=364), today),
            )
        ],
    }
    if fault:
        return context | {"fault": fault}
    report = report_of(actor.region, plan, query)
    if "download" in query:
        return _download(request, report, list(PARTS[part]))
    context |= {"report": report, "tables": [show(report, table) for table in PARTS[part]]}
    context["given"] = {name: str(value) for name, value in query.items()}
    if part == "diversion":
        context |= {"figures": headline_figures(report).items(), "timeline": Timeline(report)}
    return context


@region_page("reports/packet.html")
@job_page("Quarterly packet")
def packet(request: HttpRequest, actor: Actor, plan: Plan) -> Context | HttpResponseBase:
    quarters = [_quarter(timezone.localdate())[0]]
    while len(quarters) < QUARTERS_OFFERED:
        quarters.append(_quarter(quarters[-1] - ONE_DAY)[0])
    name = request.GET.get("quarter") or _quarter_name(quarters[0])
    given = {key: request.GET[key] for key in ("sector", "download") if request.GET.get(key)}
    context = {**_frame("packet"), "quarter": name, "given": given}
    context["quarters"] = dict.fromkeys(map(_quarter_name, quarters))
    if not (match := re.fullmatch(r"(2\d\d\d)-Q([1-4])", name)):
        return context | {"fault": f'"{name[:40]}" is not a quarter. Choose one.'}
    first, last = _quarter(date(int(match[1]), int(match[2]) * 3, 1))
    query, fault = _read(ReportQuery, actor, plan, given | {"from": first, "to": last})
    if fault:
        return context | {"fault": fault}
    report = report_of(actor.region, plan, query)
    if "download" in query:
        return _download(request, report, list(TABLES.values()))
    days = _quarter(first - ONE_DAY)
    before = replace(report, period=replace(report.period, first=days[0], last=days[1]))
    figures = zip(headline_figures(report).items(), headline_figures(before).values(), strict=True)
    # A crew's own words reach the meeting through the hospital's inquiry.
    mine = duties_in(report).filter(pk__in=duties_for(actor, plan)).order_by("number")
    reviews = mine.filter(owed_by="sector") | mine.filter(follows__isnull=False)
    standing, now = current(actor.region.pk), report.period.now
    return context | {
        "report": report,
        "place": report.names[report.sector] if report.sector else plan.name,
        "figures": [(label, value, earlier) for (label, value), earlier in figures],
        "timeline": Timeline(report),
        "tables": [show(report, table) for table in TABLES.values() if table.key != "episodes"],
        "reviews": [duty_file(standing, duty, now) for duty in reviews[:MOST_REVIEWS]],
        "more_reviews": max(reviews.count() - MOST_REVIEWS, 0),
    }


def _readings(text: str, plan: Plan) -> list[datetime]:
    try:
        found = readings_of(datetime.fromisoformat(text), plan.zone)
    except (ValueError, OverflowError):
        return []
    return [moment.astimezone(plan.zone) for moment in found]


@region_page("reports/past.html")
def past(request: HttpRequest, actor: Actor, plan: Plan) -> Context:
    context = {**_frame("past"), "typed": request.GET.get("at", "")[:19]}
    if not context["typed"]:
        return context
    query, fault = _read(Instant, actor, plan, {"at": request.GET["at"]})
    if fault:
        return context | {"fault": fault, "readings": _readings(context["typed"], plan)}
    then, board = past_board(actor.region.pk, plan, query["at"], actor)
    events = noteworthy_events(actor.region.pk)
    earlier = events.filter(revision__lte=board.revision).reverse()[:EVENTS_AROUND]
    return context | {
        "board": board,
        "then": then,
        "groups": by_sector(then, board.facilities) if board.facilities else [],
        "conditions": [(then.say_scope(c.scope), c) for c in board.conditions],
        "imported": [(plan.say_scope(row.facility), row) for row in board.imported],
        "earlier": corrected_events(earlier)[::-1],
        "later": corrected_events(events.filter(revision__gt=board.revision)[:EVENTS_AROUND]),
    }
