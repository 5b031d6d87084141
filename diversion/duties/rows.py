"""Duties as JSON, and the lists that people work from."""

from datetime import datetime, timedelta
from typing import Literal

from django.db.models import F, Q, QuerySet

from diversion.actions.timekeeping import Standing
from diversion.board.rows import local
from diversion.board.shapes import Shape
from diversion.duties.facts import facts_of, known_answers, questions_of
from diversion.duties.opening import warning_time
from diversion.models import OWED, Duty, EpisodeHistory
from diversion.plans import stored_version
from diversion.policy.plan import Plan
from diversion.policy.records import Answer
from diversion.policy.rules.duty import DutyRule
from diversion.policy.vocabulary import FieldType
from regions.access import Actor
from regions.roles import Role

DutyState = Literal["open", "submitted", "returned", "accepted", "waived"]
LISTS = {"owed": "To do", "overdue": "Overdue", "submitted": "With the agency", "closed": "Closed"}
LONGEST_AGO = timedelta(days=60)


class DutyRow(Shape):
    number: int
    title: str
    rule: str
    scope: str
    """The hospital or sector that owes it or, for a crew's form, the hospital that it is about."""
    owed_by: str
    about: str
    """Its occasion, in a few words."""
    state: DutyState
    opened: datetime
    due: datetime | None
    due_soon: bool
    overdue: bool


class DutyFact(Shape):
    label: str
    value: str


class DutyQuestion(Shape):
    field: str
    label: str
    type: FieldType
    choices: list[str]
    answer: Answer | None
    """Until the form is first saved, what the board already knows."""
    reported: datetime | None
    """When, if the answer comes from an earlier report."""


class DutyStepRow(Shape):
    state: DutyState
    time: datetime
    by: str
    note: str
    answers: dict[str, Answer] | None


class DutyFile(DutyRow):
    revision: int
    """Send it back with a change, to be refused if someone else has changed the form since."""
    clause: str
    facts: list[DutyFact]
    questions: list[DutyQuestion]
    remarks: str
    steps: list[DutyStepRow]


def listed(duties: QuerySet[Duty], name: str, now: datetime) -> QuerySet[Duty]:
    """One of `LISTS`, with the most pressing first, or else all of them."""
    duties = duties.select_related("episode__facility", "condition", "offload__facility")
    if name == "submitted":
        return duties.filter(state=Duty.State.SUBMITTED).order_by("number")
    if name == "closed":
        closed = Duty.State.ACCEPTED, Duty.State.WAIVED
        return duties.filter(state__in=closed).order_by("-number")
    if name not in LISTS:
        return duties
    late = Q(due__lte=now) if name == "overdue" else Q()
    return duties.filter(late, state__in=OWED).order_by(F("due").asc(nulls_last=True), "number")


def occasions_for(actor: Actor, rule: DutyRule, now: datetime) -> QuerySet[EpisodeHistory]:
    """The episodes that an optional duty can be started for, newest first."""
    episodes = EpisodeHistory.objects.filter(
        Q(end=None) | Q(end__gt=now - LONGEST_AGO),
        facility__region=actor.region,
        status__in=rule.statuses,
    )
    if actor.role is Role.HOSPITAL:
        episodes = episodes.filter(facility__slug__in=actor.facilities)
    return episodes.select_related("facility").order_by("-start")


def say_episode(plan: Plan, episode: EpisodeHistory) -> str:
    return _occasion(plan, episode.facility.slug, plan.say_status(episode.status), episode.start)


def _occasion(plan: Plan, scope: str, what: str, moment: datetime) -> str:
    start = local(plan, moment)
    return f"{plan.say_scope(scope)}, {what}, {start:%b} {start.day} {start:%H:%M}"


def _about(duty: Duty) -> str:
    plan = stored_version(duty.plan_version_id).plan
    if span := duty.condition:
        return _occasion(plan, span.scope, plan.say_condition(span.condition), span.start)
    if run := duty.offload:
        return _occasion(plan, run.facility.slug, run.unit, run.arrived or run.began)
    return say_episode(plan, duty.episode) if duty.episode else ""


def duty_row(plan: Plan, duty: Duty, now: datetime) -> DutyRow:
    overdue = bool(duty.owed and duty.due and duty.due <= now)
    warning = warning_time(duty)
    copied = ("number", "title", "rule", "scope", "owed_by", "state")
    return DutyRow(
        **{name: getattr(duty, name) for name in copied},
        about=_about(duty),
        opened=local(plan, duty.opened),
        due=local(plan, duty.due),
        due_soon=bool(duty.owed and warning and warning <= now and not overdue),
        overdue=overdue,
    )


def duty_file(standing: Standing, duty: Duty, now: datetime) -> DutyFile:
    plan = standing.version.plan
    known = known_answers(duty, standing.state) if duty.answers is None else {}
    known |= {slug: (answer, None) for slug, answer in (duty.answers or {}).items()}
    rule = stored_version(duty.plan_version_id).plan.rule.get(duty.rule)
    facts = facts_of(duty, now) if duty.facts is None else duty.facts
    return DutyFile(
        **dict(duty_row(plan, duty, now)),
        revision=duty.revision,
        clause=rule.clause if rule else "",
        facts=[DutyFact(label=label, value=value) for label, value in facts],
        questions=[
            DutyQuestion(
                field=question.slug,
                **question.model_dump(include={"label", "type", "choices"}),
                answer=answer,
                reported=local(plan, reported),
            )
            for question in questions_of(duty)
            for answer, reported in [known.get(question.slug, (None, None))]
        ],
        remarks=duty.remarks,
        steps=[
            DutyStepRow.model_validate(vars(step) | {"time": local(plan, step.time)})
            for step in duty.steps.all()
        ],
    )
