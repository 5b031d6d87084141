"""Simulated nurses acknowledge their news, such as a denial or patients sent."""

from datetime import timedelta

from regions.roles import Role
from statusboard.demo.scene import Scene
from statusboard.news.actions import acknowledge
from statusboard.news.board import unacknowledged_news

READING_TAKES = timedelta(seconds=30)


def acknowledge_news(scene: Scene) -> None:
    """Acknowledge the news that has waited a little while, but none for the visitor."""
    for item in unacknowledged_news(scene.region.pk, scene.plan, scene.ledger.row.revision):
        if item.facility not in scene.left_alone and scene.now - item.time > READING_TAKES:
            nurse = scene.actor(Role.HOSPITAL, item.facility)
            acknowledge(scene.ledger, nurse, item.facility, item.revision)
