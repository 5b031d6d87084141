"""Takes the manual's pictures. Run it through scripts/screenshots."""

import json
import sys
import tempfile
from datetime import UTC, datetime, timedelta
from pathlib import Path

from tests.support.browser import PHONE, WALL, People, chromium, press, press_in_form
from tests.support.installation import ROOT, Installation

DESK = {"viewport": {"width": 1440, "height": 900}}
STAGING = "from tests.support import busy_day, cast; busy_day.play(); cast.seed()"


def take(server, people, folder):
    def shoot(name, page):
        page.wait_for_load_state("networkidle")
        page.screenshot(path=folder / f"{name}.png")

    def visit(role, path, **options):
        page = people.enter(server, role, path, **options)
        page.locator("#clock").click()
        return page

    nurse = people.enter(
        server, "hospital", "central-arizona/facilities/del-webb/console/", **PHONE
    )
    shoot("console", nurse)
    shoot("board", visit("dispatcher", "central-arizona/", **WALL))
    shoot("wall", visit("display", "central-arizona/wall/", **WALL))
    shoot("map", visit("dispatcher", "central-arizona/map/", **DESK))
    shoot("hospital", visit("dispatcher", "central-arizona/facilities/good-samaritan/", **DESK))
    shoot("desk", visit("duty-officer", "alameda/desk/", **DESK))

    admin = visit("admin", "rhode-island/", **DESK)
    admin.goto(f"{server.url}/regions/rhode-island/admin/plan/rules/edit/northern-cap/")
    admin.get_by_label("How many at once").fill("1")
    admin.get_by_text("At most 1 of the 6").wait_for()
    shoot("editor", admin)
    press(admin, "Save to the draft")
    admin.get_by_role("link", name="What if").click()
    press(admin, "Compare")
    admin.locator("#totals").evaluate("table => table.scrollIntoView()")
    shoot("what-if", admin)

    since = (datetime.now(UTC) - timedelta(days=1)).date()
    admin.goto(f"{server.url}/regions/central-arizona/reports/?from={since}")
    admin.locator(".headlines").evaluate("figures => figures.scrollIntoView()")
    shoot("report", admin)

    asking = people.enter(server, "hospital", "rhode-island/facilities/fatima/console/", **PHONE)
    asking.locator("[data-choice=diverting] .choice").click()
    press_in_form(asking, "ED full")
    asking.locator("#preview .outcome").wait_for()
    shoot("request", asking)

    def post(path, role="dispatcher", **body):
        server.call("POST", "rhode-island", path, role, json=body)

    post("roll-calls/", "admin", host="fatima")
    call = server.board("rhode-island")["roll_call"]["number"]
    answers = {"landmark": ["diverting"], "memorial": ["diverting"], "fatima": [], "miriam": []}
    for facility, statuses in answers.items():
        post(f"roll-calls/{call}/answers/{facility}/", statuses=statuses)
    post(f"roll-calls/{call}/attempts/roger-williams/", attempt="first-call")
    shoot("roll-call", visit("hospital", "rhode-island/roll-call/", **DESK))
    scene = {"location": {"latitude": 41.85, "longitude": -71.44}, "within_km": 3.6}
    post("incidents/", title="Bus crash on the ring road", description="About 20 hurt.", **scene)
    for facility, room in (("fatima", 2), ("roger-williams", 1), ("miriam", 3)):
        post(f"incidents/1/answers/{facility}/", immediate=room, delayed=room + 3, minor=10)
    post("incidents/1/sent/miriam/", immediate=2, delayed=1, unit="Rescue 4")
    shoot("incident", visit("dispatcher", "rhode-island/incidents/", **DESK))

    server.set("prince-georges", "laurel", "yellow")
    crew = people.enter(server, "crew", "prince-georges/crew/", **PHONE)
    crew.get_by_label("call sign").fill("Medic 4")
    press(crew, "Priority 2")
    crew.get_by_label("Where you are").select_option(label="Near Laurel")
    crew.locator(".destination").wait_for()
    crew.get_by_label("Where you are").evaluate("node => node.parentNode.scrollIntoView()")
    shoot("advice", crew)
    arrived = (datetime.now(UTC) - timedelta(minutes=22)).isoformat()
    run = {"reference": "1", "unit": "Medic 4", "facility": "doctors", "stage": "arrived"}
    server.call("POST", "prince-georges", "offloads/", json=run | {"time": arrived})
    crew.locator("#run .banner").wait_for()
    shoot("run", crew)

    for facility in ("arrowhead", "thunderbird"):
        server.set("central-arizona", facility, "divert")
    nurse.get_by_text("You have been opened").wait_for()
    shoot("alarm", nurse)


def main(folder):
    folder.mkdir(parents=True, exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as scratch,
        Installation(Path(scratch, "data"), PYTHONPATH=str(ROOT)) as site,
        chromium() as browser,
    ):
        site.run("migrate")
        site.tokens = json.loads(site.run("shell", "--no-imports", "-c", STAGING))
        people = People(browser)
        take(site.serve(), people, folder)
        people.close()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
