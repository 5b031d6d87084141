from tests.support.forms import text_of

IDLE_STATUS = "Cath &lt;Lab&gt; Diversion diverts nobody"
IDLE_FLAG = "The flag STEMI changes nothing"


def test_check_and_publish_both_warn_until_a_rule_joins_a_new_status_and_flag(admin_of):
    admin = admin_of(plan="san-francisco")
    status = {"name": "Cath <Lab> Diversion", "colour": "pink", "turns_away": "some"}
    admin.save("plan/statuses/new/", slug="no-cath", **status)
    admin.save("plan/patient_flags/new/", slug="stemi", name="STEMI")
    for page in (admin.post("check/", run="1"), admin.get("publish/")):
        assert IDLE_STATUS in page.content.decode()
        assert IDLE_FLAG in text_of(page)
    api = admin.stage.api("admin")
    checked = api.call("POST", "admin/draft/check/").json()["advice"]
    assert [finding["slug"] for finding in checked["findings"][:2]] == ["no-cath", "stemi"]
    assert api.get("admin/draft/")["advice"] == checked

    admin.save("plan/advice/new/?kind=diverts", statuses=["no-cath"], patients=["stemi"])
    page = admin.get("publish/")
    assert "diverts nobody" not in text_of(page)
    assert IDLE_FLAG not in text_of(page)
