"""The admin's menu: a few groups of pages, of which only the current one is open."""

from dataclasses import dataclass

from django.urls import ResolverMatch, reverse

from diversion.planning.sections import sections


@dataclass(frozen=True)
class MenuPage:
    """A page that is not a section of the plan."""

    title: str
    route: str
    subpages: tuple[str, ...] = ()
    """The routes that are reached from it."""


@dataclass(frozen=True)
class MenuGroup:
    title: str
    icon: str
    purpose: str
    pages: tuple[MenuPage | str, ...]
    """A string is the key of a section of the plan."""


POLICY = MenuGroup(
    "Policy",
    "scale",
    "Statuses and their limits.",
    ("rules", "statuses", "conditions", "fields", "approvals"),
)
GROUPS = (
    MenuGroup(
        "Hospitals",
        "hospital",
        "Who is on the board.",
        ("facilities", "sectors", "capabilities", "neighbours", "region"),
    ),
    POLICY,
    MenuGroup(
        "Operations",
        "ambulance",
        "Transports, roll calls, beds and measures.",
        (
            "advice",
            "patient_flags",
            "travel",
            "offload",
            "roll_calls",
            "roll_call_order",
            "bed_categories",
            "measures",
        ),
    ),
    MenuGroup(
        "Publishing",
        "clipboard-check",
        "Test the draft, then publish it.",
        (
            MenuPage("Check", "check"),
            MenuPage("What if", "what-if"),
            MenuPage("Publish", "publish"),
            MenuPage("Versions", "versions", ("version", "restore")),
            MenuPage("Import and export", "plan-files"),
            MenuPage("Import history", "history"),
        ),
    ),
    MenuGroup(
        "People",
        "users",
        "Access and notifications.",
        (
            MenuPage("People", "people", ("person", "invite", "invite-many")),
            MenuPage("Tokens and displays", "tokens"),
            MenuPage("Notifications", "alert-recipients", ("alert-recipient",)),
            "messages",
            MenuPage("Deliveries", "deliveries"),
            MenuPage("Audit log", "audit"),
        ),
    ),
)
SECTION_OF_ROUTE = {"roster": "facilities"}


@dataclass(frozen=True)
class Link:
    title: str
    url: str
    current: bool
    section: str = ""


@dataclass(frozen=True)
class LinkGroup:
    group: MenuGroup
    links: list[Link]

    @property
    def current(self) -> bool:
        return any(link.current for link in self.links)


def build_menu(region: str, match: ResolverMatch) -> list[LinkGroup]:
    """Link to every admin page, and mark the one that the request is for or under.

    A section of the plan that no group lists goes under Policy.
    """
    listed = {page for group in GROUPS for page in group.pages}
    unlisted = tuple(key for key in sections() if key not in listed)
    menu = []
    for group in GROUPS:
        pages = group.pages + unlisted if group is POLICY else group.pages
        menu.append(LinkGroup(group, [_link(region, page, match) for page in pages]))
    return menu


def _link(region: str, page: MenuPage | str, match: ResolverMatch) -> Link:
    if isinstance(page, MenuPage):
        current = match.url_name in (page.route, *page.subpages)
        return Link(page.title, reverse(page.route, args=[region]), current)
    section = match.kwargs.get("section") or SECTION_OF_ROUTE.get(match.url_name or "")
    url = reverse("section", args=[region, page])
    return Link(sections()[page].title, url, page == section, page)
