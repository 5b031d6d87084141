"""The demo's regions and its invented people."""

from random import Random

from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.utils import timezone

from diversion.actions.publishing import publish_plan
from diversion.plan_files import open_plan, shipped_plans
from diversion.policy.planfile.reading import parse_plan
from regions.models import Membership, Region, User
from regions.roles import Role
from statusboard.demo import history
from statusboard.demo.scene import visitors_hospital

PASSWORD = "demo"
FIRST_REGION = "rhode-island"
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
        source = f"{open_plan(name)[1]}\npublic_board: true\n"
        plan = parse_plan(source)
        # A visitor's changes to a plan outlast a restart.
        if Region.objects.filter(slug=plan.slug).exists():
            continue
        region = publish_plan(plan, source, by="Demo", since=timezone.now() - history.LENGTH).region
        history.play(region, Random(plan.slug))
        for role, user in users.items():
            membership, _ = Membership.objects.get_or_create(user=user, region=region, role=role)
            if role is Role.HOSPITAL:
                membership.facilities.set(region.facilities.filter(slug=visitors_hospital(plan)))
