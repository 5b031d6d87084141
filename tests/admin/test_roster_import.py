import json
from io import StringIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from tests.support.forms import text_of

ROSTER = "Hospital,Lat,Lng,Status\nFir,41.5,-71.5,\nOld Mill,,,closed\n"


def run(tmp_path, content, *options):
    (tmp_path / "roster.csv").write_text(content)
    out = StringIO()
    call_command("import_roster", tmp_path / "roster.csv", "--region=test", *options, stdout=out)
    return out.getvalue()


def test_the_command_publishes_once_and_a_dry_run_never(cast, tmp_path):
    stage = cast.region()
    result = json.loads(run(tmp_path, ROSTER, "--dry-run", "--json"))
    assert result["facilities"][0].items() >= {"name": "Fir", "latitude": 41.5}.items()
    assert result["skipped"] == [{"row": 3, "reason": "Old Mill is closed."}]
    assert stage.standing.version.number == 1
    assert ["Added 1" in run(tmp_path, ROSTER) for _ in range(2)] == [True, False]
    assert (stage.standing.version.number, stage.api("viewer").row("fir")["open"]) == (2, True)


def test_one_bad_row_imports_nothing(cast, tmp_path):
    stage = cast.region()
    with pytest.raises(CommandError, match="Row 4"):
        run(tmp_path, ROSTER + "Gum,91,0,\n")
    assert stage.standing.version.number == 1


def test_the_page_previews_then_adds_to_the_draft_once(admin_of):
    admin = admin_of()
    preview = admin.post("roster/", file=SimpleUploadedFile("ours.csv", ROSTER.encode()))
    address = preview.redirect_chain[0][0].removeprefix(admin.root)
    assert "1 new" in text_of(preview)
    assert admin.draft.changes == []
    assert [f"draft: {n}." in text_of(admin.post(address)) for n in (1, 0)] == [True, True]
    assert [change.name for change in admin.draft.changes] == ["Fir"]
    assert "no longer here" in text_of(admin_of(slug="other").get(address))


def test_a_file_past_the_stated_size_is_refused_unread(admin_of):
    admin = admin_of()
    file = SimpleUploadedFile("big.csv", bytes(20 * 2**20 + 1))
    assert "larger than 20 MB" in text_of(admin.post("roster/", file=file))
    assert not admin.stage.region.uploads.exists()
