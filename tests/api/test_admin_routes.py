import json

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from tests.support.cast import Api
from tests.support.plans import CAP, plan_text

KEY = {"Idempotency-Key": "k"}


def upload(api, path, text=None, method="POST", **fields):
    fields |= {"file": SimpleUploadedFile("sent.txt", text.encode())} if text else {}
    return api.client.generic(
        method, f"{api.root}admin/{path}", encode_multipart(BOUNDARY, fields), MULTIPART_CONTENT
    )


def marks(proposal):
    return {"seen": proposal["mark"], "foreseen": proposal["foreseen"]}


def test_a_plan_is_drafted_tried_published_and_taken_back(cast):
    stage = cast.region()
    api = stage.api("admin")
    for facility in ("ash", "birch"):
        stage.set(facility)
    cast.at("11:00")
    faults = upload(api, "draft/", plan_text(f"{CAP}, limit: x"), "PUT")
    assert (faults.status_code, "Line " in faults.json()["errors"]["file"][0]) == (400, True)
    stale = api.get("admin/draft/")
    rule = f"{CAP}, limit: 1, when_exceeded: open-all, condition: all-open, lasts: 1h"
    assert upload(api, "draft/", plan_text(rule), "PUT", seen=stale["mark"]).status_code == 200
    assert (
        upload(api, "draft/", json.dumps(stale["plan"]), "PUT", seen=stale["mark"]).status_code
        == 409
    )

    tried = upload(api, "draft/what-if/", start="2026-01-05", end="2026-01-05").json()
    assert tried["totals"][0] == {"label": "Diversion hours", "live": 4, "draft": 0}
    assert api.call("POST", "admin/draft/check/").json()["idle_rules"] == []
    draft = api.get("admin/draft/")
    assert draft["changes"][0].startswith("Added the rule Cap")
    assert "Divert at Ash was ended by the plan." in draft["effects"]
    assert api.call("POST", "admin/draft/publish/", marks(stale)).status_code == 409
    answers = [api.call("POST", "admin/draft/publish/", marks(draft), **KEY).json() for _ in "12"]
    assert [answer["number"] for answer in answers] == [2, 2]
    assert api.row("ash")["open"]
    api.call("POST", "admin/versions/1/restore/", marks(api.get("admin/versions/1/")))
    assert [row["note"] for row in api.get("admin/versions/")] == ["Back to version 1.", "", ""]


def test_a_roster_and_a_history_are_previewed_and_imported(cast):
    api = cast.region().api("admin")
    roster = "Site,latitude,longitude\nOak General,41,-71"
    preview = upload(api, "roster/preview/", roster, column="name=Site").json()
    assert [(row["name"], row["action"]) for row in preview["facilities"]] == [
        ("Oak General", "add")
    ]
    assert api.get("admin/draft/")["changes"] == []
    upload(api, "roster/", roster, column="name=Site")
    assert len(api.get("admin/draft/")["changes"]) == 1
    api.call("DELETE", "admin/draft/")
    assert api.get("admin/draft/")["changes"] == []

    log = "facility,status,start,end\nOak,divert,2026-01-01 01:00,2026-01-01 03:00"
    assert upload(api, "history/preview/", log).json()["unmatched"] == {
        "facility": ["Oak"],
        "status": [],
    }
    number = upload(api, "history/", log, facility="Oak=elm").json()["number"]
    assert [(row["state"], row["stored"]) for row in api.get("admin/history/")] == [("done", 1)]
    assert api.get("reports/hours/")["rows"][0]["hours"] == 2
    api.call("DELETE", f"admin/history/{number}/")
    assert api.get("reports/hours/")["rows"] == []


def test_a_token_is_made_once_for_a_repeated_key_and_its_secret_is_not_kept(cast):
    api = cast.region().api("admin")
    body = {"name": "Cedar desk", "role": "hospital", "facilities": ["cedar"]}
    first, again = (api.call("POST", "admin/tokens/", body, **KEY).json() for _ in "12")
    assert (again["number"], again["secret"]) == (first["number"], None)
    made = Api("test", first["secret"])
    assert (made.set("cedar").status_code, made.set("ash").status_code) == (200, 403)
    assert [row["facilities"] for row in api.get("admin/tokens/")] == [[], ["cedar"]]
    api.call("DELETE", f"admin/tokens/{first['number']}/")
    assert made.set("cedar").status_code == 401
    assert (
        api.get("admin/audit/?area=tokens&text=revoked")[0]["message"]
        == "Revoked the token Cedar desk."
    )


def test_people_are_invited_changed_and_removed_but_the_last_admin_stays(cast, client):
    stage = cast.region()
    api, admin, viewer = stage.api("admin"), stage.member("admin").pk, stage.member("viewer").pk
    invited = api.call("POST", "admin/invitations/", {"name": "Dana", "role": "crew"}).json()
    assert client.get(invited["secret"]).status_code == 200
    api.call("DELETE", f"admin/invitations/{invited['number']}/")
    assert (client.get(invited["secret"]).status_code, api.get("admin/invitations/")) == (403, [])
    assert api.call("PUT", f"admin/people/{viewer}/", {"role": "hospital"}).status_code == 400
    api.call("PUT", f"admin/people/{viewer}/", {"role": "dispatcher"})
    assert [row["role"] for row in api.get("admin/people/")] == ["admin", "dispatcher"]
    assert api.call("DELETE", f"admin/people/{admin}/").status_code == 409
    reset = stage.signed_in("admin").post(f"{api.root}admin/people/{viewer}/password-reset/").json()
    assert "/password/reset/key/" in reset["secret"]
    assert api.call("PUT", "admin/security/", {"requires_two_factor": False}).status_code == 403
