import pytest

from diversion.actions.publishing import publish_plan
from diversion.planning.sections import all_entries, sections
from diversion.policy.planfile.reading import plan_to_document
from tests.support.forms import text_of
from tests.support.plans import CAP, CROSSED, SHIPPED, SMALL, named_plan, small_plan

REFUSING = f"{CAP}, limit: 2, when_exceeded: refuse"
EDIT_CAP = "plan/rules/edit/cap/"


def address(section, slug):
    return f"plan/{section.key}/" + (f"edit/{slug}/" if slug else "")


@pytest.mark.parametrize("name", [*SHIPPED, *CROSSED])
def test_saving_every_form_untouched_changes_nothing(admin_of, name):
    admin = admin_of(plan=name)
    for section, slug, _ in all_entries(admin.draft.document):
        # With no base to merge against, all that is kept must have come through the form.
        admin.save(address(section, slug), base="")
    assert admin.draft.changes == []


def test_a_plan_can_be_built_from_nothing_with_the_forms_for_new_entries(admin_of):
    example = admin_of(plan="alameda")
    admin = admin_of(**{key: [] for key in SMALL if isinstance(SMALL[key], list)})
    order = ["region", "roll_calls", "approvals", "capabilities", "facilities", "sectors"]
    for key in [
        *order,
        "neighbours",
        "fields",
        "conditions",
        "statuses",
        "rules",
        "patient_flags",
        "advice",
    ]:
        section = sections()[key]
        for slug in section.entries(example.draft.document):
            values = example.form(address(section, slug)).values | {"base": "", "slug": slug}
            again = admin.form(f"plan/{key}/new/" if slug else f"plan/{key}/").send(**values)
            assert again is None, again.text
    assert admin.draft.document == plan_to_document(named_plan("alameda")) | {"slug": "test"}


def test_every_kind_of_rule_has_a_form_that_names_what_is_missing(admin_of):
    admin = admin_of()
    for key in ("rules", "advice"):
        for kind in set(sections()[key].shape.kinds) - {"must-take"}:
            assert "Not saved" in admin.form(f"plan/{key}/new/?kind={kind}").send().text
    assert admin.draft.changes == []


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"limit": "two"}, "This must be a whole number"),
        ({"limit": "-1"}, "greater than or equal to 0"),
        ({"sector": "nowhere"}, 'There is no sector "nowhere"'),
        ({"statuses": []}, "at least one entry"),
        ({"clause": "a\0b"}, "cannot be stored"),
        ({"statuses": ["closed"]}, "a closure is never refused"),
    ],
)
def test_bad_input_is_explained_and_what_was_typed_is_kept(admin_of, changes, cause):
    admin = admin_of(REFUSING)
    again = admin.form(EDIT_CAP).send(exempt=["birch"], **changes)
    assert cause in again.text
    assert again.values["exempt"] == ["birch"]
    assert admin.draft.changes == []


def test_a_contradiction_can_be_saved_on_purpose_but_not_published(admin_of):
    admin = admin_of()
    rule = {"condition": "all-open", "statuses": ["divert"]}
    assert admin.form("plan/rules/new/?kind=suspend").send(**rule).send(anyway="") is None
    assert "Nobody can start" in admin.form("publish/").send(seen=admin.draft.mark).text
    admin.save("plan/conditions/edit/all-open/", set_by=["dispatcher"])
    admin.save("publish/")
    assert admin.stage.standing.version.number == 2


def test_a_new_entry_cannot_take_the_place_of_another(admin_of):
    admin = admin_of()
    assert "already used" in admin.form("plan/facilities/new/").send(name="Fir", slug="ash").text
    assert "already means" in admin.form("plan/facilities/new/").send(name="ASH").text
    admin.save("plan/facilities/new/", name="North", latitude="41,5", longitude="-71,25")
    assert admin.draft.plan.facility["north-2"].latitude == 41.5


def test_two_admins_who_edit_one_entry_at_once_lose_nothing(admin_of):
    admin = admin_of()
    first, second = (admin.form("plan/sectors/edit/north/") for _ in range(2))
    assert first.send(name="Upland", members=["ash", "birch", "cedar"]) is None
    assert second.send(members=["ash", "birch", "cedar", "dogwood", "elm"], listed=[]) is None
    north = admin.draft.plan.sector["north"]
    assert (north.name, north.members) == ("Upland", ("ash", "birch", "cedar", "elm"))


def test_the_second_of_two_clashing_edits_is_shown_the_first_and_decides(admin_of):
    admin = admin_of(REFUSING)
    first, second = admin.form(EDIT_CAP), admin.form(EDIT_CAP)
    first.send(limit="3", clause="4.1")
    again = second.send(limit="1")
    assert "Another admin changed this to: 3" in again.text
    assert admin.draft.plan.rule["cap"].limit == 3
    assert again.send() is None
    assert (admin.draft.plan.rule["cap"].limit, admin.draft.plan.rule["cap"].clause) == (1, "4.1")


def test_an_edit_of_what_was_removed_meanwhile_can_bring_it_back(admin_of):
    admin = admin_of(REFUSING)
    form = admin.form(EDIT_CAP)
    admin.post("plan/rules/remove/cap/", seen=admin.draft.mark)
    again = form.send(limit="1")
    assert "removed this while you were editing" in again.text
    assert again.send() is None
    assert admin.draft.plan.rule["cap"].limit == 1


def test_a_version_published_from_elsewhere_is_merged_into_the_draft(admin_of):
    admin = admin_of(REFUSING)
    admin.save(EDIT_CAP, limit="1")
    publish_plan(small_plan(REFUSING, board_note="Hello"), "", "Someone")
    assert (admin.draft.plan.board_note, admin.draft.plan.rule["cap"].limit) == ("Hello", 1)
    assert len(admin.draft.changes) == 1


def test_a_draft_that_cannot_be_merged_is_kept_and_says_so(admin_of):
    admin = admin_of()
    admin.save("plan/rules/new/?kind=cool-down", statuses=["caution"], length="1h")
    publish_plan(small_plan(statuses=SMALL["statuses"][1:]), "", "Someone")
    assert "do not fit together" in admin.form("publish/").text
    assert "caution-cool-down" in admin.draft.plan.rule


def test_removing_takes_it_out_of_lists_but_never_widens_a_rule(admin_of):
    admin = admin_of("kind: eligibility, statuses: [no-ct], facilities: [birch]")
    assert "still needed" in text_of(
        admin.post("plan/facilities/remove/birch/", seen=admin.draft.mark)
    )
    admin.post("plan/facilities/remove/ash/", seen=admin.draft.mark)
    assert admin.draft.plan.sector["trauma"].members == ("birch",)


def test_entries_can_be_reordered(admin_of):
    admin = admin_of()
    admin.post("plan/facilities/", up="birch")
    admin.post("plan/facilities/", up="birch")
    assert admin.draft.plan.departments[:3] == ("birch", "ash", "cedar")
    assert [change.verb for change in admin.draft.changes] == ["Reordered"]


@pytest.mark.parametrize("reordered_in_draft", [True, False])
def test_a_new_order_and_an_edit_of_the_same_list_both_survive_a_merge(
    admin_of, reordered_in_draft
):
    admin, (ash, birch, cedar, *rest) = admin_of(), SMALL["facilities"]
    if reordered_in_draft:
        admin.post("plan/facilities/", up="birch")
        published = [ash, birch, cedar | {"phone": "555-0199"}, *rest]
    else:
        admin.save("plan/facilities/edit/cedar/", phone="555-0199")
        published = [birch, ash, cedar, *rest]
    publish_plan(small_plan(facilities=published), "", "Someone")
    plan = admin.draft.plan
    assert (plan.departments[:2], plan.facility["cedar"].phone) == (("birch", "ash"), "555-0199")
