"""Simulated nurses fill in the forms that they owe, and the agency accepts them."""

from datetime import datetime, timedelta
from random import Random

from django.db.models import QuerySet

from diversion.actions import duties
from diversion.duties.facts import questions_of
from diversion.models import Duty, DutyStep
from diversion.policy.records import Answer
from regions.access import Actor
from regions.roles import Role
from statusboard.demo.inventions import answer_to
from statusboard.demo.scene import Scene

FORMS_LEFT_OWED = timedelta(days=5)
"""The longest that a simulated nurse leaves a form. She takes at most half the time allowed."""
REVIEW_TAKES = timedelta(days=1)
AGENCY = Role.DUTY_OFFICER


def _filing_time(duty: Duty) -> datetime:
    allowed = (duty.due - duty.opened) / 2 if duty.due else FORMS_LEFT_OWED
    return duty.opened + min(allowed, FORMS_LEFT_OWED) * Random(duty.number).uniform(0.1, 1)


def _answers(duty: Duty) -> dict[str, Answer]:
    chance = Random(duty.number)
    return {q.slug: answer_to(q.slug, q.type, q.choices, chance) for q in questions_of(duty)}


def _filer(scene: Scene, duty: Duty) -> Actor:
    return scene.actor(Role.HOSPITAL if duty.owed_by == "hospital" else AGENCY, duty.scope)


def _forms(scene: Scene, state: str) -> QuerySet[Duty]:
    """Find the forms in a state, but none that is the visitor's to fill in."""
    found = Duty.objects.filter(region=scene.region, state=state, author="")
    return found.exclude(scope__in=scene.left_alone).order_by("number")


def file_forms(scene: Scene) -> None:
    """Submit the forms whose time has come, and accept those that have had their review."""
    for duty in _forms(scene, Duty.State.OPEN):
        if _filing_time(duty) <= scene.now:
            filer = _filer(scene, duty)
            duties.fill_in(scene.ledger, filer, duty.number, {**_answers(duty)}, submit=True)
    reviewed = _forms(scene, Duty.State.SUBMITTED).filter(submitted__lt=scene.now - REVIEW_TAKES)
    for duty in reviewed:
        duties.decide(scene.ledger, scene.actor(AGENCY), duty.number, Duty.State.ACCEPTED)


def file_past_forms(scene: Scene) -> None:
    """Store in bulk what `file_forms` would have done by now. The log gets no lines for it."""
    steps = []
    filed = []
    for duty in _forms(scene, Duty.State.OPEN):
        submitted = _filing_time(duty)
        if submitted > scene.now:
            continue
        duty.state = Duty.State.SUBMITTED
        duty.submitted = submitted
        duty.answers = _answers(duty)
        duty.reminder = None
        by = _filer(scene, duty).name
        steps.append(
            DutyStep(duty=duty, state=duty.state, time=submitted, by=by, answers=duty.answers)
        )
        accepted = submitted + REVIEW_TAKES
        if accepted <= scene.now:
            duty.state = Duty.State.ACCEPTED
            by = scene.actor(AGENCY).name
            steps.append(DutyStep(duty=duty, state=duty.state, time=accepted, by=by))
        filed.append(duty)
    # An upsert, since `bulk_update` takes several times as long.
    Duty.objects.bulk_create(
        filed,
        update_conflicts=True,
        unique_fields=["pk"],
        update_fields=["state", "submitted", "answers", "reminder"],
    )
    DutyStep.objects.bulk_create(steps)
