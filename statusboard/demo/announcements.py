"""A simulated duty officer posts announcements, and simulated facilities answer anyone's."""

from collections.abc import Collection
from contextlib import suppress
from datetime import UTC, datetime, time, timedelta
from random import Random

from django.db.models import Q

from diversion.actions.performing import RefusedError
from diversion.actions.timekeeping import current
from regions.models import Region
from regions.roles import Role
from rollcall.announcements import actions
from rollcall.announcements.asking import recipients_of
from rollcall.announcements.board import announcements_document
from rollcall.announcements.models import ACTIVE_STATES, Announcement, announcements_of
from statusboard.demo import measures, polls
from statusboard.demo.agenda import Agenda, Story
from statusboard.demo.announcement_scripts import Script, scripts_for
from statusboard.demo.rhythm import minutes
from statusboard.demo.scene import Scene, live_scene

ANSWERS_PER_ROUND = 2
ANSWERED_WITHIN_MINUTES = 20
POSTED_AGAIN_AFTER = timedelta(days=2)
SHARE_THAT_REPLY = 0.25
REPLIES = (
    "Received. The house supervisor has been told.",
    "Done. Call the charge nurse if you need more.",
    "Passed on to the next shift too.",
)


def _post(scene: Scene, script: Script) -> Announcement:
    """Post or schedule an announcement as the duty officer."""
    zone = scene.plan.zone
    start = scene.now
    if script.first_hour is not None:
        tomorrow = scene.now.astimezone(zone).date() + timedelta(days=1)
        start = datetime.combine(tomorrow, time(script.first_hour), zone).astimezone(UTC)
    receipt = actions.post_announcement(
        scene.ledger,
        scene.actor(Role.DUTY_OFFICER),
        script.title,
        start,
        end=start + script.length,
        text=script.text,
        **script.terms,
    )
    return actions.find_announcement(scene.region.pk, receipt.number or 0)


def _answer(scene: Scene, announcement: Announcement, facility: str, owed: Collection[str]) -> None:
    """Report the measures that a facility owes, acknowledge, and sometimes reply."""
    nurse = scene.actor(Role.HOSPITAL, facility)
    asked = [scene.plan.measure[slug] for slug in owed if slug in scene.plan.measure]
    if any(measure.is_bed_count for measure in asked):
        polls.count_beds(scene, facility)
    measures.report_on_request(scene, facility, [each for each in asked if not each.is_bed_count])
    if announcement.needs_acknowledgment:
        actions.acknowledge_announcement(scene.ledger, nurse, announcement.number, facility)
    chance = Random(f"{facility} {announcement.number}")
    if announcement.takes_replies and chance.random() < SHARE_THAT_REPLY:
        text = chance.choice(REPLIES)
        actions.reply_to_announcement(scene.ledger, nurse, announcement.number, facility, text)


def announcement_story(
    scene: Scene, agenda: Agenda, script: Script, silent: Collection[str]
) -> Story:
    """Post an announcement unless it is still active, and have all but the `silent` answer it."""
    if agenda.end - script.age <= agenda.start:
        return
    yield agenda.end - script.age
    earlier = announcements_of(scene.region.pk).filter(title=script.title)
    if earlier.filter(state__in=ACTIVE_STATES).exists():
        return
    announcement = _post(scene, script)
    if not announcement.needs_acknowledgment:
        return
    chance = Random(script.title)
    answers = [
        (scene.now + minutes(chance, 0.5, ANSWERED_WITHIN_MINUTES), facility)
        for facility in recipients_of(scene.plan, announcement)
        if facility not in silent
    ]
    for moment, facility in sorted(answers):
        yield moment
        _answer(scene, announcement, facility, announcement.measures)


def tend_announcements(region: Region, chance: Random) -> None:
    """Give the next few answers that are awaited, and post again what ran days ago."""
    running = announcements_document(current(region.pk))["announcements"]
    # A visitor may have ended an announcement since it was read, or filled the region with them.
    with live_scene(region, chance) as scene, suppress(RefusedError):
        absent = scene.left_alone | scene.quiet
        awaited = [
            (row["number"], facility["slug"], facility["measures"])
            for row in running
            for facility in row["awaiting"]
            if facility["slug"] not in absent
        ]
        chance.shuffle(awaited)
        for number, facility, owed in awaited[:ANSWERS_PER_ROUND]:
            _answer(scene, actions.find_announcement(region.pk, number), facility, owed)
        _post_again(scene)


def _post_again(scene: Scene) -> None:
    """Post one announcement that is not active, and was not posted lately."""
    is_current = Q(state__in=ACTIVE_STATES) | Q(posted__gt=scene.now - POSTED_AGAIN_AFTER)
    titles = set(
        announcements_of(scene.region.pk).filter(is_current).values_list("title", flat=True)
    )
    for script in scripts_for(scene.plan):
        # One that was over when the demo opened is only there for the record.
        if script.title not in titles and (script.age < script.length or script.first_hour):
            _post(scene, script)
            return
