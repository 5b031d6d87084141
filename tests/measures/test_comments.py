"""A facility's comment."""

from regions.access import command_line
from regions.roles import Role
from regions.scopes import Scope
from regions.tokens import issue_token
from tests.alerts.conftest import only_loopback, receiver, switchboard  # noqa: F401
from tests.support.cast import Api
from tests.support.plans import SMALL

PATH = "facilities/cedar/comment/"
TEXT = "Use the east door, code <b>4471#</b>"


def messages(api):
    return [(e["time"][11:16], e["message"]) for e in api.get("events/?after=1")["results"]]


def test_an_open_hospital_keeps_a_comment_until_it_removes_it(cast):
    stage = cast.region()
    nurse = stage.api("hospital")
    assert nurse.row("cedar")["comment"] is None
    for clock in ("09:00", "09:01"):
        cast.at(clock)
        assert nurse.call("PUT", PATH, {"text": TEXT}).status_code == 200
    row = stage.api("crew").row("cedar")
    assert row["open"]
    assert row["comment"] == {"text": TEXT, "time": "2026-01-05T09:00:00-05:00", "until": None}
    nurse.call("PUT", PATH, {"text": " "})
    assert nurse.call("DELETE", PATH).json()["message"] == "Cedar has no comment."
    assert nurse.row("cedar")["comment"] is None
    assert messages(nurse) == [
        ("09:00", f"Comment from Cedar: {TEXT}"),
        ("09:01", "The comment of Cedar was removed."),
    ]


def test_a_comment_ends_at_its_time_unless_another_has_replaced_it(cast):
    api = cast.region().api("dispatcher")
    for facility in ("ash", "cedar"):
        api.call(
            "PUT", f"facilities/{facility}/comment/", {"text": "A", "until": "2026-01-05T10:00"}
        )
    api.call("PUT", "facilities/ash/comment/", {"text": "B"})
    cast.at("09:59")
    assert api.row("cedar")["comment"]["until"] == "2026-01-05T10:00:00-05:00"
    cast.at("11:00")
    assert (api.row("cedar")["comment"], api.row("ash")["comment"]["text"]) == (None, "B")
    assert messages(api)[-1] == ("10:00", "The comment of Cedar ended.")


def test_a_bad_comment_is_named_and_leaves_the_last_one(cast):
    nurse = cast.region().api("hospital")
    nurse.call("PUT", PATH, {"text": TEXT})
    for body, field in [
        *(({"text": bad}, "text") for bad in (None, 5, "x" * 501, "a\0", "\ud800")),
        ({}, "text"),
        *(({"text": "A", "until": bad}, "until") for bad in ("soon", "2026-01-05T08:59", 5)),
    ]:
        assert list(nurse.call("PUT", PATH, body).json()["errors"]) == [field]
    assert nurse.row("cedar")["comment"]["text"] == TEXT


def test_a_comment_does_not_come_back_with_a_facility_that_left_the_plan(cast):
    facilities = [*SMALL["facilities"], {"slug": "fir", "name": "Fir"}]
    api = cast.region(facilities=facilities).api("dispatcher")
    api.call("PUT", "facilities/fir/comment/", {"text": TEXT})
    cast.region()
    cast.region(facilities=facilities)
    assert api.row("fir")["comment"] is None


def test_a_comment_reaches_no_feed_alert_wall_link_or_public_board(switchboard, receiver):  # noqa: F811
    alerts = switchboard(public_board=True)
    alerts.group("all", topics=["everything"])
    api = alerts.stage.api("dispatcher")
    api.call("PUT", PATH, {"text": TEXT})
    assert alerts.at("09:00") == [("all", "Cedar has a new comment. Read it on the board.")]
    assert "4471#" not in str(receiver.calls[0].data)
    alerts.stage.set("cedar", "closed")
    feeds = ("have.xml", "cap.atom", "board.csv", "board.geojson")
    replies = [api.call("GET", path) for path in feeds]
    replies += [api.client.get("/api/v1/public/test/board/"), api.client.get("/public/test/")]
    wall = issue_token(command_line(alerts.stage.region), Role.DISPLAY, scope=Scope.BOARD)
    replies += [Api("test", wall).call("GET", "board/")]
    assert {reply.status_code for reply in replies} == {200}
    assert b"4471#" not in b"".join(reply.getvalue() for reply in replies)
    assert b"4471#" in api.call("GET", "board/").content
