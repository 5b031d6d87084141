"""The demo's regions and its invented people."""

from random import Random

from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.utils import timezone

from diversion.actions.publishing import publish_plan
from diversion.plan_files import shipped_plans
from diversion.policy.plan import Plan
from regions.models import Membership, Region, User
from regions.roles import Role
from statusboard.demo import history
from statusboard.demo.comments import change_comment
from statusboard.demo.measures import start_measures
from statusboard.demo.plans import FIRST_REGION, demo_plan
from statusboard.demo.scene import live_scene, visitors_hospital

__all__ = ["FIRST_REGION", "PASSWORD", "PEOPLE", "set_up", "visitors_hospital"]

PASSWORD = "demo"
PUBLISHER = "Demo"
PEOPLE = {
    Role.DISPATCHER: (
        "Devon Marsh",
        "See every hospital at a glance, set a status by phone, or send an MCI alert.",
    ),
    Role.HOSPITAL: ("Noor Halvorsen", "Request a diversion, and see your inbound units."),
    Role.DUTY_OFFICER: ("Odile Ferrant", "Approve or deny requests, and manage a surge."),
    Role.ADMIN: ("Anselm Okoro", "Edit a rule, test it on past requests, and publish it."),
    Role.CREW: ("Cass Lindqvist", "Find a destination, send your ETA, and time the offload."),
    Role.VIEWER: ("Vera Tamsin", "Read the board, the log and the diversion and APOT reports."),
    Role.DISPLAY: ("Wall screen", "Show the whole region, readable across a room."),
}


@transaction.atomic
def set_up() -> None:
    """Create the people, and each shipped region that is missing, with its history."""
    password = make_password(PASSWORD)
    users = {}
    for role, (name, _) in PEOPLE.items():
        first, _, last = name.partition(" ")
        details = {"first_name": first, "last_name": last, "password": password}
        users[role], _ = User.objects.get_or_create(username=role, defaults=details)
    for name in shipped_plans():
        plan = demo_plan(name)
        if existing := Region.objects.filter(slug=plan.slug).first():
            _update_plan(existing, plan)
            continue
        region = publish_plan(plan, "", by=PUBLISHER, since=timezone.now() - history.LENGTH).region
        history.play(region, Random(plan.slug))
        for role, user in users.items():
            membership, _ = Membership.objects.get_or_create(user=user, region=region, role=role)
            if role is Role.HOSPITAL:
                membership.facilities.set(region.facilities.filter(slug=visitors_hospital(plan)))


def _update_plan(region: Region, plan: Plan) -> None:
    """Give an older demo's region today's plan, unless a visitor has changed its own."""
    if region.plan_versions.exclude(published_by=PUBLISHER).exists():
        return
    # The time for which the demo was stopped ends at the last event, so it is played first.
    history.play(region, Random())
    if not publish_plan(plan, "", by=PUBLISHER).events:
        return
    with live_scene(region, Random()) as scene:
        start_measures(scene)
        for facility in scene.attentive:
            change_comment(scene, facility, scene.chance)
