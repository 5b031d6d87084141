"""What publishing touches besides the board."""

from io import StringIO

import pytest
from django.core.management import call_command

from diversion.actions.drafting import foresee, publish_reviewed, replace_draft
from diversion.actions.publishing import publish_plan
from diversion.policy.planfile.reading import parse_plan
from regions.people import invite
from regions.roles import Role
from regions.tokens import revoke_token
from statusboard.alerts import actions as alerts
from statusboard.alerts.models import Subscription
from tests.support.forms import PageForm, text_of
from tests.support.plans import SMALL, plan_text

NOTICE = "kind: threshold, sector: north, statuses: [divert], count: 2, notice: busy, message: Busy"
NORTH = SMALL["sectors"][0]
WITHOUT_CEDAR = {
    "facilities": [entry for entry in SMALL["facilities"] if entry["slug"] != "cedar"],
    "sectors": [NORTH | {"members": ["ash", "birch", "dogwood"]}, SMALL["sectors"][1]],
}
WITHOUT_TRAUMA = {"sectors": [NORTH]}


@pytest.fixture
def admin(admin_of):
    return admin_of()


def draft(admin, *rules, **parts):
    replace_draft(admin.stage.actor("admin"), "plan.yaml", plan_text(*rules, **parts), None)


def publish(**parts):
    publish_plan(parse_plan(plan_text(**parts)), "", "Someone")


def impacts(admin):
    return admin.stage.api("admin").get("admin/draft/")["impacts"]


def post(admin, path, **body):
    response = admin.stage.api("admin").call("POST", path, body)
    assert response.status_code == 200, response.content


def set_out(admin, unit, facility):
    post(admin, "offloads/", reference=unit, unit=unit, stage="en-route", facility=facility)


def subscribe(admin, sectors=(), facilities=(), role="dispatcher"):
    recipient = alerts.recipient_of(admin.stage.member(role).memberships.get())
    actor = admin.stage.actor("admin")
    return alerts.subscribe(actor, recipient, ["status"], list(sectors), list(facilities))


def test_the_page_the_api_and_the_audit_log_say_the_same(admin):
    post(admin, "incidents/", title="<b>Bus</b>", facilities=["ash", "cedar"])
    post(admin, "roll-calls/", host="cedar")
    for unit, facility in (("M1", "cedar"), ("M2", "cedar"), ("M3", "ash")):
        set_out(admin, unit, facility)
    subscribe(admin, facilities=["cedar"])
    draft(admin, **WITHOUT_CEDAR)
    expected = [
        'Incident 1, "<b>Bus</b>", stays open. It loses Cedar, whose capacity no longer counts.',
        "The 09:00 extra roll call stays open, and calls nobody new. It stops calling Cedar."
        " It loses its host, Cedar.",
        "Cedar is no longer a destination. Runs under way to it can still be finished: M1 and M2.",
        "Runs under way that continue unchanged: 1.",
        "Notifications for Sam Dispatcher: Cedar is no longer one of the region's facilities."
        " This subscription covers no hospital. (A status starts or ends. For Cedar.)",
    ]
    assert impacts(admin) == expected
    review = admin.form("publish/")
    assert [line for line in expected if line not in review.text] == []
    assert review.send() is None
    assert admin.stage.region.audit.latest("pk").details.splitlines()[-5:] == expected


def test_load_plan_prints_what_it_touched(admin, tmp_path):
    subscribe(admin, sectors=["north", "trauma"])
    (file := tmp_path / "plan.yaml").write_text(plan_text(**WITHOUT_TRAUMA))
    call_command("load_plan", str(file), stdout=(output := StringIO()))
    assert output.getvalue().splitlines()[1:] == [
        "What else it affects:",
        "  Notifications for Sam Dispatcher: Trauma centres is no longer a sector."
        " This subscription covers only its other places."
        " (A status starts or ends. For North and Trauma centres.)",
    ]


def test_going_back_to_a_version_says_what_it_touches(admin_of):
    admin = admin_of(**WITHOUT_TRAUMA)
    publish()
    subscribe(admin, sectors=["trauma"])
    assert "Trauma centres is no longer a sector" in admin.form("versions/1/restore/").text
    assert len(admin.stage.api("admin").get("admin/versions/1/")["impacts"]) == 1


def test_what_is_over_or_untouched_is_not_listed(admin):
    post(admin, "incidents/", title="Bus", facilities=["cedar"])
    assert impacts(admin) == []
    post(admin, "incidents/1/close/")
    subscribe(admin, sectors=["north"], facilities=["ash"])
    admin.stage.token("hospital")
    revoke_token(admin.stage.actor("admin"), admin.stage.region.token_set.get(role="hospital"))
    draft(admin, **WITHOUT_CEDAR)
    assert impacts(admin) == []
    assert "What else it affects Nothing." in admin.form("publish/").text


def test_people_invitations_and_tokens_of_a_removed_facility_are_listed(admin):
    places = admin.stage.region.facilities
    nurse = admin.stage.member("hospital").memberships.get()
    nurse.facilities.add(places.get(slug="ash"))
    invite(admin.stage.actor("admin"), "Jo", "", Role.HOSPITAL, places.filter(slug="cedar"))
    admin.stage.token("hospital")
    token = admin.stage.region.token_set.get()
    draft(admin, **WITHOUT_CEDAR)
    assert impacts(admin) == [
        "Sam Hospital loses Cedar, and keeps Ash.",
        "The invitation for Jo loses Cedar, and has no facility left.",
        f'The token "{token.name}" loses Cedar, and has no facility left.',
    ]


def test_an_arrangement_that_the_new_plan_cannot_follow_is_listed(admin):
    days = {"first_day": "2026-01-06", "last_day": "2026-01-07"}
    post(admin, "roll-calls/arrangements/", **days, times=["20:00"], host="cedar")
    post(admin, "roll-calls/arrangements/", **days, times=["08:00"], host="ash")
    draft(admin, **WITHOUT_CEDAR, roll_calls={"times": ["08:00"]})
    [line] = impacts(admin)
    assert line.startswith("A roll call arrangement loses its host and the 20:00 roll call: From")


def test_message_groups_that_the_rules_drop_or_cannot_reach_are_listed(admin_of):
    admin = admin_of(f"{NOTICE}, groups: [Squads]")
    alerts.save_group(admin.stage.actor("admin"), None, "Squads", [])
    draft(admin, f"{NOTICE}, groups: [Chiefs]")
    assert impacts(admin) == [
        "The rules no longer send notices to the message group Squads.",
        "The rules send notices to the message group Chiefs, which has no address.",
    ]


@pytest.mark.parametrize(
    "meanwhile",
    [
        lambda admin: post(admin, "incidents/", title="Bus", facilities=["ash"]),
        lambda admin: post(admin, "roll-calls/"),
        lambda admin: set_out(admin, "M1", "cedar"),
        lambda admin: subscribe(admin, facilities=["cedar"]),
    ],
    ids=["incident", "roll call", "first run to a removed hospital", "subscription"],
)
def test_the_admin_looks_again_when_publishing_would_touch_something_new(admin, meanwhile):
    draft(admin, **WITHOUT_CEDAR)
    review = admin.form("publish/")
    meanwhile(admin)
    again = review.send()
    assert "Not published" in again.text
    assert admin.stage.region.plan_versions.count() == 1
    assert again.send() is None


def test_more_runs_and_answers_do_not_make_the_admin_look_again(admin):
    post(admin, "incidents/", title="Bus", facilities=["cedar"])
    post(admin, "roll-calls/")
    set_out(admin, "M1", "cedar")
    draft(admin, **WITHOUT_CEDAR)
    review = admin.form("publish/")
    set_out(admin, "M2", "cedar")
    set_out(admin, "M3", "ash")
    post(admin, "roll-calls/1/answers/ash/", statuses=[])
    assert review.send() is None


def test_a_program_still_foresees_two_values_and_publishes_three(admin):
    post(admin, "incidents/", title="Bus", facilities=["ash"])
    draft(admin, board_note="Hello")
    lines, mark = foresee(admin.stage.region, admin.draft.plan)
    _, number, _ = publish_reviewed(admin.stage.actor("admin"), admin.draft.mark, mark, "")
    assert (lines, number) == ([], 2)


@pytest.mark.parametrize(
    ("places", "parts", "cause"),
    [
        ({"sectors": ["trauma"]}, WITHOUT_TRAUMA, "Trauma centres is no longer a sector"),
        (
            {"sectors": ["north"]},
            {"sectors": [NORTH | {"members": [], "listed": []}]},
            "North has no hospitals",
        ),
        (
            {"facilities": ["cedar"]},
            WITHOUT_CEDAR | {"neighbours": [{"slug": "cedar", "name": "Cedar"}]},
            "Cedar is no longer one of the region's facilities",
        ),
        (
            {"facilities": ["cedar"]},
            WITHOUT_CEDAR
            | {
                "facilities": [
                    *WITHOUT_CEDAR["facilities"],
                    {"slug": "cedar", "name": "Cedar", "kind": "hospital"},
                ]
            },
            "Cedar is not an emergency department",
        ),
    ],
)
def test_a_lost_place_is_shown_to_the_owner_and_the_admin_until_it_is_back(
    admin, places, parts, cause
):
    subscription = subscribe(admin, **places)
    owner = admin.stage.signed_in("dispatcher")

    def warned():
        own = owner.get("/regions/test/alerts/")
        pages = own, admin.get("alerts/"), admin.get(f"alerts/{subscription.recipient_id}/")
        return [f"{cause}. This subscription covers no hospital." in text_of(p) for p in pages]

    publish(**parts)
    assert warned() == [True, True, True]
    publish()
    assert warned() == [False, False, False]


def test_a_nurse_is_shown_that_her_own_hospital_is_gone(admin):
    nurse = admin.stage.signed_in("hospital")
    assert "covers no hospital" not in text_of(nurse.get("/regions/test/alerts/"))
    publish(**WITHOUT_CEDAR)
    assert "covers no hospital" in text_of(nurse.get("/regions/test/alerts/"))


def test_its_owner_edits_a_subscription_that_lost_a_place(admin):
    subscription = subscribe(admin, sectors=["trauma"], facilities=["elm"])
    publish(**WITHOUT_TRAUMA)
    address = f"/regions/test/alerts/?edit={subscription.pk}"
    form = PageForm(admin.stage.signed_in("dispatcher"), address)
    assert form.send(action="subscription", sectors=["north"]) is None
    subscription.refresh_from_db()
    assert (subscription.topics, subscription.sectors) == (["status"], ["north"])
    assert subscription.facilities == ["elm"]
    assert Subscription.objects.filter(topics=["status"]).count() == 1
    assert "lost a place" not in text_of(admin.get("alerts/"))
    assert admin.audit[-1] == "Changed a subscription of Sam Dispatcher."
    assert admin.stage.signed_in("crew").get(address).status_code == 404
