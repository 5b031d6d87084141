"""Now and then, a facility that is not an ED closes. It reopens as any simulated hospital does."""

from datetime import timedelta

from statusboard.demo import statuses
from statusboard.demo.agenda import Agenda, Story
from statusboard.demo.rhythm import minutes
from statusboard.demo.scene import Scene

PAST_DISASTERS = (timedelta(days=41, hours=3), timedelta(hours=20))
"""How long before the demo opens they happened."""
DISASTERS_PER_HOUR = 0.25


def _close_one(scene: Scene) -> str | None:
    """Close a facility that is not an ED, unless one has a status already. Returns which closed."""
    plan = scene.plan
    others = [slug for slug in plan.board_facilities if slug not in plan.departments]
    if not others or any(facility in others for facility, _ in scene.state.episodes):
        return None
    facility = scene.chance.choice(others)
    return facility if statuses.start_closure(scene, facility) else None


def disaster_story(scene: Scene, agenda: Agenda) -> Story:
    """Play the past disasters, each of which is over within two hours."""
    for age in PAST_DISASTERS:
        if agenda.end - age > agenda.start:
            yield agenda.end - age
            if facility := _close_one(scene):
                yield scene.now + minutes(scene.chance, 45, 120)
                statuses.end_statuses(scene, facility)


def tend_disasters(scene: Scene, hours: float) -> None:
    """Start a disaster, if one would have happened in so many hours."""
    if scene.chance.random() < hours * DISASTERS_PER_HOUR:
        _close_one(scene)
