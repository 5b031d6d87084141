import pytest

from regions.access import Actor
from regions.roles import Role
from regions.templatetags.components import phone_link
from statusboard.shell.navigation import PAGES, navigation_for
from tests.support.measures import MEASURES

BEDS = [{"slug": "ed", "name": "ED"}]


def links_of(stage, actor, page="", facility=""):
    navigation = navigation_for(actor, stage.plan, page, facility)
    return [*navigation.phone, *navigation.desktop, *navigation.more]


@pytest.mark.parametrize(
    ("role", "labels"),
    [
        ("hospital", ["My ED", "Board", "Roll call", "Forms"]),
        ("crew", ["My unit", "Board", "Map", "Offloads"]),
        ("dispatcher", ["Board", "Approvals", "Incidents", "Roll call"]),
        ("duty-officer", ["Approvals", "Board", "Incidents", "Roll call"]),
        ("admin", ["Board", "Approvals", "Reports", "Admin"]),
        ("viewer", ["Board", "Incidents", "Roll call", "Map"]),
    ],
)
def test_a_phone_has_each_roles_own_four_pages(cast, role, labels):
    stage = cast.region()
    actor = stage.actor(role, "cedar" if role == "hospital" else "")
    assert [link.label for link in navigation_for(actor, stage.plan, "", "").phone] == labels


def test_every_page_is_offered_to_someone_and_opens_for_all_who_are_offered_it(cast):
    stage = cast.region(bed_categories=BEDS, measures=MEASURES)
    offered = set()
    for role in Role:
        browser = stage.signed_in(role)
        for link in links_of(stage, stage.actor(role, "cedar" if role == "hospital" else "")):
            response = browser.get(link.url)
            assert response.status_code == 200, (role, link.url)
            assert 'aria-current="page"' in response.text, (role, link.url)
            offered.add(link.page)
    assert offered == {"console", *PAGES}


def test_pages_that_the_plan_has_no_use_for_are_left_out(cast):
    stage = cast.region(roll_calls={})
    nurses = {link.page for link in links_of(stage, stage.actor("hospital", "cedar"))}
    assert not nurses & {"beds", "roll-call"}
    assert "roll-call" in {link.page for link in links_of(stage, stage.actor("duty-officer"))}


def test_a_nurse_of_two_hospitals_gets_each_by_name_and_only_one_is_current(cast):
    stage = cast.region()
    nurse = Actor(stage.region, "Sam", Role.HOSPITAL, frozenset(["elm", "ash", "control"]), "sam")
    links = links_of(stage, nurse, "console", "elm")
    assert [link.label for link in links if link.page == "console"] == ["Ash", "Elm"]
    assert [link.label for link in links if link.current] == ["Elm"]


@pytest.mark.parametrize(
    ("text", "dialed"),
    [
        ("401-555-0101", "4015550101"),
        ("+1 (401) 555-0101", "+14015550101"),
        ("401.555.0101 ext. 12", "4015550101,12"),
        ("Charge desk: 555-0101 x4", "5550101,4"),
        ("555-0101 or 555-0102", "5550101"),
        ("911", "911"),
    ],
)
def test_a_phone_number_is_a_link_that_dials_it(text, dialed):
    assert phone_link(text) == f'<a class="phone" href="tel:{dialed}">{text}</a>'


def test_what_is_no_phone_number_stays_text_and_markup_beside_one_is_escaped():
    assert [phone_link(text) for text in (None, "", "By radio")] == ["", "", "By radio"]
    assert not hasattr(phone_link("<b>By radio</b>"), "__html__")
    assert "&lt;b&gt;555-0101" in phone_link("<b>555-0101")
