from django.core.files.uploadedfile import SimpleUploadedFile

from diversion.policy.requests import ClearStatus
from regions.roles import Role
from tests.support.plans import CAP

EDIT_CAP = "plan/rules/edit/cap/"


def totals(admin, **choices):
    page = admin.form("what-if/").send(**choices)
    assert "result" in page.response.context, page.text
    return {f.label: (f.live, f.draft) for f in page.response.context["result"].totals}


def test_a_refused_request_counts_under_a_looser_cap_for_the_time_assumed(cast, admin_of):
    admin = admin_of(f"{CAP}, limit: 1, when_exceeded: refuse")
    admin.stage.set("ash")
    cast.at("10:00")
    admin.stage.set("birch")
    cast.at("14:00")
    admin.stage.submit(ClearStatus(Role.HOSPITAL, "ash", "divert"))
    cast.at("20:00")
    admin.save(EDIT_CAP, limit="2")
    found = totals(admin, wanted_for="3h")
    assert found["Diversion hours"] == (5, 8)
    assert found["Requests refused"] == (1, 0)
    assert admin.stage.standing.state.episodes == {}


def test_an_episode_from_before_the_period_counts_only_within_it(cast, admin_of):
    admin = admin_of(start="2026-01-01T09:00")
    admin.stage.set("ash")
    admin.stage.set("ash", "no-ct")
    cast.at("2026-01-12T12:00")
    assert totals(admin, start="2026-01-10", end="2026-01-10")["Diversion hours"] == (24, 24)


def test_an_uploaded_log_gives_openings_and_minutes_with_no_open_ed(admin_of):
    admin = admin_of(f"{CAP}, limit: 4, when_exceeded: open-all, condition: all-open, lasts: 2h")
    admin.save(EDIT_CAP, limit="3")
    admin.post("plan/facilities/remove/elm/", seen=admin.draft.mark)
    rows = [f"09:{n}0;{name};set" for n, name in enumerate(["Ash", "Birch", "Cedar", "Dogwood"])]
    rows += ["09:55;Ash;clear", "10:00;Elm;clear"]
    log = "Time;Facility;Action;Status\n" + "".join(f"2026-01-05 {row};Divert\n" for row in rows)
    found = totals(admin, source="file", file=SimpleUploadedFile("log.csv", log.encode("utf-16")))
    assert found["Minutes with no open ED in some sector"] == (25, 0)
    assert found["Forced openings"] == (0, 3)
    assert found["Diversion hours"] == (5.9, 1)


def test_waiting_requests_lapse_unless_all_are_to_be_approved(cast, admin_of):
    admin = admin_of(f"{CAP}, limit: 2, when_exceeded: await-approval")
    for facility in ("ash", "birch"):
        admin.stage.set(facility)
    cast.at("10:00")
    admin.save(EDIT_CAP, limit="1")
    assert totals(admin)["Diversion hours"] == (2, 1)
    assert totals(admin, approve="on")["Diversion hours"] == (2, 2)


def test_what_cannot_be_replayed_is_explained(admin_of):
    form = admin_of().form("what-if/")
    bad = SimpleUploadedFile("log.csv", b"time,facility,action,status\nsoon,ash,set,divert")
    assert "No request was made" in form.send().text
    assert "before the start" in form.send(end="2020-01-01").text
    assert "Choose a file" in form.send(source="file").text
    assert "Row 2" in form.send(source="file", file=bad).text
