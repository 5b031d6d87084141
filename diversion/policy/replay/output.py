"""A timeline as JSON for programs, and as text for people."""

from collections.abc import Iterator, Sequence
from datetime import datetime

import msgspec

from diversion.policy.plan import Plan
from diversion.policy.replay.reading import Row
from diversion.policy.replay.timeline import Timeline


def as_json(plan: Plan, timeline: Timeline) -> str:
    zone = plan.zone

    def local(moment: datetime | None) -> datetime | None:
        return moment.astimezone(zone) if moment else None

    result = {
        "decisions": [
            {"outcome": d.outcome, "rule": d.rule, "message": d.message} for d in timeline.decisions
        ],
        "intervals": [
            {"facility": s.scope, "status": s.name, "start": local(s.start), "end": local(s.end)}
            for s in timeline.intervals.finished()
        ],
        "conditions": [
            {"scope": s.scope, "condition": s.name, "start": local(s.start), "end": local(s.end)}
            for s in timeline.conditions.finished()
        ],
        "notices": [
            {"kind": n.kind, "scope": n.scope, "time": local(n.since), "message": n.message}
            for n in timeline.notices
        ],
    }
    return msgspec.json.encode(result).decode()


def as_text(plan: Plan, rows: Sequence[Row], timeline: Timeline) -> Iterator[str]:
    def local(moment: datetime | None) -> str:
        return f"{moment.astimezone(plan.zone):%Y-%m-%d %H:%M}" if moment else "still running"

    yield f"Requests ({plan.time_zone})"
    for row, decision in zip(rows, timeline.decisions, strict=True):
        yield f"  {local(row.time)}  {decision.outcome:<10}  {decision.message}"
    for title, spans, say in (
        ("In effect", timeline.intervals.finished(), plan.say_status),
        ("Conditions", timeline.conditions.finished(), plan.say_condition),
    ):
        yield f"\n{title}{'' if spans else ': none'}"
        for span in spans:
            what = f"{plan.say_scope(span.scope)}: {say(span.name)}"
            yield f"  {local(span.start)} to {local(span.end):<16}  {what}"
    yield f"\nNotices{'' if timeline.notices else ': none'}"
    for notice in timeline.notices:
        yield f"  {local(notice.since)}  {notice.message}"
