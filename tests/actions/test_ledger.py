from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, connection, transaction
from django.test.utils import CaptureQueriesContext

from diversion.actions import ledger
from diversion.actions.requests import submit
from diversion.actions.timekeeping import sweep
from diversion.models import EpisodeHistory, LoggedEvent, RegionState
from diversion.policy.requests import SetStatus
from regions.roles import Role
from statusboard import timers
from statusboard.models import fault_of

LIMIT = "kind: time-limit, statuses: [divert], length: 1h"


def test_an_expiry_is_dated_at_its_deadline_however_late_and_often_the_sweep_runs(cast):
    cast.region(LIMIT).set("ash")
    deadline, noticed = cast.at("10:00"), cast.at("15:00")
    assert sweep() == sweep() == []
    event = LoggedEvent.objects.get(kind="expired")
    assert (event.time, event.recorded, event.actor) == (deadline, noticed, "")
    assert EpisodeHistory.objects.get().end == deadline


def test_a_read_never_shows_a_deadline_that_has_passed(cast):
    stage = cast.region(LIMIT)
    stage.set("ash")
    cast.at("10:00")
    assert stage.api("viewer").row("ash")["statuses"] == []


def test_what_time_did_is_not_put_down_to_whoever_asks_next(cast):
    stage = cast.region(LIMIT)
    stage.set("ash")
    cast.at("11:00")
    stage.set("birch")
    assert LoggedEvent.objects.get(kind="expired").actor == ""


def test_one_failing_region_stops_no_other_and_fails_the_health_check(cast):
    broken, sound = cast.region(LIMIT, slug="broken"), cast.region(LIMIT)
    broken.set("ash")
    sound.set("ash")
    RegionState.objects.filter(region=broken.region).update(state={"records": "damaged"})
    cast.at("11:00")
    timers.run_on_schedule("sweep", timers.sweep)
    assert LoggedEvent.objects.get(kind="expired").region == sound.region
    assert "fails in 1" in fault_of("sweep")


def test_a_web_process_stands_in_for_a_late_sweep_without_hiding_that_it_is_late(cast, settings):
    settings.REDIS_URL = "set, so that Celery is expected to sweep"
    cast.region(LIMIT).set("ash")
    timers.run_on_schedule("sweep", timers.sweep)
    cast.at("11:00")
    timers.run_unless_celery_does("sweep", timers.sweep)
    assert LoggedEvent.objects.filter(kind="expired").exists()
    assert fault_of("sweep") == "The last sweep finished 7200 seconds ago."


def test_the_log_keeps_both_names_as_they_were_with_the_rule_and_the_plan_version(cast):
    stage = cast.region(plan="rhode-island")
    stage.set("kent", "diverting")
    stage.set("newport", "diverting", Role.DISPATCHER, requested_by="Dana")
    event = LoggedEvent.objects.get(kind="condition-started")
    assert (event.actor, event.on_behalf_of) == ("Sam Dispatcher", "Dana at Newport Hospital")
    assert (event.rule, event.plan_version.number) == ("southern-cap", 1)


def test_a_refusal_is_logged_and_changes_nothing_else(cast):
    stage = cast.region(plan="bucks")
    stage.set("gvh", "trauma-bypass")
    assert "is only for hospitals" in LoggedEvent.objects.get(kind="refused").message
    assert not EpisodeHistory.objects.exists()


def test_a_change_that_fails_part_way_leaves_nothing(cast, monkeypatch):
    stage = cast.region()
    monkeypatch.setattr(RegionState, "save", lambda *args, **kwargs: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        stage.set("ash")
    assert (LoggedEvent.objects.count(), EpisodeHistory.objects.count()) == (1, 0)


def test_a_listener_that_fails_does_not_fail_the_request(cast, django_capture_on_commit_callbacks):
    stage, heard = cast.region(), []

    def listener(region_id, **signal):
        heard.append(region_id)
        raise RuntimeError

    ledger.region_changed.connect(listener)
    with django_capture_on_commit_callbacks(execute=True):
        assert stage.set("ash").outcome == "accepted"
        assert heard == []
    assert heard == [stage.region.pk]


@pytest.mark.parametrize("change", [lambda rows: rows.update(actor="Nobody"), lambda r: r.delete()])
def test_the_database_refuses_to_rewrite_the_log(cast, change):
    cast.region()
    with pytest.raises(IntegrityError, match="append-only"), transaction.atomic():
        change(LoggedEvent.objects.all())


def test_the_database_refuses_a_second_running_episode_or_one_that_ends_before_it_starts(cast):
    cast.region().set("ash")
    twin = EpisodeHistory.objects.get()
    with pytest.raises(IntegrityError, match="in_order"), transaction.atomic():
        EpisodeHistory.objects.update(end=twin.start - timedelta(seconds=1))
    twin.pk = None
    with pytest.raises(IntegrityError, match="one_running_episode"), transaction.atomic():
        twin.save()


@pytest.mark.parametrize(
    ("role", "claimed", "facility"),
    [("hospital", "hospital", "birch"), ("viewer", "viewer", "ash"), ("hospital", "admin", "ash")],
)
def test_the_action_itself_checks_the_actor(cast, role, claimed, facility):
    stage = cast.region()
    with pytest.raises(PermissionDenied):
        submit(stage.actor(role, "ash"), SetStatus(Role(claimed), facility, "divert"))


def test_a_sweep_reads_only_the_regions_that_are_due(cast):
    def queries():
        with CaptureQueriesContext(connection) as found:
            timers.sweep()
        return len(found)

    limit = "kind: time-limit, statuses: [divert], length: 1h"
    counts = []
    for hour, others in ((9, 0), (12, 3)):
        for number in range(others):
            cast.region(limit, slug=f"other-{number}", start=f"{hour:02}:00").set("ash", "caution")
        cast.region(limit, start=f"{hour:02}:00").set("ash")
        timers.sweep()
        cast.at(f"{hour + 1}:30")
        counts.append((queries(), queries()))
    assert counts[0] == counts[1]
    assert counts[0][0] > counts[0][1]
