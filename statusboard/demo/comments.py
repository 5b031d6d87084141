"""Simulated nurses' comments, whatever their status. Every code and number is made up."""

from datetime import timedelta
from random import Random

from diversion.comments.actions import comments_in, remove_comment, set_comment
from regions.roles import Role
from statusboard.demo.agenda import Agenda, Story
from statusboard.demo.inventions import phone_number
from statusboard.demo.rhythm import minutes
from statusboard.demo.scene import Scene

STANDING = (
    "Ambulance door code {code}#",
    "Charge nurse direct line {phone}",
    "Call report to {phone}",
    "EMS room restocked. Door code {code}",
)
PASSING = (
    "Bay 2 closed for paving. Use bay 1",
    "Radio is down. Call report to {phone}",
    "Helipad closed for crane work",
    "Main elevator out. Use the north entrance",
    "No MRI tech on site. CT is available",
)
"""These are given an end."""
SHARE_WITH_COMMENT = 0.6
CHANGES_PER_HOUR = 0.15
"""For each hospital."""


def _texts(templates: tuple[str, ...], facility: str) -> list[str]:
    """Fill in some comments with a hospital's own code and number."""
    chance = Random(facility)
    details = {"code": chance.randint(1000, 9999), "phone": phone_number(chance)}
    return [template.format(**details) for template in templates]


def change_comment(scene: Scene, facility: str, chance: Random) -> None:
    """Give a hospital a new comment, or none. One that a visitor wrote stays."""
    standing = _texts(STANDING, facility)
    passing = _texts(PASSING, facility)
    own = comments_in(scene.region.pk).filter(facility__slug=facility)
    if own.exclude(text__in=standing + passing).exists():
        return
    nurse = scene.actor(Role.HOSPITAL, facility)
    if chance.random() > SHARE_WITH_COMMENT:
        remove_comment(scene.ledger, nurse, facility)
        return
    text = chance.choice(standing + passing)
    end = scene.now.replace(minute=0, second=0, microsecond=0) + timedelta(
        hours=chance.randint(9, 16)
    )
    set_comment(scene.ledger, nurse, facility, text, end if text in passing else None)


def comment_story(scene: Scene, agenda: Agenda, facility: str) -> Story:
    """Have a hospital look at its comment once in the last eight hours."""
    chance = Random(f"comment {facility} {agenda.end}")
    moment = agenda.end - minutes(chance, 10, 480)
    if moment > agenda.start:
        yield moment
        change_comment(scene, facility, chance)


def tend_comments(scene: Scene, hours: float) -> None:
    """Change some hospital's comment, if one would have changed in so many hours."""
    if scene.chance.random() < hours * CHANGES_PER_HOUR * len(scene.attentive):
        change_comment(scene, scene.chance.choice(scene.attentive), scene.chance)
