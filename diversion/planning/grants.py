"""The people, invitations and tokens that a new plan leaves tied to a removed facility."""

from collections.abc import Iterator

from diversion.planning.impacts import Impact, PlanChange
from regions.models import Grant, Invitation, Membership, Token


def grant_impacts(change: PlanChange) -> Iterator[Impact]:
    """Name each holder of a role at a facility that goes away."""
    removed = change.removed_facilities
    for holder, grant in _grants_at(change, removed):
        held = [facility.slug for facility in grant.facilities.all()]
        lost = change.old.say_facilities(slug for slug in held if slug in removed)
        kept = change.new.say_facilities(slug for slug in held if slug in change.new.facility)
        ending = f"keeps {kept}" if kept else "has no facility left"
        yield Impact.exactly(f"{holder} loses {lost}, and {ending}.")


def _grants_at(change: PlanChange, slugs: list[str]) -> Iterator[tuple[str, Grant]]:
    tied = {"region": change.region, "facilities__slug__in": slugs}
    people = Membership.objects.filter(**tied).select_related("user")
    for person in people.distinct().order_by("pk").prefetch_related("facilities"):
        yield person.user.display_name, person
    invitations = Invitation.objects.filter(**tied, expires__gt=change.now)
    for invitation in invitations.distinct().order_by("pk").prefetch_related("facilities"):
        yield f"The invitation for {invitation.name}", invitation
    tokens = Token.objects.filter(**tied, revoked=None)
    for token in tokens.distinct().order_by("pk").prefetch_related("facilities"):
        yield f'The token "{token.name}"', token
