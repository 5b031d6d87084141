"""Measures in the plan editor."""

import pytest

from tests.support.forms import text_of
from tests.support.measures import MEASURES, report

NEW = "plan/measures/new/"


@pytest.fixture
def admin(admin_of):
    return admin_of(measures=MEASURES, bed_categories=[{"slug": "icu", "name": "ICU beds"}])


def error_on(form, name):
    """Give the HTML of the error that follows a field."""
    control = form.response.content.decode().partition(f'name="{name}"')[2]
    return control.partition('class="control"')[0].partition('class="urgent"')[2]


def test_saving_each_type_of_measure_untouched_changes_nothing(admin):
    for measure in MEASURES:
        admin.save(f"plan/measures/edit/{measure['slug']}/", base="")
    assert admin.draft.changes == []


def test_nedocs_needs_nothing_typed(admin_of):
    admin = admin_of()
    admin.save(f"{NEW}?type=nedocs")
    review = text_of(admin.get("publish/"))
    assert "Added the measure NEDOCS The NEDOCS crowding score" in review
    assert "It goes stale after 4 hours." in review


def test_what_was_typed_for_another_type_is_left_out(admin):
    band = {"name": "Out", "colour": "red", "answers": "None", "at_least": "4"}
    rows = {f"bands.7.{key}": value for key, value in band.items()}
    admin.save(NEW, name="Blood", type="choice", choices="Some\nNone", unit="bags", **rows)
    blood = admin.draft.plan.measure["blood"]
    assert blood.unit is None
    assert [(band.answers, band.at_least) for band in blood.bands] == [(("None",), None)]


def test_a_limit_can_have_a_thousands_separator(admin):
    admin.save(NEW, name="Masks", plausible_max="12,000")
    assert admin.draft.plan.measure["masks"].plausible_max == 12000


def test_the_formula_field_offers_what_a_formula_can_use(admin):
    page = admin.get("plan/measures/edit/occupancy/").content.decode()
    offered = [part.partition('"')[0] for part in page.split('data-inserts="')[1:]]
    assert offered == ["census", "ed-beds", "nedocs", "icu"]


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("", "needs a formula"),
        ("census +", "not a complete formula"),
        ("censos / 2", "There is no measure"),
        ("census-icu", "spaces around a minus"),
        ("decon * 2", "is not a number"),
        ("load + 1", "cannot depend on itself"),
    ],
)
def test_a_bad_formula_is_explained_at_its_field(admin, formula, cause):
    again = admin.form(NEW).send(name="Load", type="formula", formula=formula)
    assert cause in error_on(again, "formula")
    assert again.values["formula"] == [formula]
    assert admin.draft.changes == []


def test_a_draft_with_a_broken_formula_can_still_be_read_and_mended(admin):
    admin.save(NEW, name="Load", type="formula", formula="later", stale_after="1h", anyway="")
    for page in ("", "plan/measures/", "publish/"):
        assert 'There is no measure "later"' in text_of(admin.get(page))
    admin.save(NEW, name="Later")
    assert admin.draft.problems == []


def test_what_a_formula_uses_cannot_be_removed_or_retyped_but_can_be_renamed(admin):
    admin.save(NEW, name="Spare", type="formula", formula="icu - 1")
    for path, formula in (
        ("measures/remove/census", "Occupancy"),
        ("bed_categories/remove/icu", "Spare"),
    ):
        assert f"remove this first. {formula}" in text_of(admin.get(f"plan/{path}/"))
    edit = "plan/measures/edit/census/"
    assert 'Occupancy: "census" is not a number' in admin.form(edit).send(type="text").text
    admin.save(edit, name="Patients")
    assert admin.draft.problems == []


def test_the_review_says_a_change_of_bands_in_words(admin):
    admin.save("plan/measures/edit/occupancy/", **{"bands.1.at_least": "85"})
    assert "to Normal (green), Full (yellow) from 85, Over" in text_of(admin.get("publish/"))


def test_publishing_warns_of_the_values_that_leave_the_board(admin):
    values = {"decon": "Down", "on-call": "Dr. Vale", "drill": "2020-01-05", "census": 4}
    assert report(admin.stage.api("hospital"), values).status_code == 200
    admin.save("plan/measures/edit/on-call/", type="number")
    admin.save("plan/measures/edit/decon/", choices="Ready", **{"bands.0.answers": "Ready"})
    for slug in ("drill", "nedocs"):
        admin.post(f"plan/measures/remove/{slug}/", seen=admin.draft.mark)
    assert admin.get("publish/").context["impacts"] == [
        f"{cause}, so what Cedar reported leaves the board."
        for cause in (
            "Decon loses a choice",
            "On call becomes another kind of value",
            "Last drill is removed",
        )
    ]


def test_a_measure_with_a_bed_categorys_name_is_that_bed_count(admin):
    admin.save(NEW, name="icu Beds", stale_after="4h")
    assert admin.draft.plan.measure["icu"].stale_after is not None
    assert "It is the same value as the bed category." in text_of(admin.get("publish/"))
