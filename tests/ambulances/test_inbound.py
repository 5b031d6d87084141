"""An inbound unit's ETA, and its alert, which is health information."""

import gzip
import logging

import pytest
from django.db import connection

from diversion.actions.publishing import publish_plan
from diversion.models import InboundAlert, RememberedAnswer
from statusboard.backups import back_up
from tests.ambulances.test_offloads import Units
from tests.support.cast import Cast
from tests.support.plans import small_plan

ALERTS = ["STEMI", "Stroke"]


@pytest.fixture
def units(cast):
    return Units(cast, inbound_alerts=ALERTS, public_board=True)


def inbound(units):
    """The ETA and the alert of the first run on the board."""
    run = units.api.get("board/")["offloads"][0]
    return (run["eta"] or "")[11:16], run["alert"]


def mentions(word):
    """How often each table holds a word."""
    counts = {}
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            cursor.execute(f"SELECT * FROM {table}")
            if count := str(cursor.fetchall()).count(word):
                counts[table] = count
    return counts


def test_an_eta_counts_from_the_time_of_its_message(units):
    units.post("en-route", "11:50", eta_minutes=15, alert="STEMI")
    assert inbound(units) == ("12:05", "STEMI")
    units.post("en-route", eta_minutes=0)
    assert inbound(units) == ("12:00", "STEMI")
    units.post("arrived")
    assert inbound(units) == ("", "STEMI")


@pytest.mark.parametrize("clock", [None, "11:55"])
@pytest.mark.parametrize("update", [{"eta_minutes": 30}, {"alert": "Stroke"}, {"alert": ""}])
def test_an_update_reaches_screens_under_one_log_line_and_keeps_the_start(units, clock, update):
    first = units.post("en-route", "11:50", eta_minutes=15, alert="STEMI").json()
    before = inbound(units)
    assert units.post("en-route", clock, **update).json()["revision"] == first["revision"] + 1
    assert inbound(units) != before
    assert inbound(units)[1] == update.get("alert", "STEMI")
    assert units.run()["en_route"][11:16] == "11:50"
    assert units.run()["events"][-1]["message"] == "M1 updated its run to Ash."


def test_a_repeat_logs_nothing_and_an_older_message_replaces_nothing(units):
    first = units.post("en-route", "11:55", eta_minutes=10, alert="").json()
    repeat = units.post("en-route", "11:55", eta_minutes=10, alert="").json()
    assert repeat["revision"] == first["revision"]
    units.post("en-route", "11:50", eta_minutes=30, alert="STEMI")
    assert inbound(units) == ("12:05", "")


def test_a_redirect_keeps_the_alert_and_drops_the_eta_unless_it_gives_one(units):
    units.post("en-route", "11:40", eta_minutes=30, alert="STEMI")
    units.post("en-route", "11:45", "birch")
    units.post("en-route", "11:42", eta_minutes=25)
    units.post("en-route", "11:43", None, eta_minutes=25)
    assert inbound(units) == ("", "STEMI")
    units.post("en-route", "11:50", "cedar", eta_minutes=12)
    assert inbound(units) == ("12:02", "STEMI")


@pytest.mark.parametrize("minutes", [-1, 241, 2.5, True, "soon"])
def test_an_eta_is_whole_minutes_up_to_four_hours(units, minutes):
    assert list(units.post("en-route", eta_minutes=minutes).json()["errors"]) == ["eta_minutes"]


@pytest.mark.parametrize(
    ("allowed", "error"),
    [
        ([], "This region does not allow inbound alerts."),
        (ALERTS, "This region allows only STEMI or Stroke."),
    ],
)
def test_an_alert_that_the_region_does_not_allow_is_an_error(cast, allowed, error):
    response = Units(cast, inbound_alerts=allowed).post("en-route", alert="Sepsis")
    assert (response.status_code, response.json()["errors"]) == (400, {"alert": [error]})


ENDINGS = {
    "transferred": lambda units: units.post("transferred", "11:58"),
    "canceled": lambda units: units.post("cancelled", "11:58"),
    "in service": lambda units: units.post("in-service", "11:58"),
    "next run": lambda units: units.post("en-route", "11:58", "birch", reference="r2"),
    "lost": lambda units: units.at("14:00"),
    "corrected": lambda units: units.api.call(
        "POST",
        "offloads/1/corrections/",
        {"stage": "transferred", "time": "2026-01-05T11:58", "reason": "Missed"},
    ),
}


@pytest.mark.parametrize("ending", ENDINGS)
def test_an_alert_is_in_one_table_until_its_run_ends_and_cannot_come_back(units, ending, caplog):
    caplog.set_level(logging.DEBUG)
    in_the_plan = mentions("STEMI")
    units.post("en-route", "11:50", alert="STEMI")
    assert mentions("STEMI") == in_the_plan | {InboundAlert._meta.db_table: 1}
    ENDINGS[ending](units)
    assert mentions("STEMI") == in_the_plan
    for clock in ("11:50", "11:52", None):
        assert units.post("en-route", clock, alert="STEMI").status_code == 200
    assert mentions("STEMI") == in_the_plan
    assert not InboundAlert.objects.exists()
    assert "STEMI" not in caplog.text


def test_a_late_message_brings_no_alert_back_to_a_run_that_was_reopened(units):
    units.post("en-route", "11:40", alert="STEMI")
    units.post("transferred", "11:55")
    mistake = {"stage": "transferred", "time": None, "reason": "Wrong unit"}
    units.api.call("POST", "offloads/1/corrections/", mistake)
    units.post("en-route", "11:40", alert="STEMI")
    assert inbound(units) == ("", "")


def test_a_plan_that_stops_allowing_an_alert_erases_it(units):
    units.post("en-route", alert="STEMI")
    units.post("en-route", unit="M2", alert="Stroke")
    publish_plan(small_plan(inbound_alerts=["Stroke"]), "", by="Tests")
    assert [run["alert"] for run in units.api.get("board/")["offloads"]] == ["", "Stroke"]
    assert InboundAlert.objects.count() == 1


def test_an_idempotency_record_is_the_same_with_any_alert_or_none(units):
    run = {"reference": "r1", "unit": "M1", "stage": "en-route", "facility": "ash"}
    for key, more in enumerate([{}, {"alert": "STEMI"}, {"alert": "Stroke"}]):
        units.api.call("POST", "offloads/", run | more, **{"Idempotency-Key": str(key)})
    fingerprints = list(RememberedAnswer.objects.values_list("fingerprint", flat=True))
    assert fingerprints == [fingerprints[0]] * 3
    assert RememberedAnswer._meta.db_table not in mentions("Stroke")


def test_the_list_of_runs_hides_alerts_from_viewers_and_displays(units):
    units.post("en-route", alert="STEMI")
    for role in ("viewer", "display", "hospital", "crew", "dispatcher", "duty-officer", "admin"):
        api = units.stage.api(role)
        shown = "" if role in ("viewer", "display") else "STEMI"
        assert api.get("offloads/")[0]["alert"] == api.get("offloads/1/")["alert"] == shown


def test_no_feed_log_or_public_board_shows_an_alert(units):
    units.post("en-route", alert="STEMI")
    admin = units.stage.api("admin")
    feeds = (
        "board.csv",
        "board.geojson",
        "have.xml",
        "cap.atom",
        "events/",
        "past-board/?at=2026-01-05T12:00",
    )
    responses = [admin.call("GET", path) for path in feeds]
    responses.append(admin.client.get("/api/v1/public/test/board/"))
    for response in responses:
        assert response.status_code == 200, response.request["PATH_INFO"]
        assert b"STEMI" not in response.getvalue()


def test_a_backup_holds_no_alert(transactional_db, time_machine, tmp_path):
    def mentions_in_backup(name):
        back_up(tmp_path / name)
        return gzip.decompress((tmp_path / name).read_bytes()).count(b"STEMI")

    units = Units(Cast(time_machine), inbound_alerts=ALERTS)
    in_the_plan = mentions_in_backup("before")
    units.post("en-route", alert="STEMI")
    assert inbound(units) == ("", "STEMI")
    assert mentions_in_backup("after") == in_the_plan > 0
