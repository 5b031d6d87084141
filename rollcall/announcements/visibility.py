"""What a viewer may see of an announcement. Each function copies its document."""

from collections.abc import Collection

from diversion.board.document import Document
from diversion.measures.visibility import Visibility

NO_NAMES: Document = {"actor": None, "on_behalf_of": None}


def with_visible_measures(announcement: Document, visibility: Visibility) -> Document:
    """Leave hidden measures out of what an announcement asks. A facility reports its own."""
    if visibility.own:
        return announcement
    asked = [slug for slug in announcement["measures"] if slug not in visibility.hidden]
    return announcement | {"measures": asked}


def with_visible_results(occurrence: Document, visibility: Visibility) -> Document:
    """Leave out hidden measures' totals and values, and who has yet to report them."""
    if not visibility.hidden:
        return occurrence
    awaiting = []
    for row in occurrence["awaiting"]:
        missing = [slug for slug in row["measures"] if visibility.sees(slug, row["slug"])]
        if missing or row["acknowledgment"]:
            awaiting.append(row | {"measures": missing})
    shown = {"awaiting": awaiting, "totals": visibility.without_hidden(occurrence["totals"])}
    if "readings" in occurrence:
        shown["readings"] = {
            facility: visible
            for facility, own in occurrence["readings"].items()
            if (visible := visibility.readings(facility, own))
        }
    return occurrence | shown


def with_replies_from(occurrence: Document, facilities: Collection[str]) -> Document:
    """Keep only the replies that some facilities wrote."""
    own = [reply for reply in occurrence["replies"] if reply["facility"] in facilities]
    return occurrence | {"replies": own}


def without_staff_names(announcement: Document) -> Document:
    """Leave out who posted a running announcement, who answered it, and its attachment."""
    return announcement | {
        "author": None,
        "attachment": None,
        "acknowledgments": [row | NO_NAMES for row in announcement["acknowledgments"]],
        "reply_counts": {},
    }
