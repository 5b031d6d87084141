"""A fake resolver answers every name, and only the tests' own receiver is connected to."""

import pytest

from statusboard.alerts import guard

PUBLIC = "93.184.216.34"
BARRED = [
    *("127.0.0.1", "10.1.2.3", "172.16.0.1", "192.168.1.1", "169.254.1.1", "100.64.0.1", "0.0.0.0"),
    *("224.0.0.1", "::1", "::", "fe80::1", "fd00::1", "fec0::1", "::ffff:10.0.0.1"),
    *("64:ff9b::a00:1", "2002:a00:1::1", "::a00:1"),
]
CHANNELS = [("webhook", "http"), ("apprise", "json")]


@pytest.fixture
def network(monkeypatch, settings, receiver):
    """`names` is the resolver. A connection to anything is recorded, and goes to the receiver."""
    connect = guard._open_connection

    class Network:
        names, connections = {}, []

    def record(address, *args, **kwargs):
        Network.connections.append(address[0])
        return connect(("127.0.0.1", receiver.port), *args, **kwargs)

    settings.ALERT_HOSTS = []
    monkeypatch.setattr(guard, "resolve", lambda host, port: Network.names[host])
    monkeypatch.setattr(guard, "_open_connection", record)
    return Network


def send_test(alerts, number):
    return alerts.api.call("POST", f"alerts/destinations/{number}/test/").json()["message"]


@pytest.mark.parametrize(("channel", "scheme"), CHANNELS)
def test_a_name_that_turns_private_is_barred_before_any_connection(
    switchboard, network, channel, scheme
):
    alerts = switchboard()
    number = alerts.group("cad", f"{scheme}://cad.example.org/", channel)["number"]
    for address in BARRED:
        network.names["cad.example.org"] = [PUBLIC, address]
        assert "is on a private network" in send_test(alerts, number), address
    assert network.connections == []
    network.names["cad.example.org"] = [PUBLIC]
    assert "private" not in send_test(alerts, number)
    assert network.connections == [PUBLIC]


@pytest.mark.parametrize(("channel", "scheme"), CHANNELS)
def test_a_redirect_reaches_no_private_host(switchboard, network, receiver, channel, scheme):
    alerts = switchboard()
    network.names |= {"cad.example.org": [PUBLIC], "inner.example.org": ["10.0.0.5"]}
    receiver.status, receiver.headers = 307, {"Location": "http://inner.example.org/"}
    answer = send_test(
        alerts, alerts.group("cad", f"{scheme}://cad.example.org/", channel)["number"]
    )
    assert ("not followed" if channel == "webhook" else "is on a private network") in answer
    assert network.connections == [PUBLIC]


@pytest.mark.parametrize("allowed", ["CAD.county.example", "10.0.0.5", "10.0.0.0/24"])
def test_the_operator_can_allow_a_host_or_a_network(switchboard, network, settings, allowed):
    alerts, settings.ALERT_HOSTS = switchboard(), [allowed]
    network.names |= {"cad.county.example": ["10.0.0.5"], "other.county.example": ["10.0.1.5"]}
    numbers = [alerts.group(host, f"http://{host}/")["number"] for host in network.names]
    assert send_test(alerts, numbers[0]) == "It answered 200."
    assert "private" in send_test(alerts, numbers[1])


def test_the_operators_proxy_is_used_but_not_for_a_private_host(switchboard, network, monkeypatch):
    monkeypatch.setenv("http_proxy", "http://10.0.0.9:3128")
    monkeypatch.setenv("no_proxy", "none.example")
    alerts = switchboard()
    network.names |= {"cad.example.org": [PUBLIC], "inner.example.org": ["10.0.0.5"]}
    answers = [send_test(alerts, alerts.group(h, f"http://{h}/")["number"]) for h in network.names]
    assert (answers[0], "private" in answers[1]) == ("It answered 200.", True)
    assert network.connections == ["10.0.0.9"]


def test_an_address_that_could_never_be_used_is_refused_as_it_is_typed(switchboard, network):
    alerts = switchboard()
    path = f"alerts/recipients/{alerts.post('groups/', name='cad')['number']}/destinations/"
    for channel, address, words in (
        ("webhook", "http://localhost:8000/", "private"),
        ("webhook", "https://[::1]/", "private"),
        ("apprise", "json://192.168.0.1/", "private"),
        ("webhook", "file:///notes.txt", "http or https"),
        ("webhook", "http://cad.example.org:port/", "http or https"),
        ("apprise", "nonsense://x", "cannot read"),
        ("apprise", "syslog://", "over HTTP"),
        ("apprise", "mailto://user:secret@example.org", "over HTTP"),
        ("apprise", "json://cad.example.org/?template=notes.txt", "name a file"),
        ("email", "a@example.org\nBcc: b@example.org", "one line"),
        ("email", "a@example.org", "sends no email"),
    ):
        answer = alerts.api.call("POST", path, {"channel": channel, "address": address})
        assert (answer.status_code, words in answer.json()["detail"]) == (400, True), address
    assert network.connections == []
