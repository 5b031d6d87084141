"""Measures and comments on real sockets."""

from tests.measures.test_reporting import SECRET
from tests.support.installation import next_message
from tests.support.measures import MEASURES


def values_in(message):
    return {
        (row["slug"], slug): reading["value"]
        for row in message["facilities"]
        for slug, reading in row["measures"].items()
    }


def test_each_socket_gets_what_its_role_sees_from_any_process(installation):
    installation.load(measures=[MEASURES[0], SECRET])
    writer, reader = installation.serve(), installation.serve()

    def socket(role):
        return reader.socket("test", reader.credentials("test", role))

    def report(facility, **values):
        path = f"facilities/{facility}/measures/"
        return writer.call("POST", "test", path, "admin", json={"values": values}).json()[
            "revision"
        ]

    report("ash", census=1, staff=1)
    revision = report("cedar", census=2, staff=2)
    with socket("viewer") as viewer, socket("hospital") as nurse, socket("duty-officer") as officer:
        public = {("ash", "census"): 1, ("cedar", "census"): 2}
        own = public | {("cedar", "staff"): 2}
        snapshots = [values_in(next_message(each)) for each in (viewer, nurse, officer)]
        assert snapshots == [public, own, own | {("ash", "staff"): 1}]

        tag = reader.call("GET", "test", "board/", "viewer").headers["ETag"]
        assert report("ash", census=3, staff=4) == revision
        changes = [next_message(each, "change") for each in (viewer, nurse, officer)]
        public = {("ash", "census"): 3}
        assert [*map(values_in, changes)] == [public, public, public | {("ash", "staff"): 4}]
        assert ["staff" in change["measure_totals"] for change in changes] == [False, False, True]
        assert {(change["after"], change["revision"]) for change in changes} == {(revision,) * 2}
        headers = reader.credentials("test", "viewer") | {"If-None-Match": tag}
        assert reader.http.get("/api/v1/regions/test/board/", headers=headers).status_code == 200

        writer.call("PUT", "test", "facilities/ash/comment/", "admin", json={"text": "Bay 2"})
        assert next_message(viewer, "change")["facilities"][0]["comment"]["text"] == "Bay 2"
