import socket
import threading
import time
from contextlib import ExitStack

import pytest
from standardwebhooks import Webhook, WebhookVerificationError

from statusboard.alerts import courier, lanes
from statusboard.alerts.models import Destination
from statusboard.alerts.rounds import alert_round
from tests.support.forms import text_of

HOSTILE = "Full\r\nBcc: spy@example.org\r\n\r\n{region} {{ 7|add:7 }} =?utf-8?q?x=0A?= @everyone"


def verifies(secret, call):
    try:
        return Webhook(secret).verify(call.body, call.headers) == call.data
    except WebhookVerificationError:
        return False


def test_a_webhook_is_signed_and_both_secrets_sign_for_a_day_after_a_change(switchboard, receiver):
    alerts = switchboard(roll_calls={})
    first = alerts.group("cad", topics=["everything"])
    secrets = [first["secret"], alerts.post(f"destinations/{first['number']}/secret/")["secret"]]
    for clock, expected in (("09:00", [True, True]), ("2026-01-06T09:00", [False, True])):
        alerts.stage.set("ash")
        alerts.at(clock)
        [call] = receiver.calls
        assert [verifies(secret, call) for secret in secrets] == expected
    assert (call.data["type"], call.data["data"]["event"]["scope"]) == ("renewed", "ash")
    shown = str(alerts.api.get("alerts/recipients/")) + str(alerts.api.get("admin/audit/"))
    assert "whsec_" not in shown
    assert "/cad" not in shown


def test_failures_back_off_keep_their_order_and_their_id_and_are_told_to_admins(
    switchboard, receiver
):
    alerts = switchboard()
    alerts.group("cad", topics=["status"])
    receiver.status, ids, tried = 503, set(), []
    alerts.stage.set("ash")
    alerts.stage.set("birch")
    for second in (0, 1, 2, 5, 6, 13, 14, 29, 30):
        tried += [second] * len(alerts.at(f"09:00:{second:02}"))
        ids |= {call.headers["webhook-id"] for call in receiver.calls}
    assert (tried, ids) == ([0, 2, 6, 14, 30], {alerts.deliveries()[0]["id"]})
    assert (
        alerts.api.get("events/?kind=alerts-failing")["results"][0]["message"]
        == "Notifications to cad (Webhook) keep failing."
    )
    admin = alerts.stage.signed_in("admin")
    assert "Alerts fail" in text_of(admin.get("/regions/test/"))
    assert "Attempt 5, Jan 5 09:00:30: It answered 503." in text_of(
        admin.get("/regions/test/admin/deliveries/")
    )

    receiver.status = 200
    alerts.post(f"deliveries/{alerts.deliveries()[0]['number']}/resend/")
    alerts.at("09:00:31")
    assert [call.data["data"]["facilities"] for call in receiver.calls] == [["ash"], ["birch"]]
    assert "Alerts fail" not in text_of(admin.get("/regions/test/"))
    alerts.post(f"deliveries/{alerts.deliveries()[0]['number']}/resend/")
    assert alerts.at("09:01") == [
        ("cad", "Ash went on Divert.\nThis is from 09:00. Ash now: Divert.")
    ]
    assert {receiver.calls[0].headers["webhook-id"]} == ids


def test_a_message_that_is_rejected_or_a_day_old_is_given_up(switchboard, receiver):
    alerts = switchboard(roll_calls={})
    alerts.group("cad", topics=["status"])
    for status, facility in ((422, "ash"), (500, "birch")):
        receiver.status = status
        alerts.stage.set(facility)
        alerts.at("09:00")
    assert alerts.at("2026-01-06T09:01") == []
    assert [(d["state"], d["note"]) for d in alerts.deliveries()] == [
        ("failed", "It answered 422."),
        ("failed", "It could not be sent within a day."),
    ]
    alerts.at("2026-05-01T09:00")
    assert alerts.deliveries() == []


def test_typed_text_stays_text_in_a_mail_a_chat_and_a_template(switchboard, receiver, mailbox):
    template = {"slug": "own", "topic": "status", "statuses": ["divert"]}
    alerts = switchboard(messages=[template | {"subject": "{place}: {reason}", "text": "{reason}"}])
    alerts.group("mail", "desk@example.org", "email", topics=["status"])
    alerts.group("chat", f"json://127.0.0.1:{receiver.port}/chat", "apprise", topics=["status"])
    alerts.api.set("ash", reason=HOSTILE)
    alerts.api.set("elm", "caution")
    alert_round(courier.visit)
    (to, mail), (_, usual) = mailbox.mails
    assert (to, mail["Bcc"], usual["Subject"]) == (
        ["desk@example.org"],
        None,
        "Testshire: Elm went on Caution.",
    )
    assert mail["Subject"] == f"Ash: {' '.join(HOSTILE.replace('=?', '= ?').split())}"
    assert mail.get_content().splitlines() == HOSTILE.splitlines()
    assert mail["Message-ID"].startswith(f"<{alerts.deliveries()[0]['id']}@")
    chat = receiver.calls[0].data["message"]
    assert "{region} {{ 7|add:7 }}" in chat
    assert "@everyone" not in chat


def test_a_test_says_at_once_what_happened_and_is_not_repeated(switchboard, receiver):
    alerts = switchboard()
    path = f"alerts/destinations/{alerts.group('cad')['number']}/test/"
    assert alerts.api.call("POST", path).json()["message"] == "It answered 200."
    assert receiver.calls[0].data["type"] == "test"
    receiver.status = 404
    failed = alerts.api.call("POST", path)
    assert (failed.status_code, failed.json()["message"]) == (409, "It answered 404.")
    assert alerts.at("09:10") == []


@pytest.mark.parametrize(("channel", "scheme"), [("webhook", "http"), ("apprise", "json")])
def test_a_receiver_that_drips_its_answer_is_cut_off(switchboard, settings, channel, scheme):
    settings.ALERT_SECONDS = 0.5
    with socket.create_server(("127.0.0.1", 0)) as server:

        def drip():
            with server.accept()[0] as caller:
                while not caller.sendall(b"H"):
                    time.sleep(0.05)

        def drip_until_cut_off():
            with pytest.raises(ConnectionError):
                drip()

        threading.Thread(target=drip_until_cut_off, daemon=True).start()
        alerts = switchboard()
        number = alerts.group("slow", f"{scheme}://127.0.0.1:{server.getsockname()[1]}/", channel)[
            "number"
        ]
        answer = alerts.api.call("POST", f"alerts/destinations/{number}/test/").json()
    assert answer["message"] == "It did not answer in time."


def test_two_phones_can_be_told_apart_without_showing_their_secret(switchboard):
    alerts = switchboard()
    alerts.group("sms", f"twilio://AC{'a' * 32}:{'b' * 32}@12155550100/12155550123", "apprise")
    assert (
        alerts.api.get("alerts/recipients/")[0]["destinations"][0]["label"]
        == "Twilio, ending in 0123"
    )


def test_a_second_new_secret_does_not_cut_the_first_ones_day_short(switchboard, receiver):
    board = switchboard()
    made = board.group("cad", topics=["status"])
    for _ in range(2):
        board.post(f"destinations/{made['number']}/secret/")
    board.post(f"destinations/{made['number']}/test/")
    [call] = receiver.calls
    assert Webhook(made["secret"]).verify(call.body, call.headers)["type"] == "test"


def test_a_host_that_hangs_holds_only_its_share_of_the_couriers(monkeypatch):
    monkeypatch.setattr(lanes, "PATIENCE_SECONDS", 0.01)

    def enter(label):
        return stack.enter_context(lanes.lane_to(Destination(channel="webhook", label=label)))

    with ExitStack() as stack:
        assert [enter(f"https://dead.example ({n})") for n in range(7)] == [True] * 6 + [False]
        assert enter("https://sound.example")
    with ExitStack() as stack:
        assert enter("https://dead.example")


def test_a_change_that_cannot_be_previewed_or_lacks_its_slash_is_refused(switchboard):
    board = switchboard()
    path = f"alerts/destinations/{board.group('cad')['number']}/"
    assert board.api.call("DELETE", f"{path}?preview=true").status_code == 400
    assert board.api.call("DELETE", path.rstrip("/")).status_code == 404
    assert Destination.objects.count() == 1
