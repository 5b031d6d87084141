"""Takes the manual's pictures. Run it through scripts/screenshots."""

import json
import sys
import tempfile
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path

from tests.support.browser import PHONE, WALL, People, chromium, press, row
from tests.support.installation import ROOT, Installation

LAPTOP = {"viewport": {"width": 1366, "height": 768}}
DARK = {"color_scheme": "dark"}
ARIZONA_RUNS = [
    ("del-webb", "arrived", 24),
    ("del-webb", "en-route", 3),
    ("maricopa", "arrived", 38),
    ("maricopa", "arrived", 11),
    ("arrowhead", "en-route", 5),
    ("north-mountain", "en-route", 1),
    ("mayo", "arrived", 7),
    ("chandler", "en-route", 4),
]
STAGING = """
from tests.support import busy_day, cast
busy_day.play()
busy_day.connect_hospitals()
cast.seed()
"""


class Studio:
    def __init__(self, server, people, folder):
        self.server, self.people, self.folder = server, people, folder

    def visit(self, role, path, **options):
        """Open a page with its sound on, and with the alarms that can wait acknowledged."""
        page = self.people.enter(self.server, role, path, **options)
        page.keyboard.press("F2")
        waiting = page.locator("#alarms").get_by_role("button", name="Acknowledge")
        while role != "hospital" and waiting.count():
            waiting.last.click()
        return page

    def shoot(self, name, page):
        page.mouse.move(0, 0)
        page.wait_for_load_state("networkidle")
        page.evaluate("document.fonts.ready")
        page.screenshot(path=self.folder / f"{name}.png", animations="disabled")

    def post(self, region, path, role="dispatcher", **body):
        self.server.call("POST", region, path, role, json=body).raise_for_status()

    def report_run(self, region, unit, facility, stage, minutes_ago, **more):
        time = (datetime.now(UTC) - timedelta(minutes=minutes_ago)).isoformat()
        run = {"reference": unit, "unit": unit, "facility": facility, "stage": stage, "time": time}
        self.post(region, "offloads/", **run, **more)


def shoot_dispatch(studio):
    for number, (facility, stage, minutes_ago) in enumerate(ARIZONA_RUNS, start=11):
        more = {"eta_minutes": 12} if stage == "en-route" else {}
        studio.report_run(
            "central-arizona", f"Medic {number}", facility, stage, minutes_ago, **more
        )
    board = studio.visit("dispatcher", "central-arizona/", **LAPTOP)
    studio.shoot("board", board)
    board = studio.visit("dispatcher", "central-arizona/", **LAPTOP, **DARK)
    row(board, "maricopa").click()
    board.get_by_text("Set a status").wait_for()
    studio.shoot("drawer", board)
    studio.shoot("wall", studio.visit("display", "central-arizona/wall/", **WALL))
    studio.shoot("map", studio.visit("dispatcher", "central-arizona/map/", **LAPTOP))
    studio.shoot("approvals", studio.visit("duty-officer", "alameda/desk/", **PHONE))


def shoot_admin(studio):
    admin = studio.visit("admin", "rhode-island/admin/plan/rules/edit/northern-cap/", **LAPTOP)
    admin.get_by_label("How many at once").fill("1")
    admin.get_by_text("At most 1 of the 6").wait_for()
    studio.shoot("editor", admin)
    press(admin, "Save to the draft")
    admin.goto(f"{studio.server.url}/regions/rhode-island/admin/what-if/")
    press(admin, "Compare")
    admin.locator("#totals").evaluate("table => table.scrollIntoView()")
    studio.shoot("what-if", admin)

    since = (datetime.now(UTC) - timedelta(days=1)).date()
    admin = studio.visit("admin", f"central-arizona/reports/?from={since}", **LAPTOP)
    admin.locator(".headlines").evaluate("figures => figures.scrollIntoView()")
    studio.shoot("report", admin)


def shoot_nurse(studio):
    phone = studio.visit("hospital", "rhode-island/facilities/fatima/console/", **PHONE)
    studio.shoot("console", phone)
    press(phone, "ED full")
    phone.locator("#preview .outcome").wait_for()
    studio.shoot("request", phone)

    console = "central-arizona/facilities/del-webb/console/"
    studio.shoot("workstation", studio.visit("hospital", console, **LAPTOP))
    phone = studio.visit("hospital", console, **PHONE)
    for facility in ("arrowhead", "thunderbird"):
        studio.server.set("central-arizona", facility, "divert")
    phone.locator("#alarms").get_by_text("Forced open").wait_for()
    studio.shoot("alarm", phone)


def shoot_polls(studio):
    post = partial(studio.post, "rhode-island")
    post("roll-calls/", "admin", host="fatima")
    call = studio.server.board("rhode-island")["roll_call"]["number"]
    answers = {"landmark": ["diverting"], "memorial": ["diverting"], "fatima": []}
    for facility, statuses in answers.items():
        post(f"roll-calls/{call}/answers/{facility}/", statuses=statuses)
    studio.shoot("roll-call", studio.visit("dispatcher", "rhode-island/roll-call/", **LAPTOP))

    scene = {"location": {"latitude": 41.85, "longitude": -71.44}, "within_miles": 3.2}
    post("incidents/", title="Bus crash on I-95 at exit 24", description="About 20 hurt.", **scene)
    incident = studio.server.board("rhode-island")["incidents"][0]
    path = f"incidents/{incident['number']}"
    for room, offer in enumerate(incident["facilities"][:-1], start=1):
        post(f"{path}/answers/{offer['slug']}/", immediate=room, delayed=room + 3, minor=10)
    post(f"{path}/sent/miriam/", immediate=2, delayed=1, unit="Rescue 4")
    command = studio.visit("dispatcher", "rhode-island/incidents/", **LAPTOP)
    command.get_by_label("One more: Delayed to Roger Williams").click()
    studio.shoot("incident", command)


def shoot_crew(studio):
    studio.server.set("prince-georges", "laurel", "yellow")
    crew = studio.visit("crew", "prince-georges/crew/", **PHONE)
    crew.get_by_label("Call sign").fill("Medic 4")
    press(crew, "Priority 2")
    crew.get_by_label("Where you are").select_option(label="Near Laurel")
    crew.locator(".destination").wait_for()
    crew.get_by_label("Where you are").evaluate("node => node.parentNode.scrollIntoView()")
    studio.shoot("advice", crew)
    studio.report_run("prince-georges", "Medic 4", "doctors", "en-route", 1, eta_minutes=14)
    crew.locator("#run .headline").wait_for()
    studio.shoot("run", crew)


def main(folder):
    folder.mkdir(parents=True, exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as scratch,
        Installation(Path(scratch, "data"), PYTHONPATH=str(ROOT)) as site,
        chromium() as browser,
    ):
        site.run("migrate")
        site.tokens = json.loads(site.run("shell", "--no-imports", "-c", STAGING))
        server = site.serve()
        for shoot in (shoot_dispatch, shoot_admin, shoot_nurse, shoot_polls, shoot_crew):
            people = People(browser)
            shoot(Studio(server, people, folder))
            people.close()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
