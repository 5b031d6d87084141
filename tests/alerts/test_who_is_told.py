from diversion.policy.requests import Approve, ClearStatus
from regions.roles import Role
from tests.support.forms import PageForm
from tests.support.plans import CAP, ROTATION

LIMIT = "kind: time-limit, statuses: [divert], length: 3h, warning: 15m"


def who(told):
    return [name for name, _ in told]


def test_bucks_two_messages_go_to_its_three_groups(switchboard, receiver):
    alerts = switchboard(plan="bucks")
    for name in ("North", "central", "South"):
        alerts.group(name)
    for facility in ("gvh", "lh"):
        alerts.stage.set(facility)
    assert alerts.at("09:00") == []
    alerts.stage.set("slq")
    assert who(alerts.at("09:01")) == ["North", "central"]
    assert receiver.calls[0].data["data"]["subject"].startswith("Hospital Divert: ")
    for facility in ("jbh", "jth", "lbh"):
        alerts.stage.set(facility)
    assert who(alerts.at("09:02")) == ["South", "central"]
    alerts.stage.set("gvh", "closed")
    words = "Grand View is closed as of 09:02. Do not transport there."
    assert alerts.at("09:03") == [(name, words) for name in ("North", "South", "central")]
    assert receiver.calls[0].data["data"]["subject"] == "Hospital Closure: Grand View"


def test_subscriptions_narrow_by_topic_sector_and_hospital_and_tell_each_address_once(switchboard):
    alerts = switchboard(f"{ROTATION}, limit: 1")
    alerts.stage.set("dogwood", "caution")
    alerts.person("viewer")
    viewer = alerts.stage.member("viewer").pk
    alerts.group("trauma", topics=["status", "condition"], sectors=["trauma"], members=[viewer])
    alerts.group("elm", topics=["status", "closure"], facilities=["elm"], members=[viewer])
    alerts.group("north", topics=["condition"], sectors=["north"])
    assert alerts.at("09:00") == []
    alerts.stage.set("ash")
    assert who(alerts.at("09:00")) == ["trauma", "viewer"]
    alerts.stage.set("elm", "closed")
    assert alerts.at("09:00") == [("elm", "Elm closed."), ("viewer", "Elm closed.")]
    alerts.stage.set("cedar")
    assert [told for told in alerts.at("09:00") if "Rotation" in told[1]] == [
        ("north", "Rotation started in North.")
    ]


def test_a_nurse_is_warned_before_her_turn_and_her_expiry_and_of_nobody_elses(switchboard):
    alerts = switchboard(f"{ROTATION}, limit: 1", LIMIT, roll_calls={})
    alerts.person("hospital")
    alerts.stage.set("ash")
    alerts.stage.set("cedar")
    assert alerts.at("09:00") == alerts.at("09:49") == []
    assert alerts.at("09:50") == [("hospital", "Cedar must open for its turn at 10:00.")]
    assert alerts.at("10:00") == [
        ("hospital", "Cedar was forced open and is no longer on Divert. Units may be en route.")
    ]
    alerts.at("11:01")
    alerts.stage.submit(ClearStatus(Role.HOSPITAL, "ash", "divert"))
    assert alerts.at("11:45") == [("hospital", "Divert at Cedar expires at 12:00.")]


def test_a_turn_that_is_called_off_is_not_announced(switchboard):
    alerts = switchboard(f"{ROTATION}, limit: 1")
    alerts.person("hospital")
    alerts.stage.set("ash")
    alerts.stage.set("cedar")
    alerts.at("09:30")
    alerts.stage.submit(ClearStatus(Role.HOSPITAL, "ash", "divert"))
    assert alerts.at("09:50") == []
    assert [delivery["state"] for delivery in alerts.deliveries()] == ["dropped"]


def test_a_pending_request_escalates_until_it_is_decided(switchboard):
    alerts = switchboard(f"{CAP}, limit: 0, when_exceeded: await-approval")
    alerts.person("duty-officer")
    alerts.group("deputy", topics=["approval"], wait_minutes=5)
    alerts.group("director", topics=["approval"], wait_minutes=10)
    alerts.stage.set("ash")
    assert who(alerts.at("09:00")) == ["duty-officer"]
    assert alerts.at("09:04") == []
    words = "Still unanswered after 5 min.\nAsh requested Divert, and is awaiting approval."
    assert alerts.at("09:05") == [("deputy", words)]
    alerts.stage.submit(Approve(Role.DUTY_OFFICER, "ash", "divert"))
    assert alerts.at("09:10") == []


def test_an_unanswered_poll_escalates_for_those_still_silent(switchboard):
    alerts = switchboard(start="07:59")
    alerts.person("hospital")
    polls = {"topics": ["roll-call", "incident"], "wait_minutes": 3}
    alerts.group("cedar-boss", facilities=["cedar"], **polls)
    alerts.group("trauma-boss", sectors=["trauma"], **polls)
    assert who(alerts.at("08:00")) == ["hospital"]
    for facility in ("ash", "cedar"):
        alerts.api.call("POST", f"roll-calls/1/answers/{facility}/", {"statuses": []})
    [(name, text)] = alerts.at("08:03")
    assert (name, text.splitlines()[-1]) == ("trauma-boss", "Awaiting response from Birch.")

    alerts.api.call("POST", "incidents/", {"title": "Fire", "facilities": ["ash"], "drill": True})
    assert alerts.at("08:04") == []
    alerts.api.call("POST", "incidents/1/ask/", {"facilities": ["cedar"]})
    alerts.api.call("POST", "incidents/1/answers/ash/", {"immediate": 0, "delayed": 0, "minor": 1})
    [(name, text)] = alerts.at("08:05")
    assert (name, text[:11]) == ("hospital", "DRILL: Fire")
    assert who(alerts.at("08:08")) == ["cedar-boss"]


def test_after_an_outage_what_happened_is_told_as_past_and_reminders_are_dropped(switchboard):
    alerts = switchboard(
        LIMIT, "kind: duty, title: Review, statuses: [divert], due: 1h", roll_calls={}
    )
    alerts.group("all", topics=["status", "expiry", "paperwork"])
    alerts.stage.set("cedar")
    alerts.cast.at("12:30")
    alerts.api.call("POST", "duties/1/", {"submit": True})
    assert alerts.at("12:31") == [
        ("all", "Cedar went on Divert until 12:00.\nThis is from 09:00. Cedar now: Open."),
        ("all", "Divert at Cedar expired.\nThis is from 12:00. Cedar now: Open."),
    ]
    assert [d["topics"] for d in alerts.deliveries() if d["state"] == "dropped"] == [
        ["expiry"],
        ["paperwork"],
    ]


def test_someone_who_is_removed_is_told_nothing_more(switchboard):
    alerts = switchboard()
    alerts.person("viewer")
    alerts.stage.set("ash", "closed")
    alerts.api.call("DELETE", f"admin/people/{alerts.stage.member('viewer').pk}/")
    assert alerts.at("09:00") == []


def test_a_person_manages_her_own_mail_and_nobody_elses(switchboard, mailbox):
    alerts = switchboard()
    others = alerts.group("squads", topics=["status"])["number"]
    nurse = alerts.stage.signed_in("hospital")
    form = PageForm(nurse, "/regions/test/alerts/")
    assert "A turn to open is coming" in form.text
    assert "valid email" in form.send(action="destination", address="me").text
    assert form.send(action="destination", address="me@example.org") is None
    hook = {"action": "destination", "channel": "webhook", "address": "a@example.org"}
    assert nurse.post("/regions/test/alerts/", hook).status_code == 403
    [own] = nurse.get("/api/v1/regions/test/alerts/recipients/").json()
    assert form.send(action="test", destination=own["destinations"][0]["number"]) is None
    assert [to for to, _ in mailbox.mails] == [["me@example.org"]]
    assert "can escalate" in form.send(action="subscription", topics="status", wait_minutes=5).text
    for method in ("DELETE", "POST"):
        address = (
            f"/api/v1/regions/test/alerts/destinations/{others}/{'test/' * (method == 'POST')}"
        )
        assert nurse.generic(method, address).status_code == 404


def test_a_group_that_was_told_of_a_closure_is_told_of_its_end(switchboard):
    board = switchboard(plan="bucks")
    board.group("North")
    board.stage.set("dth", "closed")
    assert len(board.at("09:01")) == 1
    board.stage.submit(ClearStatus(Role.HOSPITAL, "dth", "closed"))
    [(_, text)] = board.at("09:02")
    assert text.startswith("This no longer applies: “")
    assert text.endswith(f"now: {board.stage.plan.open_name}.")


def test_a_group_that_the_rules_name_keeps_its_name_and_is_missed_until_it_has_an_address(
    switchboard,
):
    board = switchboard(plan="bucks")
    board.group("North")
    board.post("groups/", name="South")
    north = f"alerts/groups/{board.api.get('alerts/recipients/')[0]['number']}/"
    assert board.api.call("PUT", north, {"name": "EMS North"}).status_code == 400
    page = board.stage.signed_in("admin").get("/regions/bucks/admin/").content.decode()
    assert "The rules send notices to Central, South, which have no address." in page


def test_a_subscription_that_is_removed_escalates_no_more(switchboard):
    board = switchboard(f"{CAP}, limit: 0, when_exceeded: await-approval")
    board.group("deputy", topics=["approval"], wait_minutes=5)
    board.stage.set("ash")
    assert board.at("09:01") == []
    [recipient] = board.api.get("alerts/recipients/")
    board.api.call("DELETE", f"alerts/subscriptions/{recipient['subscriptions'][0]['number']}/")
    assert board.at("09:06") == []
    assert [d["note"] for d in board.deliveries()] == ["Its subscription has been removed."]
