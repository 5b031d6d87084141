"""What the board already knows of a duty's occasion, so that nobody has to copy it out."""

from collections.abc import Callable, Iterator
from datetime import datetime, timedelta

from django.db.models import Q

from diversion.measures.kept_reports import WITHDRAWN, answers_on_file
from diversion.models import ConditionSpan, Duty, EpisodeHistory, Offload
from diversion.plans import stored_version
from diversion.policy.plan import Plan
from diversion.policy.records import Answer, Report
from diversion.policy.state import State
from diversion.policy.values import format_duration
from diversion.policy.vocabulary import FormField
from regions.names import join

Fact = tuple[str, str]
RECENT = timedelta(hours=8)
"""An older figure is not offered as an answer."""
OTHER_REPORTS: list[Callable[[int, str, list[FormField]], list[Report]]] = []
"""Another app may add what it knows of a region's facility, besides its measures."""
BUILT_IN = {"reason": "Reason", "authorized_by": "Authorized by"}
ENDINGS = {
    "cleared": "Cleared",
    "replaced": "Replaced by another status",
    "expired": "Expired",
    "ended": "Ended by a rule or the duty officer",
}


def questions_of(duty: Duty) -> list[FormField]:
    fields = stored_version(duty.plan_version_id).plan.field
    return [
        fields.get(slug) or FormField.model_construct(slug=slug, label=BUILT_IN[slug])
        for slug in duty.fields
    ]


def known_answers(duty: Duty, state: State) -> dict[str, tuple[Answer, datetime | None]]:
    """Each with the time of the report that it comes from, or None if from the request."""
    if (episode := duty.episode) is None or duty.owed_by != "hospital":
        return {}
    questions, facility = questions_of(duty), episode.facility.slug
    reports = [report for report in state.reports.values() if report.facility == facility]
    reports += answers_on_file(duty.region_id, facility, questions)
    reports += [r for source in OTHER_REPORTS for r in source(duty.region_id, facility, questions)]
    known: dict[str, tuple[Answer, datetime | None]] = {
        report.field: (report.value, report.time)
        for report in sorted(reports, key=lambda report: report.time)
        if abs(report.time - duty.opened) <= RECENT
    }
    known = {slug: answer for slug, answer in known.items() if answer[0] != WITHDRAWN}
    given = episode.answers | {name: getattr(episode, name) for name in BUILT_IN}
    known |= {slug: (value, None) for slug, value in given.items() if value != ""}
    return {q.slug: known[q.slug] for q in questions if q.slug in known}


def say_answer(answer: Answer) -> str:
    return {True: "Yes", False: "No"}[answer] if isinstance(answer, bool) else str(answer)


def facts_of(duty: Duty, now: datetime) -> list[Fact]:
    plan, facts = stored_version(duty.plan_version_id).plan, list[Fact]()
    if duty.episode:
        facts += _episode_facts(plan, duty, duty.episode, now)
    if duty.condition:
        facts += _condition_facts(plan, duty.condition, now)
    if duty.offload:
        facts += _transport_facts(plan, duty.offload)
    if earlier := duty.follows:
        answers = earlier.answers or {}
        facts += [(q.label, say_answer(answers[q.slug])) for q in questions_of(earlier)]
        facts.append((f"Remarks on: {earlier.title}", earlier.remarks))
    return [(label, value) for label, value in facts if value]


def _stamp(plan: Plan, moment: datetime | None) -> str:
    if moment is None:
        return ""
    local = moment.astimezone(plan.zone)
    return f"{local:%a, %b} {local.day}, {local:%Y %H:%M}"


def _span_facts(plan: Plan, span: EpisodeHistory | ConditionSpan) -> Iterator[Fact]:
    yield "Start", _stamp(plan, span.start)
    yield "End", _stamp(plan, span.end) or "Ongoing"
    yield "Length", format_duration(span.end - span.start) if span.end else ""


def _honoured(episode: EpisodeHistory, now: datetime) -> timedelta:
    return sum(((s.end or now) - s.start for s in episode.honoured.all()), timedelta())


def _episode_facts(
    plan: Plan, duty: Duty, episode: EpisodeHistory, now: datetime
) -> Iterator[Fact]:
    yield "Hospital", episode.facility.name
    yield "Status", plan.say_status(episode.status)
    yield from _span_facts(plan, episode)
    if (honoured := _honoured(episode, now)) != (episode.end or now) - episode.start:
        yield "Of that, in effect", format_duration(honoured)
    yield "How it ended", ENDINGS.get(episode.ended_as, "")
    given = {name: getattr(episode, name) for name in BUILT_IN} | episode.answers
    labels = BUILT_IN | {slug: field.label for slug, field in plan.field.items()}
    for slug, label in labels.items():
        if slug in given and slug not in duty.fields and duty.owed_by != "crew":
            yield label, say_answer(given[slug])


def _condition_facts(plan: Plan, span: ConditionSpan, now: datetime) -> Iterator[Fact]:
    yield "Condition", f"{plan.say_condition(span.condition)} in {plan.say_scope(span.scope)}"
    yield from _span_facts(plan, span)
    members = [slug for slug in plan.departments if span.scope in plan.scopes_of[slug]]
    during = EpisodeHistory.objects.filter(
        Q(end=None) | Q(end__gte=span.start),
        start__lte=span.end or now,
        facility__region_id=span.region_id,
        facility__slug__in=members,
    )
    for episode in during.select_related("facility").prefetch_related("honoured").order_by("start"):
        until = plan.say_time(episode.end, span.start) if episode.end else "now"
        times = f"{plan.say_time(episode.start, span.start)} to {until}"
        text = (
            f"{times}, in effect for {format_duration(_honoured(episode, now))}. {episode.reason}"
        )
        name = f"{plan.say_scope(episode.facility.slug)}, {plan.say_status(episode.status)}"
        yield name, text.strip()


def _transport_facts(plan: Plan, run: Offload) -> Iterator[Fact]:
    yield "Hospital", run.facility.name
    yield (
        "Hospital status",
        join(run.say_diverting(plan.say_status)) or "Nothing, by the corrected times",
    )
    yield "Unit", f"{run.unit}, run {run.reference}"
    yield "The crew's reason", run.reason or "None given"
    yield "En route", _stamp(plan, run.en_route)
    yield "Arrived", _stamp(plan, run.arrived)
    yield "Offload time (APOT)", "" if run.wait is None else format_duration(run.wait)
