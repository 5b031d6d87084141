"""One facility's row of the board."""

from collections.abc import Sequence
from datetime import datetime
from typing import overload

from diversion.board import shapes
from diversion.policy.availability import Availability, availability
from diversion.policy.plan import Plan
from diversion.policy.records import Episode, Form, Hold
from diversion.policy.rules.rotation import Rotation
from diversion.policy.rules.suspend import Suspend
from diversion.policy.state import State
from diversion.policy.values import fill


@overload
def local(plan: Plan, moment: datetime) -> datetime: ...
@overload
def local(plan: Plan, moment: datetime | None) -> datetime | None: ...
def local(plan: Plan, moment: datetime | None) -> datetime | None:
    return moment.astimezone(plan.zone) if moment else None


def details(plan: Plan, form: Form, *, all_fields: bool = False) -> list[shapes.Detail]:
    return [
        shapes.Detail(field=field.slug, label=field.label, value=form.answers[field.slug])
        for field in plan.fields
        if field.slug in form.answers and (all_fields or field.shown_on_board)
    ]


def shutting_status(available: Availability, specialty: str | None = None) -> str | None:
    """Return the slug of the status that shuts an ED, or one of its specialties."""
    status = available.shut_by(specialty)
    return status.slug if status else None


def facility_row(
    plan: Plan, state: State, slug: str, confirmed: datetime | None, ambulances: shapes.Ambulances
) -> shapes.FacilityRow:
    entry = plan.facility[slug]
    episodes = [e for status in plan.status if (e := state.episodes.get((slug, status)))]
    planned = [outage for outage in state.planned.values() if outage.facility == slug]
    available = availability(plan, state, slug)
    return shapes.FacilityRow(
        slug=slug,
        name=entry.name,
        short_name=entry.label,
        kind=entry.kind,
        kind_name=entry.kind_label,
        is_ed=entry.is_ed,
        own_patients=list(entry.own_patients),
        aliases=list(entry.aliases),
        phone=entry.phone,
        address=entry.address,
        trauma_level=entry.trauma_level,
        capabilities=list(entry.capabilities),
        latitude=entry.latitude,
        longitude=entry.longitude,
        ambulances=ambulances,
        confirmed=local(plan, confirmed),
        open=entry.is_ed and available.is_open,
        availability=shapes.FacilityAvailability(
            state=available.state.value,
            shut_by=shutting_status(available),
            out_of_service=sorted(available.out_of_service),
            outages=[status.slug for status in available.outages],
        ),
        statuses=[_declared(plan, episode) for episode in episodes],
        pending=[
            shapes.WaitingRequest(
                status=pending.status,
                since=local(plan, pending.since),
                lapses=local(plan, pending.lapses),
                rule=pending.rule,
            )
            for pending in state.pending.values()
            if pending.facility == slug
        ],
        flags=[
            shapes.FacilityFlag(
                kind=flag.kind,
                status=flag.status or None,
                since=local(plan, flag.since),
                until=local(plan, flag.until),
                rule=flag.rule,
                reason=flag.reason,
            )
            for flag in state.flags.values()
            if flag.facility == slug
        ],
        planned=[
            shapes.PlannedOutage(
                number=outage.number,
                status=outage.status,
                start=local(plan, outage.start),
                end=local(plan, outage.end),
                reason=outage.form.reason,
                deferred=outage.deferred,
            )
            for outage in sorted(planned, key=lambda outage: outage.start)
        ],
    )


def open_words(plan: Plan, row: shapes.FacilityRow) -> str:
    """Say that a facility takes patients, in words that only an ED's row could mean as an ED."""
    return plan.open_name if row.is_ed else f"{plan.open_name} (not an ED)"


def by_sector(
    plan: Plan, facilities: Sequence[shapes.FacilityRow]
) -> list[tuple[str, list[shapes.FacilityRow]]]:
    rows = {row.slug: row for row in facilities}
    groups = [(s.name, [rows[slug] for slug in s.members + s.listed]) for s in plan.sectors]
    if unplaced := [row for row in facilities if row.is_ed and len(plan.scopes_of[row.slug]) == 1]:
        groups.append(("Other hospitals" if groups else "Hospitals", unplaced))
    if others := [row for row in facilities if not row.is_ed]:
        groups.append(("Not emergency departments", others))
    return groups


def _declared(plan: Plan, episode: Episode) -> shapes.DeclaredStatus:
    hold, expiry, update, form = episode.hold, episode.expiry, episode.update, episode.form
    answers = {field: str(value) for field, value in form.answers.items()}
    return shapes.DeclaredStatus(
        status=episode.status,
        honoured=hold is None,
        since=local(plan, episode.since),
        expires=local(plan, expiry.at if expiry else None),
        renewed=local(plan, episode.renewed),
        rule=hold.rule if hold else episode.implied_by,
        held=_held(plan, hold) if hold else None,
        implied=not episode.declared,
        expiring=any(timer.stage == "warned" for timer in episode.timers),
        update_due=local(plan, update.at if update else None),
        overdue=any(timer.stage == "missed" for timer in episode.timers),
        reason=form.reason,
        authorized_by=form.authorized_by,
        details=details(plan, form),
        advisement=fill(plan.status[episode.status].advisement, answers),
    )


def _held(plan: Plan, hold: Hold) -> shapes.Held:
    rule = plan.rule.get(hold.rule or "")
    name, colour, message = "Forced open", "blue", "Forced open"
    if isinstance(rule, Rotation):
        shown = rule.shown_on_turn(plan)
        name, colour, message = shown.name, shown.colour, "Open in the rotation"
    elif isinstance(rule, Suspend):
        condition = plan.condition[rule.condition]
        name, colour, message = condition.name, condition.colour, f"Suspended by {condition.name}"
    return shapes.Held(
        kind=hold.kind,
        since=local(plan, hold.since),
        until=local(plan, hold.until),
        name=name,
        colour=colour,
        message=message,
    )
