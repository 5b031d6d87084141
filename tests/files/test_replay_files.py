import json

import pytest
from django.core.management import CommandError, call_command

from diversion.policy.replay.reading import read_requests
from regions.files.text import FileError
from tests.support.plans import named_plan

HEADER = "time,facility,action,status,role\n"
CLEAN = (
    f"{HEADER}2026-01-05T09:00:00-05:00,kent,set,diverting,hospital\n"
    "2026-01-05T10:00:00-05:00,kent,clear,diverting,duty-officer\n"
)


def read(text, plan="rhode-island"):
    return read_requests(named_plan(plan), text if isinstance(text, bytes) else text.encode())


@pytest.fixture
def run(tmp_path, capsys):
    def run(text, *options, plan="rhode-island"):
        (tmp_path / "log.csv").write_text(text)
        call_command("replay", plan, tmp_path / "log.csv", *options)
        printed = capsys.readouterr().out
        return json.loads(printed) if "--json" in options else printed

    return run


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace(",", ";").replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.upper(),
        CLEAN.replace(",", " , "),
        f"Diversion log, January\n\n{CLEAN}\n,,,,\n",
        CLEAN.replace("kent", '"Kent County Memorial Hospital"').replace(
            "duty-officer", "Duty Officer"
        ),
        CLEAN.replace("-05:00", "").replace("T", " "),
        CLEAN.replace("09:00:00-05:00", "14:00:00Z").replace(",hospital", ""),
        "\n".join(",".join([*line.split(",")[::-1], "note"]) for line in CLEAN.splitlines()),
    ],
)
def test_a_log_reads_the_same_however_it_was_saved(saved):
    assert read(saved) == read(CLEAN)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("2026-01-05T09:00,knet,set,diverting,", 'no facility "knet". Did you mean "kent"?'),
        ("2026-01-05T09:00,kent,set,divertng,", 'Did you mean "diverting"?'),
        ("2026-01-05T09:00,kent,stop,diverting,", 'no action "stop"'),
        ("2026-01-05T09:00,kent,set,diverting,nurse", 'no role "nurse"'),
        ("2026-01-05T09:00,kent,set,,", "the status is missing"),
        ("2026-01-05T09:00,,set,diverting,", "needs a facility"),
        ("2026-01-05T09:00,kent,set,all-accepting,", "is a condition"),
        ("2026-01-05T09:00,kent,set,diverting,hospital,extra", "6 cells"),
        ("05/01/2026 09:00,kent,set,diverting,", "is not a time"),
        ("2026-01-05,kent,set,diverting,", "is not a time"),
        ("9999-12-31T23:00,kent,set,diverting,", "is not a time"),
        ("2026-11-01T01:30,kent,set,diverting,", "daylight saving time change"),
        ("2026-03-08T02:30,kent,set,diverting,", "daylight saving time change"),
    ],
)
def test_a_bad_row_is_named_with_its_cause(row, cause):
    with pytest.raises(FileError, match="Row 4: ") as error:
        read(CLEAN + row)
    assert cause in str(error.value)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "No header row"),
        (b"time,facility,status\n", "Missing: action"),
        (b"time,facility,action,status,Status\n", "two columns"),
        (b"PK\x03\x04\x00\x00\x14\x00\x08\x81\x00\xd8\xff", "workbook cannot be read"),
    ],
)
def test_a_file_that_is_no_log_is_refused(content, cause):
    with pytest.raises(FileError, match=cause):
        read(content)


def test_an_unclosed_quotation_mark_does_not_swallow_the_rows_after_it():
    text = CLEAN.replace("role", "role,note").replace("hospital", 'hospital,"oops')
    with pytest.raises(FileError, match="Row 2: a quotation mark"):
        read(text)


def test_rows_run_in_order_of_time_and_are_answered_in_their_own_order(run):
    rows = "2026-01-05T10:00,newport,set,diverting,\n2026-01-05T09:00,kent,set,diverting,\n"
    result = run(HEADER + rows, "--json")
    assert [d["outcome"] for d in result["decisions"]] == ["overridden", "accepted"]
    assert result["intervals"] == [
        {
            "facility": "kent",
            "status": "diverting",
            "start": "2026-01-05T09:00:00-05:00",
            "end": "2026-01-05T10:00:00-05:00",
        }
    ]
    assert result["conditions"][0]["end"] is None


def test_until_lets_time_pass_and_cannot_cut_rows_off(run):
    text = f"{HEADER}2026-01-05T09:00,gvh,set,divert,\n"
    result = run(text, "--json", "--until", "2026-01-06T00:00", plan="bucks")
    assert result["intervals"][0]["end"] == "2026-01-05T13:00:00-05:00"
    with pytest.raises(CommandError, match="before the last request"):
        run(text, "--until", "2026-01-05T08:00", plan="bucks")


def test_a_log_with_no_rows_gives_an_empty_result(run):
    assert not any(run(HEADER, "--json").values())


def test_the_text_form_tells_the_same_story(run):
    assert "2026-01-05 09:00 to 2026-01-05 10:00  Kent: Diverting" in run(CLEAN)


def test_an_unknown_plan_gets_the_nearest_name(run):
    with pytest.raises(CommandError, match='Did you mean "rhode-island"'):
        run(CLEAN, plan="rhode_island")
