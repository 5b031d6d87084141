"""The crew's page and the list of runs, for a hospital that is not on the region's board."""

from playwright.sync_api import expect

from tests.support.browser import PHONE, confirm, expect_accessible, press
from tests.support.plans import SMALL, plan_text

HOWARD = "Howard University Hospital"


def load(server, tmp_path, **parts):
    (file := tmp_path / "plan.yaml").write_text(plan_text(**parts))
    server.installation.run("load_plan", file)


def crew_on_the_way(server, people, region, facility):
    run = {"reference": "7", "unit": "A1", "facility": facility, "stage": "en-route"}
    assert server.call("POST", region, "offloads/", json=run).status_code == 200
    crew = people.enter(server, "crew", f"{region}/crew/", **PHONE)
    crew.get_by_label("call sign").fill("A1")
    expect(crew.locator("#run")).to_contain_text("En route")
    return crew


def finish(crew):
    for label in ("At the hospital", "Care transferred", "Back in service"):
        press(crew, label)
    expect(crew.locator("#run")).to_be_empty()


def test_a_crew_redirects_to_a_neighbor_and_finishes_the_run(server, people):
    crew = crew_on_the_way(server, people, "prince-georges", "laurel")
    listing = people.enter(server, "dispatcher", "prince-georges/offloads/")
    listing.get_by_label("Hospital").select_option(label=HOWARD)
    press(crew, "Change destination")
    crew.locator("dialog [name=facility]").select_option(label=f"{HOWARD} (other region)")
    confirm(crew)
    expect(crew.locator("#run .headline")).to_contain_text(HOWARD)
    expect(crew.locator("#run .chip")).to_contain_text("Unknown")
    expect(crew.locator("#run .outcome")).to_have_count(0)
    expect_accessible(crew)
    finish(crew)
    expect(listing.locator("#runs")).to_contain_text(f"A1 to {HOWARD}")
    press(listing, "Show its final times")
    expect(listing.locator("#runs")).to_contain_text("In service")


def test_a_crew_is_warned_when_a_neighbor_that_shares_its_status_closes(server, people, tmp_path):
    far = {"slug": "far", "facilities": [{"slug": "oak", "name": "Oak"}], "sectors": []}
    load(server, tmp_path, **far, shares_with=["test"])
    load(server, tmp_path, neighbours=[{"slug": "oak", "name": "Oak", "region": "far"}])
    token = server.installation.run("create_token", "--region=far", "--role=dispatcher").strip()
    crew = crew_on_the_way(server, people, "test", "oak")
    expect(crew.locator("#run .chip")).to_have_text("Open")
    closing = server.http.post(
        "/api/v1/regions/far/facilities/oak/statuses/",
        headers={"Authorization": f"Bearer {token}"},
        json={"status": "closed"},
    )
    assert closing.status_code == 200
    expect(crew.locator("#run .outcome")).to_contain_text("Oak is closed")
    press(crew, "Change destination")
    expect(crew.locator("dialog option[value=oak]")).to_have_text("Oak (other region, closed)")


def test_a_crew_finishes_a_run_to_a_hospital_that_a_new_plan_removes(server, people, tmp_path):
    crew = crew_on_the_way(server, people, "test", "elm")
    facilities = [entry for entry in SMALL["facilities"] if entry["slug"] != "elm"]
    load(server, tmp_path, facilities=facilities, sectors=[])
    expect(crew.locator("#run .chip")).to_contain_text("Unknown")
    expect(crew.locator("#run .headline")).to_contain_text("Elm")
    finish(crew)
