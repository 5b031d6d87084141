"""Alerts through real processes, to a real mail server and a real receiver."""

import pytest
from standardwebhooks import Webhook

from tests.support.processes import eventually
from tests.support.receivers import Mailbox, Receiver

SENT = "SELECT count(*) FROM statusboard_delivery WHERE state = 'sent'"


@pytest.fixture
def ends():
    with Mailbox() as mailbox, Receiver() as receiver, Receiver() as hung:
        hung.open.clear()
        yield mailbox, receiver, hung


def set_up(site, mailbox, receiver, hung):
    site.env |= {"EMAIL_URL": mailbox.url, "STATUSBOARD_ALERT_HOSTS": "127.0.0.1"}
    site.env |= {"STATUSBOARD_ALERT_SECONDS": "4", "STATUSBOARD_URL": "https://board.example.org"}
    server = site.serve()

    def post(path, **body):
        return server.call("POST", "test", f"alerts/{path}", "admin", json=body).json()

    group = f"recipients/{post('groups/', name='All')['number']}"
    post(f"{group}/subscriptions/", topics=["status"])
    post(f"{group}/destinations/", channel="webhook", address=hung.url)
    post(f"{group}/destinations/", channel="email", address="desk@example.org")
    return server, post(f"{group}/destinations/", channel="webhook", address=receiver.url)["secret"]


def test_an_embedded_server_sends_alerts_itself(embedded, ends):
    mailbox, receiver, _ = ends
    server, secret = set_up(embedded, *ends)
    server.set("test", "ash", "divert")
    [call] = eventually(lambda: receiver.calls, "the webhook")
    assert Webhook(secret).verify(call.body, call.headers)["type"] == "declared"
    [(_, mail)] = eventually(lambda: mailbox.mails, "the mail")
    assert mail.get_content().splitlines() == [
        "Ash went on Divert.",
        "https://board.example.org/regions/test/",
    ]


def test_celery_delivers_though_its_worker_is_killed_and_a_receiver_is_down(scaled, ends):
    mailbox, receiver, hung = ends
    server, secret = set_up(scaled, *ends)
    receiver.open.clear()
    courier, _ = scaled.start_celery(["courier", "beat"])
    eventually(lambda: "alerts" not in server.failing_parts(), "Celery to take the alerts over")
    server.set("test", "ash", "divert")
    # With no web process to stand in, only Celery can be sending.
    server.process.kill()
    eventually(lambda: receiver.calls and hung.calls and mailbox.mails, "the first attempts")
    courier.kill()
    assert scaled.query(SENT) <= [(1,)]

    receiver.stop()
    scaled.start_celery(["courier"])
    refused = "SELECT 1 FROM statusboard_attempt WHERE detail = 'It cannot be reached.'"
    eventually(lambda: scaled.query(refused), "an attempt on the receiver that is down")
    receiver.start()
    eventually(lambda: scaled.query(SENT) == [(2,)], "both deliveries")
    assert len({call.headers["webhook-id"] for call in receiver.calls}) == 1 < len(receiver.calls)
    last = receiver.calls[-1]
    assert Webhook(secret).verify(last.body, last.headers)["data"]["facilities"] == ["ash"]
    assert {(*to, mail["Subject"]) for to, mail in mailbox.mails} == {
        ("desk@example.org", "Testshire: Ash went on Divert.")
    }
