"""Keeping the tables of episodes and spans in step with the log."""

from datetime import datetime
from uuid import UUID

from diversion.models import ConditionSpan, EpisodeHistory
from diversion.policy.events import ENDS_EPISODE, Event, Kind
from diversion.policy.records import Condition, Episode
from regions.models import Facility


def project(region_id: int, plan_version_id: UUID, event: Event) -> None:
    record = event.record
    if isinstance(record, Episode):
        _project_episode(region_id, plan_version_id, event, record)
    elif isinstance(record, Condition):
        key = {"region_id": region_id, "scope": record.scope, "condition": record.condition}
        if event.kind is Kind.CONDITION_STARTED:
            ConditionSpan.objects.create(**key, start=event.time)
        else:
            ConditionSpan.objects.filter(**key, end=None).update(end=event.time)


def _project_episode(region_id: int, plan_version_id: UUID, event: Event, episode: Episode) -> None:
    if event.kind is Kind.DECLARED:
        row = EpisodeHistory(
            facility=Facility.objects.get(region_id=region_id, slug=episode.facility),
            number=episode.number,
            status=episode.status,
            start=event.time,
            plan_version_id=plan_version_id,
        )
    else:
        row = EpisodeHistory.objects.get(
            facility__region_id=region_id,
            facility__slug=episode.facility,
            status=episode.status,
            end=None,
        )
    form, ended = episode.form, event.kind in ENDS_EPISODE
    row.reason, row.authorized_by, row.answers = form.reason, form.authorized_by, form.answers
    if ended:
        row.end, row.ended_as, row.ended_by_rule = event.time, event.kind, event.rule or ""
    row.save()
    _mark_honoured(row, event.time, honoured=not (ended or episode.hold))


def _mark_honoured(row: EpisodeHistory, now: datetime, *, honoured: bool) -> None:
    """Spans of no length are left out, and those that a rule broke for no time are joined."""
    last = row.honoured.order_by("start").last()
    if honoured and (last is None or last.end not in (None, now)):
        row.honoured.create(start=now)
    elif last and not honoured and last.end is None and last.start == now:
        last.delete()
    elif last and (last.end == now if honoured else last.end is None):
        last.end = None if honoured else now
        last.save(update_fields=["end"])
