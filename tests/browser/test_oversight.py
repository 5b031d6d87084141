import io
import socket
from datetime import UTC, datetime, timedelta

import openpyxl
from playwright.sync_api import expect

from tests.support.browser import MARKUP, PHONE, expect_accessible, press


def test_a_form_goes_from_the_console_to_the_agency_and_back_and_prints(server, people):
    nurse = people.enter(server, "hospital", "rhode-island/facilities/fatima/console/", **PHONE)
    server.set("rhode-island", "fatima", "diverting")
    nurse.locator("#due").get_by_role("link", name="Situation report").click()
    for box in nurse.get_by_role("spinbutton").all():
        box.fill("2")
    press(nurse, "Submit")
    expect(nurse.get_by_role("alert").first).to_contain_text("Missing: Your title")
    expect_accessible(nurse)
    nurse.get_by_label("Your title").fill(MARKUP)
    press(nurse, "Submit")
    expect(nurse.locator("#state")).to_have_text("Submitted")

    agency = people.enter(server, "admin", "rhode-island/")
    agency.get_by_text("More", exact=True).click()
    agency.get_by_role("link", name="Forms").click()
    agency.get_by_role("link", name="With the agency").click()
    agency.get_by_role("link", name="Situation report").click()
    agency.get_by_label("Note").fill("Who are you?")
    press(agency, "Return")
    nurse.reload()
    expect(nurse.locator("main")).to_contain_text("Who are you?")
    nurse.emulate_media(media="print")
    expect(nurse.locator("#answers")).to_be_visible()
    expect(nurse.locator("#answers")).to_contain_text(MARKUP)
    expect(nurse.locator("button:visible, input:visible, nav:visible")).to_have_count(0)


def test_a_long_import_shows_its_progress_and_reaches_the_reports(server, people):
    start, hour = datetime(2024, 1, 1, tzinfo=UTC), timedelta(hours=1)
    lines = [f"Oak,Divert,{start + 2 * n * hour},{start + (2 * n + 1) * hour}" for n in range(4500)]
    log = "\n".join(["hospital,status,start,end", *lines]).encode()
    admin = people.enter(server, "admin", "test/")
    admin.goto(f"{server.url}/regions/test/admin/history/")
    admin.locator("[type=file]").set_input_files(
        {"name": "old.csv", "mimeType": "text/csv", "buffer": log}
    )
    press(admin, "Preview")
    admin.get_by_label("Oak").select_option("ash")
    press(admin, "Update the preview")
    expect(admin.get_by_role("heading", name="4,500 new")).to_be_visible()
    expect_accessible(admin)
    press(admin, "Import")
    expect(admin.locator("#imports")).to_contain_text("Imported 4,500 episodes")

    admin.goto(f"{server.url}/regions/test/reports/?from=2023-12-01&to=2025-02-01")
    expect(admin.locator("#hours tbody tr")).to_contain_text("4,500.0")
    expect(admin.locator("#timeline path")).to_be_visible()
    with admin.expect_download() as download:
        admin.get_by_role("link", name="Excel of Hours by hospital").click()
    book = openpyxl.load_workbook(io.BytesIO(download.value.path().read_bytes()))
    assert list(book["hours"].values)[1][:3] == ("Ash", "Divert", 4500)

    # A reader with a tiny buffer makes the server wait for it, and still gets every row.
    with socket.socket() as slow:
        slow.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
        slow.connect(("127.0.0.1", server.port))
        token = server.credentials("test", "viewer")["Authorization"]
        path = "/api/v1/regions/test/reports/episodes/?from=2023-12-01&download=csv"
        slow.sendall(
            f"GET {path} HTTP/1.0\r\nHost: localhost\r\nAuthorization: {token}\r\n\r\n".encode()
        )
        assert slow.makefile("rb").read().count(b'"imported"') == 4500
