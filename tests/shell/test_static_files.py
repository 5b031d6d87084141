"""Browsers keep scripts and styles, but never past an upgrade."""

from django.templatetags.static import static

from statusboard.static_files import version_folder


def test_a_versioned_file_and_what_it_refers_to_are_kept_and_any_other_is_checked(client):
    script = static("app/shell.js")
    font = static("css/tokens.css").replace("css/tokens.css", "fonts/Inter[opsz,wght].ttf")
    for address in (script, script.replace("shell.js", "core/dom.js"), font):
        assert "immutable" in client.get(address)["Cache-Control"], address
    for address in (static("logo.svg"), static("charts.css"), static("leaflet/leaflet.js")):
        assert "max-age=0" in client.get(address)["Cache-Control"], address


def test_any_change_to_any_file_changes_the_folder(tmp_path):
    (tmp_path / "app").mkdir()
    script = tmp_path / "app" / "one.js"
    folders = []
    for text in ("first", "second", "first"):
        script.write_text(text)
        folders.append(version_folder(tmp_path))
    assert folders[0] == folders[2] != folders[1]
