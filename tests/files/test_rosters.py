import io
import zipfile
from collections import Counter

import openpyxl
import pytest

from diversion.planning.rosters import matches_in, with_matches
from regions.files.text import FileError
from regions.roster.reading import read_roster
from regions.roster.values import tidy
from tests.support.installation import ROOT
from tests.support.plans import named_plan, small_plan

DATA = ROOT.parent / "shared" / "data"
national = pytest.mark.skipif(not DATA.is_dir(), reason="The national rosters are not beside this.")
TABLE = [
    ["Facility Name", "Lat", "Lng", "Status"],
    ["Santé General, North", 41.9, -71.5, "Open"],
    ["Old Mill", 41.8, -71.45, "Closed"],
    ["Hillside", None, None, None],
]
CLEAN = """Facility Name,Lat,Lng,Status
"Santé General, North",41.9,-71.5,Open
Old Mill,41.8,-71.45,Closed
Hillside,,,
"""
EUROPEAN = """FACILITY NAME;LAT;LNG;STATUS\r
Santé General, North;41,9;-71,5;OPEN\r
Old Mill;41,8;-71,45;CLOSED\r
Hillside;;;"""


def workbook(*sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def places(roster):
    return [(h.name, h.latitude, h.longitude) for h in roster.hospitals]


def imported(plan, data, **filters):
    return with_matches(plan, matches_in(plan, read_roster(data, **filters)))


@pytest.mark.parametrize(
    "data",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "cp1252")),
        EUROPEAN.encode("cp1252"),
        EUROPEAN.replace(";", "\t").encode("utf-16-le"),
        ("Hospital\nas of May, 2026\n\n" + CLEAN.replace("\n", "\n,,,\n\n")).encode(),
        CLEAN.replace("41.9,-71.5", "41°54' N,71.5 W").encode(),
        CLEAN.replace("41.9,", "4.19E+01,").replace("é", "e\u0301").encode(),
        CLEAN.replace("Hillside,,", " Hillside ,-999,NOT AVAILABLE").encode(),
        workbook([["Notes"]], [["Our hospitals"], [], *TABLE]),
    ],
    ids=lambda data: "",
)
def test_a_roster_reads_the_same_however_it_was_saved(data):
    roster = read_roster(data)
    assert places(roster) == [("Santé General, North", 41.9, -71.5), ("Hillside", None, None)]
    assert [row.reason for row in roster.skipped] == ["Old Mill is closed."]


def bomb():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sheet.xml", bytes(201 * 2**20))
    return file.getvalue()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"Name,Lat,Lng\nA,41,-71\nB,north,-71", 'Row 3: "north" is not a latitude'),
        (b"Name,Lat,Lng\nA,-171,41", "Row 2.*swapped"),
        (b"Name,Lat,Lng\nA,41,", "Row 2: it has only one"),
        (b"Name,Lat,Lng\nA,41,5,-71,5", "Row 2: it has 5 cells"),
        (b"Name;Lat;Lng\nA;4.181.190;-71", "Row 2.*not a latitude"),
        (b"Name,Lat,Lng\nA,inf,nan", "Row 2.*not a latitude"),
        (b"Name,Lat\nA,41", "only one of latitude and longitude"),
        (b"Name,Name\nA,B", "two columns"),
        (b"Site,Phone\nA,1", "Missing: name"),
        (b"Name\n" + b"A" * 200, "Row 2.*over 120"),
        (workbook(TABLE, TABLE), "Keep only the one"),
        (b"\xd0\xcf\x11\xe0\x00", "Save it as xlsx"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_ambiguous_is_refused_with_its_row_and_cause(data, cause):
    with pytest.raises(FileError, match=cause):
        read_roster(data)


def test_a_workbook_that_unpacks_to_too_much_is_not_unpacked():
    with pytest.raises(FileError, match="larger than 200 MB"):
        read_roster(bomb())


def test_closed_hospitals_and_footnotes_are_known_however_they_are_marked():
    rows = ["A,Open (OB closed),No", "B,,Yes", "C,,2019", "D (CLOSED),,", "Source: EMS office,,"]
    roster = read_roster("\n".join(["Name,Status,Closed", *rows, "Total Care,,"]).encode())
    assert [hospital.name for hospital in roster.hospitals] == ["A", "Total Care"]


def test_unknown_columns_can_be_matched_by_hand():
    chosen = {"name": "Site", "latitude": "North", "longitude": "East"}
    roster = read_roster(b"Title\nSite;North;East\nFir;41,5;-71,5", chosen=chosen)
    assert places(roster) == [("Fir", 41.5, -71.5)]


def test_rows_outside_the_filter_are_in_neither_list_and_are_not_judged():
    data = b"Name,State,County,Lat,Lng,Status\nA,MD,St. Mary's,,,\nB,MD,Kent,x,y,\nC,VA,,,,Closed"
    roster = read_roster(data, "md", "Saint Marys County")
    assert (places(roster), roster.skipped) == ([("A", None, None)], [])
    with pytest.raises(FileError, match='No row has the state "ZZ"'):
        read_roster(data, "ZZ")


def test_namesakes_stay_apart_across_imports_and_repeats_are_skipped():
    data = b"Name,City,County\nMercy,Alton,A\nMercy,Bexley,B\nMercy,Alton,A"
    assert [row.reason for row in read_roster(data).skipped] == ["Mercy repeats row 2."]
    plan = imported(imported(imported(small_plan(), data, county="A"), data, county="B"), data)
    assert [f.name for f in plan.facilities[6:]] == ["Mercy (Alton)", "Mercy (Bexley)"]


def test_a_known_hospital_gets_what_it_lacked_and_keeps_the_rest():
    plan = imported(small_plan(), b"Name,Lat,Lng,Phone\nASH,41,-71,555-0199\nNorth,,,")
    ash = plan.facility["ash"]
    assert (ash.name, ash.latitude, ash.phone) == ("Ash", 41, "555-0101")
    assert [f.name for f in plan.facilities[6:]] == ["North"]


@pytest.mark.parametrize(
    "name",
    ["St. Mary's Hospital of the Valley", "VA Medical Center - The Hill", "McKay-Dee O'Neil"],
)
def test_names_in_capitals_are_written_as_names(name):
    assert tidy(name.upper()) == tidy(name) == name


@national
@pytest.mark.parametrize(("file", "rows", "closed"), [("hifld", 7581, 435), ("cms", 5421, 0)])
def test_every_row_of_a_national_roster_is_accounted_for(file, rows, closed):
    roster = read_roster((DATA / f"roster-{file}.csv").read_bytes())
    assert len(roster.hospitals) + len(roster.skipped) == rows
    assert sum("closed" in row.reason for row in roster.skipped) == closed
    with pytest.raises(FileError, match="Narrow it"):
        with_matches(small_plan(), matches_in(small_plan(), roster))


@national
@pytest.mark.parametrize("file", ["hifld", "cms"])
def test_importing_a_large_state_twice_adds_nothing(file):
    data = (DATA / f"roster-{file}.csv").read_bytes()
    roster = read_roster(data, "TX")
    plan = with_matches(small_plan(), matches_in(small_plan(), roster))
    assert len(plan.facilities) == 6 + len(roster.hospitals)
    assert {match.action for match in matches_in(plan, roster)} == {"keep"}


@national
def test_a_national_roster_finds_the_hospitals_that_a_plan_already_has():
    plan = named_plan("rhode-island")
    matches = matches_in(plan, read_roster((DATA / "roster-hifld.csv").read_bytes(), "RI"))
    assert Counter(match.action for match in matches) == {"keep": 15, "add": 5}
    matches = matches_in(plan, read_roster((DATA / "roster-cms.csv").read_bytes(), "RI"))
    assert (len(matches), [m.entry["name"] for m in matches if m.action == "add"]) == (13, [])
