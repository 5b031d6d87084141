"""Measures, comments and attachments, moved between the databases by a backup."""

import uuid

from tests.support.installation import Installation
from tests.support.measures import MEASURES, NEDOCS_179

PICTURE = b"\x89PNG\r\n\x1a\n" + bytes(range(256))


def test_they_are_whole_after_a_move_to_postgresql(embedded, postgres, tmp_path):
    embedded.load(measures=MEASURES)
    old = embedded.serve()
    values = {"census": 0, "ed-beds": 40, "nedocs": NEDOCS_179, "on-call": "Dr. Varga"}
    for method, path, options in [
        ("POST", "facilities/ash/measures/", {"json": {"values": values}}),
        ("PUT", "facilities/ash/comment/", {"json": {"text": "Bay 2"}}),
        ("POST", "announcements/", {"data": {"title": "Map"}, "files": {"attachment": PICTURE}}),
    ]:
        old.call(method, "test", path, **options).raise_for_status()
    embedded.run("backup", file := tmp_path / "board.backup")

    postgres.execute(f"CREATE DATABASE {(name := f'moved_{uuid.uuid4().hex}')}")
    with Installation(tmp_path / "moved", DATABASE_URL=postgres.url(name)) as moved:
        moved.run("restore", file)
        moved.tokens = embedded.tokens
        new = moved.serve()
        board = new.board("test")
        assert board == old.board("test")
        assert board["facilities"][0]["measures"]["nedocs"]["value"] == 179
        assert new.call("GET", "test", "announcements/1/attachment/").content == PICTURE
        history = new.call("GET", "test", "facilities/ash/measures/census/").json()
        assert [point["value"] for point in history["points"]] == [0]
