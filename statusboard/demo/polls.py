"""Invented answers to roll calls and incidents. The visitor's hospital is left to the visitor."""

from random import Random

from diversion.actions.performing import perform
from diversion.actions.timekeeping import current
from diversion.policy.availability import availability
from regions.access import Actor
from regions.models import Region
from regions.roles import Role
from rollcall.actions.answering import answer
from rollcall.actions.beds import report_beds
from rollcall.actions.incidents import offer_room
from rollcall.board import polls_document
from statusboard.demo.cast import visitors_hospital


def answer_polls(region: Region, chance: Random) -> None:
    standing = current(region.pk)
    plan, polls = standing.version.plan, polls_document(standing)

    def some(slugs: list[str], most: int) -> list[tuple[str, Actor]]:
        others = [slug for slug in slugs if slug != visitors_hospital(plan)]
        return [
            (
                slug,
                Actor(
                    region, f"{plan.say_scope(slug)} (simulated)", Role.HOSPITAL, frozenset([slug])
                ),
            )
            for slug in chance.sample(others, min(most, len(others)))
        ]

    def figures() -> dict[str, int]:
        return {c.slug: chance.randint(0, c.plausible // 6) for c in plan.bed_categories}

    with_beds = [row["slug"] for row in polls["beds"]["facilities"]]
    for slug, actor in some(with_beds, int(chance.random() < 0.4)):
        perform(actor, report_beds, facility=slug, beds=figures())
    if (call := polls["roll_call"]) and call["state"] == "open":
        silent = [entry["slug"] for entry in call["entries"] if not entry["answered"]]
        # An answer would reopen a closure that has lapsed, which only a person may do.
        answering = [slug for slug in silent if not availability(plan, standing.state, slug).lapsed]
        for slug, actor in some(answering, 1):
            own = [key[1] for key in standing.state.episodes if key[0] == slug]
            beds = figures() if call["augmented"] and slug in with_beds else None
            perform(actor, answer, number=call["number"], facility=slug, statuses=own, beds=beds)
    for incident in polls["incidents"]:
        for slug, actor in some(incident["silent"], 3):
            room = {"immediate": chance.randint(0, 4), "delayed": chance.randint(2, 8)}
            patients = room | {"minor": chance.randint(5, 20)}
            perform(actor, offer_room, number=incident["number"], facility=slug, patients=patients)
