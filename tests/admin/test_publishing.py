import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import IntegrityError, transaction

from diversion.models import EpisodeHistory
from diversion.policy.planfile.reading import parse_plan, plan_to_document
from diversion.policy.planfile.writing import write_plan
from regions.models import User
from tests.support.forms import text_of
from tests.support.plans import CAP, CROSSED, SHIPPED, named_plan, small_plan

OPENING = f"{CAP}, limit: 3, when_exceeded: open-all, condition: all-open, lasts: 2h"
EDIT_CAP = "plan/rules/edit/cap/"


def upload(content):
    return SimpleUploadedFile("plan.yaml", content)


def test_publishing_shows_what_it_will_do_and_then_does_it(admin_of):
    admin = admin_of(OPENING)
    for facility in ("ash", "birch"):
        admin.stage.set(facility)
    admin.save(EDIT_CAP, limit="1")
    review = admin.form("publish/")
    assert "How many at once: from 3 to 1" in review.text
    assert "Divert at Ash was ended by the plan." in review.text
    assert len(admin.stage.standing.state.episodes) == 2

    assert review.send(note="Winter") is None
    assert admin.stage.standing.state.episodes == {}
    assert admin.draft.changes == []
    assert {episode.plan_version.number for episode in EpisodeHistory.objects.all()} == {1}
    assert "by Sam Admin. Winter" in text_of(admin.get("versions/"))


@pytest.mark.parametrize("meanwhile", ["board", "draft"])
def test_nothing_is_published_that_the_admin_has_not_seen(admin_of, meanwhile):
    admin = admin_of(OPENING)
    admin.stage.set("ash")
    admin.save(EDIT_CAP, limit="1")
    review = admin.form("publish/")
    admin.stage.set("birch") if meanwhile == "board" else admin.save(EDIT_CAP, limit="2")
    again = review.send()
    assert "Not published" in again.text
    assert admin.stage.standing.version.number == admin.stage.region.plan_versions.count() == 1
    assert again.send() is None


def test_a_running_closure_cannot_be_published_away(admin_of):
    admin = admin_of()
    admin.stage.set("ash", "closed")
    admin.post("plan/statuses/remove/closed/", seen=admin.draft.mark)
    review = admin.form("publish/")
    assert "a closure that the new plan does not have" in review.text
    assert "Not published" in review.send(seen=admin.draft.mark).text


def test_going_back_makes_a_new_version_and_keeps_the_draft(admin_of):
    admin = admin_of(OPENING)
    admin.save(EDIT_CAP, limit="1")
    admin.save("publish/")
    admin.save("plan/region/", board_note="Not yet published")
    admin.save("versions/1/restore/")
    live = admin.stage.standing.version
    assert (live.number, live.plan.rule["cap"].limit, live.plan.board_note) == (3, 3, "")
    assert [change.name for change in admin.draft.changes] == ["Region"]
    assert "from 1 to 3" in text_of(admin.get("versions/3/"))
    assert "are the same" in text_of(admin.get("versions/3/?against=1"))


def test_discarding_needs_the_draft_to_be_as_it_was_seen(admin_of):
    admin = admin_of(OPENING)
    admin.save(EDIT_CAP, limit="1")
    seen = admin.draft.mark
    admin.save(EDIT_CAP, limit="2")
    assert "Someone has changed the plan" in text_of(admin.post("", discard=seen))
    admin.post("", discard=admin.draft.mark)
    assert admin.draft.changes == []


@pytest.mark.parametrize("name", [*SHIPPED, *CROSSED])
def test_a_plan_that_is_imported_and_exported_keeps_its_meaning(admin_of, name):
    admin, plan = admin_of(slug="other"), named_plan(name)
    admin.save("files/", file=upload(write_plan(plan).encode("utf-16")))
    exported = parse_plan(admin.get("files/?download").content.decode())
    assert plan_to_document(exported) == plan_to_document(plan) | {"slug": "other"}


@pytest.mark.parametrize("text", ["null", "no", "a: b #c", "two\nlines", "a\u2028b", "é 'x' \"y\""])
def test_any_text_survives_a_plan_file(text):
    rule = "kind: duty, title: Review, statuses: [divert]"
    plan = small_plan(
        rule,
        board_note=text,
        statuses=[{"slug": "divert", "name": text, "colour": "red", "turns_away": "most"}],
    )
    assert plan.board_note == text
    assert plan_to_document(parse_plan(write_plan(plan))) == plan_to_document(plan)


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"format: 1\nnmae: x", "Line 2"), (b"#" * (2 * 2**20 + 1), "larger than 2 MB")],
    ids=["misspelt", "large"],
)
def test_a_bad_file_leaves_the_draft_alone(admin_of, content, cause):
    admin = admin_of(OPENING)
    admin.save(EDIT_CAP, limit="1")
    assert cause in admin.form("files/").send(file=upload(content)).text
    assert admin.draft.plan.rule["cap"].limit == 1


def test_the_audit_log_filters_exports_and_cannot_be_changed(admin_of):
    admin = admin_of(OPENING)
    User.objects.update(first_name="=1+1")
    admin.save(EDIT_CAP, limit="1")
    admin.save("publish/")
    assert admin.audit[1:] == [
        "Edited the rule “Cap in North: 1 at once”.",
        "Published version 2 of the plan.",
    ]
    page = text_of(admin.get("audit/?area=draft&text=how+many&start=2026-01-05&end=2026-01-05"))
    assert "Edited the rule" in page
    assert "Published version" not in page
    assert "Nothing matches" in text_of(admin.get("audit/?start=2026-01-06"))
    assert "valid date" in text_of(admin.get("audit/?start=soon&download"))
    exported = admin.get("audit/?area=draft&download").getvalue().decode("utf-8-sig")
    assert '"2026-01-05T09:00:00-05:00","\'=1+1 Admin","draft"' in exported
    with pytest.raises(IntegrityError), transaction.atomic():
        admin.stage.region.audit.update(actor="Nobody")
