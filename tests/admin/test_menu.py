import re
from dataclasses import replace

from django.urls import resolve

from diversion.pages.admin.menu import build_menu
from diversion.planning.sections import sections
from tests.support.routes import PAGES, filled


def menu_of(response):
    return re.search(r'<nav class="admin-menu".*?</nav>', response.content.decode(), re.S)[0]


def links_in(html):
    return re.findall(r'href="([^"]+)"', html)


def test_every_admin_page_marks_its_place_and_opens_only_its_own_group(admin_of):
    admin = admin_of()
    stage = admin.stage.with_one_of_each()
    routes = [route for route in PAGES if "/admin/" in route]
    assert len(routes) > 20
    for route in routes:
        address = filled(route, person=stage.member("viewer").pk, recipient=stage.group.pk)
        menu = menu_of(admin.client.get(address))
        assert menu.count('aria-current="page"') == 1, route
        assert menu.count('class="admin-group"') == 6, route
        assert len(links_in(menu)) <= 13, route


def test_the_overview_leads_to_every_page(admin_of):
    admin = admin_of()
    linked = set(links_in(admin.get("").content.decode()))
    wanted = {f"{admin.root}plan/{key}/" for key in sections()}
    wanted |= {filled(route) for route in PAGES if re.search(r"/admin/[\w-]+/$", route)}
    # A roster is imported from the list of facilities.
    assert wanted - linked == {f"{admin.root}roster/"}
    assert f"{admin.root}roster/" in links_in(admin.get("plan/facilities/").content.decode())


def test_a_section_that_no_group_lists_appears_under_policy(admin_of, monkeypatch):
    admin = admin_of()
    added = replace(sections()["fields"], key="helipads", title="Helipads")
    monkeypatch.setitem(sections(), "helipads", added)
    address = f"{admin.root}plan/helipads/"
    menu = build_menu("test", resolve(address))
    assert [entry.group.title for entry in menu if entry.current] == ["Policy"]
    assert [link.url for entry in menu for link in entry.links if link.current] == [address]
