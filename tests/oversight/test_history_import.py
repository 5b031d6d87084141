import csv
import io
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError

from diversion.actions import importing
from diversion.models import HistoryImport, ImportedEpisode
from tests.support.forms import PageForm, text_of
from tests.support.installation import ROOT
from tests.support.plans import CAP

DATA = ROOT.parent / "shared" / "data"
with_data = pytest.mark.skipif(not DATA.is_dir(), reason="../shared/data is not here")
HEADER = "facility,status,start,end\n"
PAGE = "/regions/test/admin/history/"


def hours(stage):
    rows = stage.api("viewer").get("reports/hours/?from=2020-01-01")["rows"]
    return {(row["facility"], row["status"]): row["hours"] for row in rows}


def spans(result):
    return [(episode["start"], episode["end"]) for episode in result["episodes"]]


@with_data
def test_san_franciscos_log_is_read_whole_and_once_and_leaves_the_board_alone(cast, import_history):
    stage, path = cast.region(plan="san-francisco"), DATA / "history-san-francisco.csv"
    board = stage.api("viewer").get("board/")
    preview = import_history(path, "--dry-run", region="san-francisco")
    assert hours(stage) == {}
    assert import_history(path, region="san-francisco") == preview
    assert (len(preview["episodes"]), preview["skipped"]) == (37, [])
    assert spans(preview)[0] == ("2023-12-31T23:09:45-08:00", "2024-01-01T01:09:45-08:00")
    before = hours(stage)
    assert before["chinese", "ed-diversion"] == pytest.approx((3283 + 5057) / 3600, abs=1e-4)
    again = import_history(path, region="san-francisco")
    assert (again["episodes"], len(again["skipped"]), hours(stage)) == ([], 37, before)
    assert stage.api("viewer").get("board/") == board


@with_data
def test_marylands_log_is_mapped_and_its_overlaps_count_once(cast, import_history):
    stage, path = cast.region(plan="prince-georges"), DATA / "history-maryland.csv"
    assert import_history(path, region="prince-georges")["episodes"] == []
    names = "--facility=Anne Arundel Medical Center=laurel", "--status=Code Black=mini-disaster"
    assert len(import_history(path, *names, region="prince-georges")["episodes"]) == 68
    seconds, added_up = set(), 0
    for row in csv.DictReader(path.read_text().splitlines()):
        if row["alert_type"] == "Reroute":
            ends = (
                datetime.fromisoformat(row[n]).replace(tzinfo=stage.plan.zone)
                for n in ("start", "end")
            )
            stretch = range(*(int(end.timestamp()) for end in ends))
            seconds.update(stretch)
            added_up += len(stretch)
    assert added_up > len(seconds)
    assert hours(stage)["laurel", "reroute"] == pytest.approx(len(seconds) / 3600, abs=1e-4)


def test_every_row_that_is_not_imported_has_its_reason(cast, import_history):
    cast.region()
    rows = {
        "Ash,Divert,2025-11-02 01:30,2025-11-02 03:00": "is ambiguous",
        "Ash,Divert,2025-03-09 02:30,2025-03-09 04:00": "does not exist",
        "Oak,Divert,2025-05-01 01:00,2025-05-01 02:00": 'no facility "Oak"',
        "Ash,Plaid,2025-05-01 01:00,2025-05-01 02:00": 'no status "Plaid"',
        "Ash,Divert,2025-05-01 01:00,": "no end",
        "Ash,Divert,2025-05-01,2025-05-02": "not a date with a time",
        "Ash,Divert,2025-05-01 03:00,2025-05-01 02:00": "ends before it starts",
        "Ash,Divert,2025-05-01 03:00,2027-05-01 02:00": "in the future",
        "Ash,Divert,2015-05-01 03:00,2025-05-01 02:00": "over a year",
        "Ash,Divert,2025-05-01 01:00 PDT,2025-05-01 02:00 PDT": "not on PDT",
        "ASH ,divert,2025-05-01T05:00Z,2025-05-01T06:00Z": "repeats row 2",
    }
    good = "Ash,Divert,2025-05-01 01:00,2025-05-01 02:00"
    result = import_history(HEADER + "\n".join([good, *rows]))
    assert len(result["episodes"]) == 1
    for number, (skipped, words) in enumerate(
        zip(result["skipped"], rows.values(), strict=True), 3
    ):
        assert skipped["row"] == number
        assert words in skipped["reason"]


def test_the_admin_can_say_which_repeated_hour_is_meant(cast, import_history):
    cast.region()
    log = (
        HEADER + "ash,divert,2025-11-02 01:30,2025-11-02 03:00\n"
        "elm,divert,2025-11-02 01:50,2025-11-02 01:10"
    )
    across = "2025-11-02T01:50:00-04:00", "2025-11-02T01:10:00-05:00"
    for choice, offset in (("first", "-04:00"), ("second", "-05:00")):
        found = spans(import_history(log, "--dry-run", "--repeated-hour", choice))
        assert found == [(f"2025-11-02T01:30:00{offset}", "2025-11-02T03:00:00-05:00"), across]


@pytest.mark.parametrize(
    "log",
    [
        HEADER + "ash,divert,5/13/2025 12:05 AM,5/13/25 1:00:00 pm",
        HEADER + 'ash,divert,13-May-25 00:05 EDT,"May 13, 2025 1:00 PM"',
        "Hospital,Type,Date,Time On,Time Off\nAsh,Divert,13 May 2025,0005,1300",
        HEADER + "ash,divert,13.05.2025 00:05,13.05.2025 13:00",
        HEADER + "ash,divert,2025/05/13 12:05:00 AM,2025-05-13 17:00:00+00",
        "Hospital;Type;Start date;Start time;End date;End time\n"
        "Ash;Divert;2025-05-13;0:05;2025-05-13;13:00",
        "Hospital,Type,Start Date,End Date\nAsh,Divert,2025-05-13 00:05,2025-05-13 13:00",
    ],
)
def test_times_are_read_as_old_systems_write_them(cast, import_history, log):
    cast.region()
    assert spans(import_history(log)) == [
        ("2025-05-13T00:05:00-04:00", "2025-05-13T13:00:00-04:00")
    ]


def test_a_workbooks_own_dates_and_times_are_read(cast, import_history):
    cast.region()
    book, file, day = openpyxl.Workbook(), io.BytesIO(), datetime.fromisoformat("2025-05-13")
    book.active.append(["Hospital", "Status", "Start date", "Start time", "End"])
    book.active.append(["Ash", "Divert", day, time(0, 5), day + timedelta(hours=13)])
    book.save(file)
    assert spans(import_history(file.getvalue())) == [
        ("2025-05-13T00:05:00-04:00", "2025-05-13T13:00:00-04:00")
    ]


def test_the_order_of_day_and_month_is_never_guessed(cast, import_history):
    cast.region()
    log = HEADER + "ash,divert,3/4/2025 1:00,3/4/2025 2:00"
    with pytest.raises(CommandError, match="could be two dates"):
        import_history(log)
    assert spans(import_history(log, "--date-order=dmy"))[0][0].startswith("2025-04-03")
    with pytest.raises(CommandError, match='no facility "oak"'):
        import_history(log, "--facility=ash=oak")


def test_an_import_that_is_cut_off_says_so_and_the_next_adds_the_rest(
    cast, import_history, monkeypatch
):
    stage = cast.region()
    log = HEADER + "".join(f"ash,divert,2025-05-0{d} 1:00,2025-05-0{d} 2:00\n" for d in range(1, 6))
    store = importing.store
    with monkeypatch.context() as patch:
        patch.setattr(importing, "BATCH", 2)
        patch.setattr(importing, "store", lambda *given: store(*given[:2], lambda count: 1 / 0))
        with pytest.raises(ZeroDivisionError):
            import_history(log)
    cast.at("09:05")
    assert "It stopped at 2 of 5" in text_of(stage.signed_in("admin").get(PAGE))
    assert len(import_history(log)["episodes"]) == 3
    assert hours(stage) == {("ash", "divert"): 5}


def test_the_page_previews_maps_imports_remembers_and_removes(cast, import_history):
    stage = cast.region()
    admin, log = stage.signed_in("admin"), HEADER + "<b>Oak,Red,2025-05-01 1:00,2025-05-01 3:00"
    address = admin.post(PAGE, {"file": SimpleUploadedFile("old.csv", log.encode())}).url
    form = PageForm(admin, address)
    assert "0 new. 1 skipped." in form.text
    del form.values["previewed"]
    form = form.send(**{"facility-slug": "elm", "status-slug": "divert"})
    assert "1 new, from May 1, 2025" in form.text
    assert not ImportedEpisode.objects.exists()
    assert form.send(action="import", **{"facility-slug": "ash"}) is None
    assert hours(stage) == {("elm", "divert"): 2}
    assert import_history(log.replace("05-01", "05-02"))["episodes"][0]["facility"] == "elm"
    admin.post(PAGE, {"remove": "1"})
    assert ImportedEpisode.objects.get().source == HistoryImport.objects.get(number=2)
    assert [
        entry.message for entry in stage.region.audit.filter(area="history").order_by("pk")
    ] == [
        *["Imported 1 episodes from old.csv."] * 2,
        "Removed the 1 episodes imported from old.csv.",
    ]


def test_what_if_replays_imported_episodes_and_renews_them_in_time(cast, import_history):
    stage = cast.region(
        "kind: time-limit, statuses: [divert], length: 2h",
        f"{CAP}, limit: 2, when_exceeded: refuse",
    )
    import_history(
        HEADER
        + "ash,divert,2025-05-01 1:00,2025-05-01 6:00\nbirch,divert,2025-05-01 2:00,2025-05-01 7:00"
    )
    admin = stage.signed_in("admin")
    assert PageForm(admin, "/regions/test/admin/plan/rules/edit/cap/").send(limit="1") is None
    form = PageForm(admin, "/regions/test/admin/what-if/").send(
        start="2025-05-01", end="2025-05-01"
    )
    assert "Diversion hours105-5" in form.text
    assert "Requests accepted21-1" in form.text


def test_a_two_digit_year_is_asked_about_and_a_day_may_end_at_24(cast, import_history):
    cast.region()
    log = HEADER + "ash,divert,25-04-20 10:00,25-04-20 24:00"
    with pytest.raises(CommandError, match="begin or end with its year"):
        import_history(log)
    found = spans(import_history(log, "--date-order=ymd"))
    assert found == [("2025-04-20T10:00:00-04:00", "2025-04-21T00:00:00-04:00")]


def test_a_blank_time_in_a_workbook_is_not_midnight(cast, import_history):
    cast.region()
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Hospital", "Type", "Start date", "Start time", "End date", "End time"])
    book.active.append(["Ash", "Divert", date(2025, 5, 5), time(22), date(2025, 5, 7)])
    book.save(file)
    [skipped] = import_history(file.getvalue())["skipped"]
    assert "not a date with a time" in skipped["reason"]
