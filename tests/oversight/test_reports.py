import csv
import io
from datetime import timedelta
from types import SimpleNamespace

import openpyxl
import pytest

from diversion.api import reports as routes
from diversion.policy.requests import Approve, ClearStatus, Deny, ForceOpen, UndoClear
from diversion.reports.catalogue import TABLES
from diversion.reports.charts import Shown
from regions.files import workbooks
from regions.roles import Role
from tests.support.forms import text_of
from tests.support.plans import CAP, ROTATION, SMALL

NURSE, OFFICER = Role.HOSPITAL, Role.DUTY_OFFICER
HEADER = "facility,status,start,end,reason\n"


def rows(stage, table, *columns, query="from=2026-01-05&to=2026-01-05"):
    found = stage.api("viewer").get(f"reports/{table}/?{query}")["rows"]
    return [tuple(row[column] for column in columns) for row in found]


def test_a_rotation_is_declared_against_honoured_and_counts_up_to_now(cast):
    stage = cast.region(f"{ROTATION}, limit: 1", "kind: override, force_open: 3h")
    stage.set("ash")
    cast.at("09:30")
    stage.set("birch")
    stage.set("elm")
    cast.at("11:00")
    stage.submit(ForceOpen(OFFICER, "elm", timedelta(hours=3), "Needed"))
    cast.at("12:00")
    assert rows(stage, "hours", "facility", "status", "hours", "declared_hours", "share") == [
        ("ash", "divert", 1.5, 3, 12.5),
        ("birch", "divert", 1.5, 2.5, 12.5),
        ("elm", "divert", 1.5, 2.5, 12.5),
    ]
    assert rows(stage, "statuses", "hours", "declared_hours", "share") == [(4.5, 8, 7.5)]
    assert rows(stage, "conditions", "scope", "condition", "hours") == [("north", "rotation", 2.5)]
    assert rows(stage, "openings", "facility", "times", "turns", "by_order", "hours") == [
        ("ash", 2, 2, 0, 1.5),
        ("birch", 1, 1, 0, 1),
        ("elm", 1, 0, 1, 1),
    ]
    assert rows(stage, "hospitals", "facility", query="sector=trauma") == [("ash",), ("birch",)]
    assert rows(stage, "hours", "facility", query="facility=elm") == [("elm",)]
    assert rows(stage, "hours", "facility", query="status=closed") == []
    assert rows(stage, "hours", "facility", query="from=2026-01-06") == []


@pytest.mark.parametrize(("day", "length"), [("03-08", 23), ("11-01", 25), ("07-01", 24)])
def test_an_episode_is_cut_at_both_ends_of_a_day_of_any_length(cast, day, length):
    stage = cast.region()
    stage.set("ash")
    cast.at("2026-12-01T09:00")
    query = f"from=2026-{day}&to=2026-{day}"
    assert rows(stage, "hours", "hours", "share", query=query) == [(length, 100)]
    assert rows(stage, "lengths", "longest_minutes", query=query) == [(length * 60,)]
    by_hour = [row for row in rows(stage, "week", "hour", "hours", query=query) if row[1]]
    odd = {23: {2: 0}, 25: {1: 2}, 24: {}}[length]
    assert by_hour == [(hour, odd.get(hour, 1)) for hour in range(24) if odd.get(hour) != 0]


def test_episodes_that_overlap_count_once_and_those_that_touch_twice(cast, import_history):
    stage = cast.region(start="2026-01-06T09:00")
    spans = [
        ("01:00", "03:00", "ED full"),
        ("02:00", "04:00", "Other"),
        ("04:00", "05:00", "ed  FULL"),
    ]
    lines = [f"ash,divert,2026-01-05 {a},2026-01-05 {b},{why}\n" for a, b, why in spans]
    import_history(HEADER + "".join(lines) + "ash,closed,2026-01-05 04:30,2026-01-05 06:00,\n")
    assert rows(stage, "hours", "status", "hours") == [("divert", 4), ("closed", 1.5)]
    assert rows(stage, "hospitals", "hours")[0] == (5,)
    assert rows(stage, "lengths", "episodes", "median_minutes", "longest_minutes")[0] == (
        2,
        120,
        180,
    )
    assert rows(stage, "reasons", "reason", "episodes", "declared_hours") == [
        ("ED full", 2, 4),
        ("None given", 1, 1.5),
    ]


def test_a_sector_is_judged_by_the_members_and_statuses_that_it_then_had(cast):
    pair = [{"slug": "north", "name": "North", "members": ["ash", "birch"]}]
    stage = cast.region(sectors=pair)
    stage.set("ash")
    stage.set("birch", "closed")
    stage.set("elm", "no-ct")
    stage = cast.region(start="11:00", statuses=SMALL["statuses"][:-1])
    stage = cast.region(
        start="12:00",
        facilities=SMALL["facilities"][:4],
        sectors=[],
        statuses=SMALL["statuses"][:-1],
    )
    cast.at("14:00")
    assert rows(stage, "sectors", "sector", "uncovered_times", "uncovered_hours") == [
        ("region", 0, 0),
        ("north", 1, 2),
        ("trauma", 0, 0),
    ]
    assert rows(stage, "hours", "facility", "status", "hours")[-1] == ("elm", "no-ct", 2)
    assert "ElmNo CT2.0" in text_of(stage.signed_in("viewer").get("/regions/test/reports/"))


def test_requests_refusals_approvals_and_late_updates_are_counted(cast):
    stage = cast.region(
        f"{CAP}, limit: 1, when_exceeded: await-approval",
        "kind: eligibility, statuses: [no-trauma], capability: trauma",
        "kind: update-due, statuses: [divert], every: 1h",
        "kind: update-due, statuses: [no-ct], every: 1h, when_missed: end",
    )
    for request in ("ash divert", "birch divert", "cedar divert", "dogwood divert"):
        stage.set(*request.split())
    stage.set("cedar", "no-trauma")
    stage.set("elm", "no-ct")
    cast.at("09:10")
    stage.submit(Approve(OFFICER, "birch", "divert"))
    stage.submit(Deny(OFFICER, "cedar", "divert"))
    cast.at("10:20")
    stage.set("ash")
    stage.submit(ClearStatus(NURSE, "ash", "divert"))
    cast.at("10:50")
    assert rows(stage, "requests", "facility", "accepted", "refused", "pending")[:3] == [
        ("ash", 2, 0, 0),
        ("birch", 0, 0, 1),
        ("cedar", 0, 1, 1),
    ]
    assert rows(stage, "refusals", "facility", "rule", "times") == [("cedar", "eligibility", 1)]
    assert rows(stage, "approvals", "approved", "denied", "lapsed", "median_minutes") == [
        (1, 0, 0, 10),
        (0, 1, 0, 10),
        (0, 0, 1, None),
    ]
    assert rows(stage, "late-updates", "facility", "late", "longest_minutes", "ended") == [
        ("ash", 1, 20, 0),
        ("birch", 1, 40, 0),
        ("elm", 0, None, 1),
    ]


def test_an_update_stays_late_through_an_end_that_is_undone(cast):
    stage = cast.region("kind: update-due, statuses: [divert], every: 1h")
    stage.set("ash")
    cast.at("10:10")
    stage.submit(ClearStatus(NURSE, "ash", "divert"))
    stage.submit(UndoClear(NURSE, "ash", "divert"))
    cast.at("10:30")
    stage.submit(ClearStatus(NURSE, "ash", "divert"))
    cast.at("10:40")
    stage.set("ash")
    assert rows(stage, "late-updates", "facility", "late", "longest_minutes") == [("ash", 1, 30)]


def test_offload_figures_follow_their_stated_method_and_leave_out_unsound_runs(cast):
    stage = cast.region(offload={"standard": "20m", "bands": ["1h", "20m"]})
    start, api = cast.at("09:00"), stage.api("crew")
    cast.at("13:00")
    waits = [("ash", wait) for wait in (5, 10, 15, 20, 21, 30, 40, 50, 60, 200)]
    for unit, (facility, wait) in enumerate([*waits, ("elm", 1), ("elm", -5)]):
        for step, minutes in (("arrived", 0), ("transferred", wait)):
            time = (start + timedelta(minutes=minutes)).isoformat()
            run = {"reference": "1", "unit": str(unit), "facility": facility}
            api.call("POST", "offloads/", run | {"stage": step, "time": time})
    columns = "facility", "count", "median_minutes", "p90_minutes", "within_standard", "left_out"
    assert rows(stage, "offloads", *columns) == [
        ("ash", 10, 25.5, 60, 40, 0),
        ("elm", 1, 1, 1, 100, 1),
        (None, 11, 21, 60, 45.45, 1),
    ]
    assert rows(stage, "offload-bands", "band", "count")[:3] == [
        ("Up to 20 min", 4),
        ("20 to 60 min", 5),
        ("Over 60 min", 1),
    ]


def test_every_table_has_the_same_rows_in_the_api_csv_and_xlsx_and_formulas_stay_text(cast):
    stage = cast.region(f"{ROTATION}, limit: 1").with_one_of_each()
    api, browser = stage.api("dispatcher"), stage.signed_in("viewer")
    api.set("ash", reason="=1+1", authorized_by="@cmd")
    api.set("birch", reason="-2")
    cast.at("11:15")
    packet = browser.get("/regions/test/reports/packet/?download=xlsx")
    book = openpyxl.load_workbook(io.BytesIO(packet.getvalue()))
    assert book.sheetnames == [*TABLES, "methods"]
    for key in TABLES:
        query = f"reports/{key}/?from=2026-01-01&to=2026-03-31"
        text = api.call("GET", f"{query}&download=csv").getvalue().decode("utf-8-sig")
        in_csv = list(csv.reader(io.StringIO(text), quoting=csv.QUOTE_NONNUMERIC))[1:]
        in_api = [list(row.values()) for row in api.get(query)["rows"]]
        figures = [
            [[cell for cell in row if isinstance(cell, int | float)] for row in found]
            for found in (in_api, in_csv, list(book[key].values)[1:])
        ]
        assert figures[0] == figures[1] == figures[2], key
        if key == "episodes":
            assert in_csv[0][6:8] == ["'=1+1", "'@cmd"]
    assert [(cell.value, cell.data_type) for cell in book["episodes"]["G"][1:]] == [
        ("=1+1", "s"),
        ("-2", "s"),
    ]


def test_episodes_come_in_pages_and_spill_onto_more_sheets(cast, import_history, monkeypatch):
    monkeypatch.setattr(routes, "PAGE", 2)
    monkeypatch.setattr(workbooks, "MOST_ROWS", 4)
    api = cast.region().api("viewer")
    wanted = [(place, day) for place, days in (("ash", "123"), ("elm", "1234")) for day in days]
    import_history(
        HEADER + "".join(f"{f},divert,2026-01-0{d} 1:00,2026-01-0{d} 2:00,\n" for f, d in wanted)
    )
    address, seen = "reports/episodes/", []
    while address:
        page = api.get(address)
        seen += [(row["facility"], row["start"][9]) for row in page["rows"]]
        address = page["next"] and page["next"].partition("/test/")[2]
    assert seen == wanted
    book = openpyxl.load_workbook(
        io.BytesIO(api.call("GET", "reports/episodes/?download=xlsx").getvalue())
    )
    assert [(sheet.title, sheet.max_row) for sheet in book][:2] == [
        ("episodes", 5),
        ("episodes 2", 4),
    ]


@pytest.mark.parametrize(
    "query",
    [
        "from=2026-02-30",
        "from=2026-02-02&to=2026-02-01",
        "to=0001-01-01",
        "sector=south",
        "facility=%00",
    ],
)
def test_a_bad_filter_is_named(cast, query):
    stage = cast.region()
    assert stage.api("viewer").call("GET", f"reports/hours/?{query}").status_code == 400
    page = stage.signed_in("viewer").get(f"/regions/test/reports/?{query}")
    assert b'class="outcome refused"' in page.content


def test_the_packet_compares_a_sectors_quarter_with_the_one_before(cast, import_history):
    stage = cast.region(start="2026-07-05T09:00")
    import_history(
        HEADER + "ash,divert,2026-03-31 22:00,2026-04-01 03:00,\n"
        "elm,divert,2026-04-02 1:00,2026-04-02 9:00,"
    )
    browser = stage.signed_in("viewer")
    text = text_of(browser.get("/regions/test/reports/packet/?sector=trauma&quarter=2026-Q2"))
    assert "Apr 1, 2026 to Jun 30, 2026" in text
    assert "Hospital-hours not open3Previous quarter: 2" in text
    assert "Elm" not in text
    for quarter, words in (("2026-Q5", "is not a quarter"), ("2027-Q1", "has not begun")):
        assert words in text_of(browser.get(f"/regions/test/reports/packet/?quarter={quarter}"))


@pytest.mark.parametrize("top", [0.3, 0.7, 1.2, 100.0])
def test_the_busiest_hour_has_the_darkest_shade_and_an_empty_one_has_none(top):
    hours = [SimpleNamespace(weekday="Mon", share=share) for share in (0, top / 100, top)]
    [(_, cells)] = Shown(TABLES["week"], hours, False, None).heat()["days"]
    assert [shade for _, shade in cells] == [0, 1, 5]
