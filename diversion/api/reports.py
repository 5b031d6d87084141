"""Reports, with the same figures as the pages, and the board at a past instant."""

from datetime import date, datetime, timedelta
from itertools import groupby, islice
from typing import Any

from django.http import HttpResponseBase
from django.urls import URLPattern, path
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from pydantic import BaseModel, Field, create_model
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from diversion.api.base import StandingView, shown
from diversion.api.inputs import Body, Day, HistoryQuery, Moment, known
from diversion.board.past import PastBoard, past_board
from diversion.reports import time_tables
from diversion.reports.catalogue import TABLES, spreadsheet
from diversion.reports.period import Period
from diversion.reports.report import Report
from diversion.reports.table import Table, hours
from regions.api.base import Text
from regions.files.downloads import XLSX
from regions.jobs.api import job_route
from regions.models import Region

TAG = "reports"
USUAL_PERIOD = timedelta(days=29)
PAGE = 1000


class ReportQuery(HistoryQuery):
    """Its context holds the region as well as the plan."""

    sector = Text(max_length=60, default="", allow_blank=True)
    facility = Text(max_length=60, default="", allow_blank=True)
    status = Text(max_length=60, default="", allow_blank=True)
    download = serializers.ChoiceField(["csv", "xlsx"], required=False)

    def get_fields(self) -> dict[str, Any]:
        # `from` cannot be the name of an attribute.
        days = {
            "from": Day(required=False, help_text="By default, the period is 30 days long."),
            "to": Day(required=False, help_text="Included. By default, today."),
        }
        return days | super().get_fields()

    def validate_sector(self, slug: str) -> str:
        sectors = self.context["region"].sectors.values_list("slug", flat=True)
        return slug and known(slug, sectors, "sector")

    def validate_facility(self, slug: str) -> str:
        facilities = self.context["region"].facilities.values_list("slug", flat=True)
        return slug and known(slug, facilities, "facility")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        today = timezone.localdate(timezone=self.plan.zone)
        last = attrs.setdefault("to", max(today, attrs.get("from", today)))
        if attrs.setdefault("from", last - USUAL_PERIOD) > last:
            raise serializers.ValidationError({"to": "The last day is before the first."})
        return attrs


class EpisodeQuery(ReportQuery):
    after = serializers.RegexField(
        r"^[a-z0-9-]+\.[0-9]{1,9}$", required=False, help_text="As `next` gives it."
    )

    def validate_after(self, cursor: str) -> tuple[str, int]:
        facility, _, count = cursor.partition(".")
        return self.validate_facility(facility), int(count)


def report_of(region: Region, plan: Any, query: dict[str, Any]) -> Report:
    period = Period(plan, query["from"], query["to"], timezone.now())
    return Report(region, period, query["sector"], query["facility"], query["status"])


# Not a Shape, whose search for docstrings is slow in the models that are made from this one.
class Figures(BaseModel):
    first: date = Field(serialization_alias="from")
    last: date = Field(serialization_alias="to")
    start: datetime
    end: datetime = Field(description="The end of the last day, or now if that is earlier.")
    period_hours: float
    method: str
    next: str | None = Field(description="The address of more rows. Only `episodes` is paged.")


class TableView(StandingView):
    table: Table
    query: type[ReportQuery] = ReportQuery

    def answer(self, request: Request) -> HttpResponseBase:
        query = self.read(self.query, request.query_params.dict())
        report = report_of(self.actor.region, self.plan, query)
        if "download" in query:
            return spreadsheet(report, [self.table], query["download"])
        rows, following = self.page(report, query)
        period = report.period
        figures = Figures(
            first=period.first,
            last=period.last,
            start=report.local(period.start),
            end=report.local(period.end),
            period_hours=hours(period.length),
            method=self.table.method,
            next=following,
        )
        body = figures.model_dump(mode="json", by_alias=True)
        return Response(body | {"rows": [row.model_dump(mode="json") for row in rows]})

    def page(self, report: Report, query: dict[str, Any]) -> tuple[list[Any], str | None]:
        return list(self.table.rows(report)), None


class EpisodesView(TableView):
    query = EpisodeQuery

    def page(self, report: Report, query: dict[str, Any]) -> tuple[list[Any], str | None]:
        start_at = query.get("after", ("", 0))
        rows = list(islice(time_tables.episode_rows(report, *start_at), PAGE + 1))
        if len(rows) <= PAGE:
            return rows, None
        counts = [(f, len(list(group))) for f, group in groupby(r.facility for r in rows[:PAGE])]
        facility, count = counts[-1]
        address = self.request.query_params.copy()
        address["after"] = f"{facility}.{count + (start_at[1] if facility == start_at[0] else 0)}"
        address["from"], address["to"] = str(query["from"]), str(query["to"])
        return rows[:PAGE], self.request.build_absolute_uri(f"?{address.urlencode()}")


def _route(table: Table) -> URLPattern:
    base = EpisodesView if table is time_tables.episodes else TableView
    rows: Any = list.__class_getitem__(table.row)
    shape = create_model(f"{table.row.__name__}Report", __base__=Figures, rows=(rows, ...))
    describe = extend_schema(
        operation_id=f"report_{table.key.replace('-', '_')}",
        description=f"{table.title}. {table.method}",
        tags=[TAG],
        parameters=[base.query],
        responses={
            (200, "application/json"): shape,
            (200, "text/csv"): OpenApiTypes.STR,
            (200, XLSX): OpenApiTypes.BINARY,
        },
    )

    @job_route(table.title)
    def get(self: TableView, request: Request, region: str) -> HttpResponseBase:
        return self.answer(request)

    view: Any = type(f"{table.row.__name__}View", (base,), {"table": table, "get": describe(get)})
    return path(f"reports/{table.key}/", view.as_view())


routes = [_route(table) for table in TABLES.values()]


class Instant(Body):
    at = Moment(required=False, help_text="By default, now.")

    def validate_at(self, moment: datetime) -> datetime:
        if moment > timezone.now():
            raise serializers.ValidationError("That time has not come yet.")
        return moment


class PastBoardView(StandingView):
    @extend_schema(
        operation_id="get_past_board", tags=[TAG], parameters=[Instant], responses=PastBoard
    )
    def get(self, request: Request, region: str) -> Response:
        """The board as it stood at an instant, under the plan that was then in effect."""
        moment = self.read(Instant, request.query_params.dict()).get("at", timezone.now())
        return shown(past_board(self.actor.region.pk, self.plan, moment, self.actor)[1])
