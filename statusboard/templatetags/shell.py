"""The tags from which templates/base.html and templates/shell/ are built."""

from typing import Any

from django import template

from diversion.actions.timekeeping import current
from regions.access import Actor
from regions.models import User
from regions.single_sign_on.views import UNCONFIRMED
from statusboard.shell.config import watched_regions
from statusboard.shell.navigation import Navigation, navigation_for

register = template.Library()
THEMES = ("light", "dark")
# Those that scripts draw. Templates draw their own with the tag `lucide`.
SCRIPT_ICONS = (
    "ambulance",
    "arrow-down",
    "arrow-up",
    "bell-ring",
    "check",
    "info",
    "megaphone",
    "minus",
    "navigation",
    "paperclip",
    "phone",
    "plus",
    "siren",
    "triangle-alert",
    "volume-1",
    "volume-2",
    "volume-x",
    "wifi",
    "wifi-off",
    "x",
)


@register.simple_tag(takes_context=True)
def page_config(context: template.Context) -> dict[str, Any]:
    """Tell a page's scripts what it shows, and to whom."""
    page = context.get("page") or ""
    token = context.get("token") or ""
    visitor = getattr(context.get("request"), "user", None)
    unattended = bool(token or context.get("unattended"))
    user = visitor if isinstance(visitor, User) and not unattended else None
    also = context.get("also") or []
    return {
        "screen": page,
        "region": getattr(context.get("plan"), "slug", ""),
        "facility": getattr(context.get("facility"), "slug", ""),
        "also": also,
        "user": user.pk if user else None,
        "token": token,
        "watched": watched_regions(user, context.get("actor"), also),
    }


@register.simple_tag(takes_context=True)
def page_theme(context: template.Context) -> str:
    """Give the page's own theme, or else this browser's choice. Empty follows the system."""
    chosen = getattr(context.get("request"), "COOKIES", {}).get("theme")
    return context.get("theme") or (chosen if chosen in THEMES else "")


@register.simple_tag(takes_context=True)
def region_navigation(context: template.Context, actor: Actor) -> Navigation:
    plan = current(actor.region.pk).version.plan
    facility = getattr(context.get("facility"), "slug", "")
    return navigation_for(actor, plan, context.get("page") or "", facility)


@register.simple_tag
def script_icons() -> tuple[str, ...]:
    return SCRIPT_ICONS


@register.simple_tag(takes_context=True)
def take_sign_in_warning(context: template.Context) -> bool:
    """Say whether this is the first page after a sign-in that the provider did not confirm."""
    return bool(context["request"].session.pop(UNCONFIRMED, False))
