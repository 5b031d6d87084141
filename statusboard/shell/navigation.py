"""Which pages of a region each role is offered, and in what order."""

from dataclasses import dataclass
from typing import NamedTuple

from django.urls import reverse

from diversion.policy.plan import Plan
from regions.access import Actor
from regions.roles import ACTS_FOR_ANY_FACILITY, Role
from rollcall.actions.arranging import ORDERED_BY

ON_A_PHONE = 4
ON_A_DESKTOP = 6


class Page(NamedTuple):
    label: str
    icon: str


# By the names of their routes.
PAGES = {
    "crew": Page("My unit", "ambulance"),
    "board": Page("Board", "layout-grid"),
    "desk": Page("Approvals", "inbox"),
    "incidents": Page("Incidents", "siren"),
    "roll-call": Page("Roll call", "radio"),
    "map": Page("Map", "map"),
    "beds": Page("Beds", "bed"),
    "offloads": Page("Offloads", "timer"),
    "announcements": Page("Announcements", "megaphone"),
    "measures": Page("Measures", "gauge"),
    "paperwork": Page("Forms", "clipboard-list"),
    "reports": Page("Reports", "chart-column"),
    "log": Page("Log", "scroll-text"),
    "policy": Page("Rules", "scale"),
    "own-alerts": Page("My notifications", "bell"),
    "admin": Page("Admin", "settings"),
}
FIRST_PAGES = {
    Role.HOSPITAL: ("board", "roll-call", "paperwork", "beds", "incidents"),
    Role.CREW: ("crew", "board", "map", "offloads"),
    Role.DUTY_OFFICER: ("desk", "board", "incidents", "roll-call", "paperwork"),
    Role.ADMIN: ("board", "desk", "reports", "admin", "paperwork"),
}


@dataclass
class Link:
    page: str
    label: str
    icon: str
    url: str
    current: bool


@dataclass
class Navigation:
    phone: list[Link]
    """In the bar on every screen."""
    desktop: list[Link]
    """In the bar on a wide screen, and under More on a phone."""
    more: list[Link]


def navigation_for(actor: Actor, plan: Plan, page: str, facility: str) -> Navigation:
    """Order a role's pages, its own hospitals first. `page` and `facility` say where it is now."""
    links = []
    own = [plan.facility[slug] for slug in plan.board_facilities if slug in actor.facilities]
    for entry in own:
        label = "My ED" if len(own) == 1 and entry.slug in plan.departments else entry.label
        url = reverse("console", args=[plan.slug, entry.slug])
        current = page == "console" and facility == entry.slug
        links.append(Link("console", label, "hospital", url, current))
    for name in dict.fromkeys([*FIRST_PAGES.get(actor.role, ()), *PAGES]):
        if _is_offered(name, actor.role, plan):
            url = reverse(name, args=[plan.slug])
            links.append(Link(name, PAGES[name].label, PAGES[name].icon, url, name == page))
    return Navigation(links[:ON_A_PHONE], links[ON_A_PHONE:ON_A_DESKTOP], links[ON_A_DESKTOP:])


def _is_offered(page: str, role: Role, plan: Plan) -> bool:
    conditions = {
        "crew": role is Role.CREW,
        "desk": role in ACTS_FOR_ANY_FACILITY,
        "roll-call": bool(plan.roll_calls.times) or role in ORDERED_BY,
        "beds": bool(plan.bed_categories),
        "measures": bool(plan.measures),
        "paperwork": role not in (Role.VIEWER, Role.DISPLAY),
        "admin": role is Role.ADMIN,
    }
    return conditions.get(page, True)
