"""Changing a region's draft, and publishing what an admin has reviewed."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from django.db import transaction
from django.utils import timezone

from diversion.actions.ledger import locked
from diversion.actions.publishing import Publication, publish_with_impacts
from diversion.actions.timekeeping import current
from diversion.planning.comparing import say_changes
from diversion.planning.drafts import Draft, draft_of
from diversion.planning.impacts import Impact, PlanChange, impacts_of
from diversion.planning.rosters import matches_in, with_matches
from diversion.policy.adoption import adopt
from diversion.policy.events import Event, Kind
from diversion.policy.plan import Plan
from diversion.policy.planfile.reading import parse_plan, plan_to_document, readable_plan
from diversion.policy.wording.narrate import narrate, subject_of
from regions.access import Actor, require_admin
from regions.audit import Area, record
from regions.models import PlanDraft, Region
from regions.people import RefusalError
from regions.roster.reading import Roster

CHANGED_MEANWHILE = "Someone has changed the plan since you opened this page. Look at it again."


@contextmanager
def locked_draft(actor: Actor, seen: str | None = None) -> Iterator[Draft]:
    """`seen` is the draft's mark, for a change that would undo whatever its maker has not seen."""
    require_admin(actor)
    with transaction.atomic():
        # This lock holds up other admins, but no nurse's request.
        Region.objects.select_for_update(no_key=True).get(pk=actor.region.pk)
        draft = draft_of(actor.region)
        if seen not in (None, draft.mark):
            raise RefusalError(CHANGED_MEANWHILE)
        yield draft


def save_draft(
    actor: Actor, old: Draft, plan: Plan, message: str, source: str | None = None
) -> None:
    """Call it within `locked_draft`. With a `source`, the plan replaces the draft as a whole."""
    document = plan_to_document(plan)
    if document == plan_to_document(old.live.plan):
        PlanDraft.objects.filter(region=actor.region).delete()
    elif document != old.document or source:
        base_id = old.base_id if source is None else old.live.id
        values = {"base_id": base_id, "document": document, "source": source or ""}
        PlanDraft.objects.update_or_create(region=actor.region, defaults=values)
    if document != old.document:
        record(actor, Area.DRAFT, message, say_changes(old.plan, plan))


def discard_draft(actor: Actor, seen: str | None) -> None:
    with locked_draft(actor, seen) as draft:
        save_draft(actor, draft, draft.live.plan, "Discarded the draft.", source="")


def replace_draft(actor: Actor, name: str, source: str, seen: str | None) -> None:
    """With a plan file, which may be another region's. Raises FileError."""
    plan = parse_plan(source)
    if plan.slug != actor.region.slug:
        plan, source = readable_plan(plan_to_document(plan) | {"slug": actor.region.slug}), ""
    with locked_draft(actor, seen) as draft:
        save_draft(actor, draft, plan, f"Replaced the draft with the file {name}.", source)


def add_roster(actor: Actor, name: str, roster: Roster) -> str:
    with locked_draft(actor) as draft:
        matches = matches_in(draft.plan, roster)
        save_draft(actor, draft, with_matches(draft.plan, matches), f"Imported the roster {name}.")
    return f"Added to the draft: {sum(match.action == 'add' for match in matches)}."


class Effects(NamedTuple):
    lines: list[str]
    mark: str
    """Stands for the lines and the impacts. It leaves out what moves while an admin reads."""


class Preview(NamedTuple):
    """What publishing would do to the board, and what else it would touch."""

    effects: Effects
    impacts: list[str]


def _effects(old: Plan, new: Plan, events: list[Event], impacts: list[Impact]) -> Effects:
    shown = [event for event in events if event.kind is not Kind.PLAN_PUBLISHED]
    removed_scopes = {*old.facility, *old.sector} - {*new.facility, *new.sector}
    lines = []
    for event in shown:
        scope, status = subject_of(event)
        removed = scope in removed_scopes or (status in old.status and status not in new.status)
        lines.append(narrate(old if removed else new, event))
    content = repr(sorted((event.kind, *subject_of(event)) for event in shown))
    content += "".join(sorted(repr(impact.key) for impact in impacts if impact.key))
    return Effects(lines, hashlib.sha256(content.encode()).hexdigest()[:20])


def preview_publishing(region: Region, plan: Plan) -> Preview:
    """Say what publishing would do now. Raises PlanConflictError."""
    standing = current(region.pk)
    old = standing.version.plan
    now = timezone.now()
    events = adopt(old, plan, standing.state, now).events
    in_force = plan_to_document(plan) == plan_to_document(old)
    impacts = [] if in_force else impacts_of(PlanChange(region, old, plan, now))
    return Preview(_effects(old, plan, events, impacts), [impact.text for impact in impacts])


def foresee(region: Region, plan: Plan) -> Effects:
    """What publishing would do to the board now. Raises PlanConflictError."""
    return preview_publishing(region, plan).effects


def publish_reviewed(
    actor: Actor, seen: str, foreseen: str, note: str, instead: tuple[Plan, str] | None = None
) -> Publication:
    """Publish the draft, or an earlier plan and its source, if it does just what was foreseen."""
    with locked_draft(actor, seen) as draft, locked(actor.region.pk) as ledger:
        if ledger.version.id != draft.live.id:
            raise RefusalError(CHANGED_MEANWHILE)
        if not instead and draft.problems:
            raise RefusalError("The draft has problems. Fix them first.")
        plan, source = instead or (draft.plan, draft.source)
        publication, impacts = publish_with_impacts(plan, source, actor.name, note)
        if _effects(draft.live.plan, plan, publication.events, impacts).mark != foreseen:
            raise RefusalError("What this would do has changed since you looked. Look again.")
        if not instead:
            PlanDraft.objects.filter(region=actor.region).delete()
    return publication
