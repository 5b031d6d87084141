import io

import pytest
from django.contrib.auth import authenticate
from django.core.management import CommandError, call_command

from diversion.models import EpisodeHistory
from regions.models import Facility, Membership, PlanVersion, Sector, Token, User
from tests.support.cast import Api
from tests.support.installation import PASSWORD
from tests.support.plans import SMALL, plan_text


def run(*arguments):
    output = io.StringIO()
    call_command(*arguments, stdout=output)
    return output.getvalue()


@pytest.fixture
def load(tmp_path):
    def load(*rules, **parts):
        (tmp_path / "plan.yaml").write_text(plan_text(*rules, **parts))
        return run("load_plan", tmp_path / "plan.yaml")

    return load


def test_loading_a_plan_makes_its_facilities_and_overlapping_sectors_once(db):
    assert "version 1 is in effect" in run("load_plan", "rhode-island")
    assert "version 1 is already in effect" in run("load_plan", "rhode-island")
    rih = Facility.objects.get(slug="rih")
    assert [sector.slug for sector in rih.sectors.all()] == ["northern", "southern"]
    assert (rih.capabilities, rih.latitude) == (["trauma"], 41.8119)


def test_a_new_version_says_what_it_did_and_history_keeps_the_version_that_governed(cast, load):
    stage = cast.region()
    stage.set("ash")
    cast.at("12:00")
    assert "Divert at Ash expired." in load("kind: time-limit, statuses: [divert], length: 1h")
    assert EpisodeHistory.objects.get().plan_version.number == 1
    assert stage.standing.version.number == 2


def test_a_hospital_that_leaves_the_plan_is_retired_with_its_history_and_can_return(cast, load):
    cast.region().set("elm")
    load(facilities=SMALL["facilities"][:4], sectors=[])
    assert Facility.objects.get(slug="elm").retired
    assert EpisodeHistory.objects.get().end
    load()
    assert not Facility.objects.filter(retired=True)
    assert not Sector.objects.filter(retired=True)


def test_a_plan_that_cannot_take_over_changes_nothing(cast, load):
    cast.region().set("ash", "closed")
    with pytest.raises(CommandError, match="Ash is on Closed"):
        load(statuses=SMALL["statuses"][:2], name="Renamed")
    assert PlanVersion.objects.get().region.name == "Testshire"


def test_a_token_is_printed_alone_stored_hashed_and_can_be_revoked(cast):
    cast.region()
    [secret] = run("create_token", "--region=test", "--role=hospital", "--facility=ash").split()
    assert secret not in str(Token.objects.values())
    api = Api("test", secret)
    assert api.set("ash").status_code == 200
    number, _, role, use = run("list_tokens", "--region=test").strip().split("\t")
    assert (role, use) == ("hospital (ash)", "used 2026-01-05 14:00 UTC")
    run("revoke_token", number)
    assert api.call("GET", "board/").status_code == 401


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--region=tset --role=viewer", 'Did you mean "test"'),
        ("--region=test --role=hospital", "needs --facility"),
        ("--region=test --role=hospital --facility=asj", 'Did you mean "ash"'),
        ("--region=test --role=dispatcher --facility=ash", "is for the role hospital"),
        ("--region=test --role=boss", "invalid choice"),
    ],
)
def test_a_token_that_makes_no_sense_is_not_made(cast, options, cause):
    cast.region()
    with pytest.raises(CommandError, match=cause):
        run("create_token", *options.split())
    assert not Token.objects.exists()


def test_an_account_is_made_given_another_role_and_removed(cast, monkeypatch):
    cast.region()
    monkeypatch.setattr("sys.stdin", io.StringIO(f"{PASSWORD}\n"))
    run(
        "create_user",
        "dana",
        "--region=test",
        "--role=hospital",
        "--facility=ash",
        "--name=Dana Ro",
    )
    run("create_user", "dana", "--region=test", "--role=viewer")
    assert authenticate(username="dana", password=PASSWORD).display_name == "Dana Ro"
    membership = Membership.objects.get()
    assert (membership.role, membership.facilities.count()) == ("viewer", 0)
    run("remove_user", "dana", "--region=test")
    assert not Membership.objects.exists()


def test_a_weak_password_makes_no_account(cast, monkeypatch):
    cast.region()
    monkeypatch.setattr("sys.stdin", io.StringIO("1234\n"))
    with pytest.raises(CommandError, match="too short"):
        run("create_user", "dana", "--region=test", "--role=viewer")
    assert not User.objects.exists()


def test_show_plan_reads_the_rules_back_as_sentences():
    assert (
        "northern-cap: At most 2 of the 6 in Northern may be on Diverting. "
        "One more opens them all, as All-Accepting, until the next roll call."
    ) in run("show_plan", "rhode-island")
