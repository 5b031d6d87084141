"""The fixed cast: in each region, one person and one token per role.

The nurse works at the region's third emergency department.
"""

import json

from django.contrib.auth.hashers import make_password
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from diversion.actions.ledger import Signature, locked
from diversion.actions.publishing import publish_plan
from diversion.actions.requests import submit
from diversion.actions.timekeeping import current
from diversion.policy.events import Event, Kind
from diversion.policy.planfile.reading import plan_from_document, plan_to_document
from diversion.policy.records import Duty, Form
from diversion.policy.requests import SetStatus
from regions.access import Actor, command_line
from regions.models import Membership, User
from regions.roles import Role
from regions.tokens import issue_token
from rollcall.actions.timekeeping import sweep as sweep_roll_calls
from statusboard.alerts.models import Recipient
from tests.support.installation import PASSWORD
from tests.support.plans import SHIPPED, calm_zone, instant, named_plan, small_plan

SAMPLE_ANSWERS = {"number": 4, "confirmation": True, "text": "T. Varga", "paragraph": "Beds."}


def complete_form(plan):
    answers = {f.slug: SAMPLE_ANSWERS.get(f.type) or f.choices[0] for f in plan.fields}
    return Form("ED full", "R. Quill", answers)


class Stage:
    """One region in the database."""

    def __init__(self, plan, source=""):
        self.plan = plan
        self.region = publish_plan(plan, source, by="Tests").region

    def _facilities(self, role):
        own = [self.plan.departments[2]] if role == Role.HOSPITAL else []
        return self.region.facilities.filter(slug__in=own)

    def token(self, role):
        return issue_token(command_line(self.region), Role(role), self._facilities(role))

    def member(self, role, password=""):
        names = {"first_name": "Sam", "last_name": role.title(), "password": password}
        user, _ = User.objects.get_or_create(username=role, defaults=names)
        membership, _ = Membership.objects.get_or_create(user=user, region=self.region, role=role)
        membership.facilities.set(self._facilities(role))
        return user

    def actor(self, role, facility=""):
        return Actor(self.region, f"Sam {role.title()}", Role(role), frozenset([facility]), role)

    def submit(self, request, **options):
        actor = self.actor(request.role, getattr(request, "facility", ""))
        return submit(actor, request, **options).decision

    def set(self, facility, status="divert", role=Role.HOSPITAL, **options):
        return self.submit(SetStatus(role, facility, status, complete_form(self.plan)), **options)

    @property
    def standing(self):
        return current(self.region.pk)

    def api(self, role):
        return Api(self.region.slug, self.token(role))

    def with_one_of_each(self):
        admin = self.api("admin")
        admin.call("POST", "roll-calls/", {})
        admin.call(
            "POST", "incidents/", {"title": "Fire", "facilities": [self.plan.departments[0]]}
        )
        detour = SimpleUploadedFile("detour.txt", b"Use the east ramp.")
        admin.client.post(f"{admin.root}announcements/", {"title": "Detour", "attachment": detour})
        run = {"reference": "1", "unit": "M1", "stage": "arrived"}
        admin.call("POST", "offloads/", run | {"facility": self.plan.departments[0]})
        owed = Duty("Details", self.plan.departments[2], None, ("reason",))
        with locked(self.region.pk) as ledger:
            ledger.write(ledger.state, [Event(Kind.DUTY_OPENED, ledger.now, owed)], Signature())
        self.group = Recipient.objects.create(region=self.region, group_name="Squads")
        return self

    def signed_in(self, role, **options):
        client = Client(**options)
        client.force_login(self.member(role))
        return client


class Api:
    def __init__(self, region, token):
        self.root = f"/api/v1/regions/{region}/"
        self.client = Client(headers={"Authorization": f"Bearer {token}"} if token else {})

    def call(self, method, path, body=None, **headers):
        data = body if isinstance(body, bytes) else b"" if body is None else json.dumps(body)
        return self.client.generic(
            method, self.root + path, data, "application/json", headers=headers
        )

    def get(self, path):
        response = self.call("GET", path)
        assert response.status_code == 200, response.content
        return response.json()

    def set(self, facility, status="divert", query="", **body):
        return self.call(
            "POST", f"facilities/{facility}/statuses/{query}", {"status": status, **body}
        )

    def row(self, facility):
        return next(row for row in self.get("board/")["facilities"] if row["slug"] == facility)


class Cast:
    def __init__(self, time_machine):
        self.time_machine = time_machine

    def region(self, *rules, plan=None, start="09:00", **parts):
        self.plan = named_plan(plan) if plan else small_plan(*rules, **parts)
        self.at(start)
        return Stage(self.plan)

    def at(self, clock):
        moment = instant(self.plan, clock)
        self.time_machine.move_to(moment.timestamp(), tick=False)
        return moment


def seed():
    """Fill a real installation, and print its tokens, and a session for each role."""
    password, tokens = make_password(PASSWORD), {}
    for plan in [*map(named_plan, SHIPPED), small_plan()]:
        calm = {"time_zone": calm_zone()} if plan.roll_calls.times else {}
        stage = Stage(plan_from_document(plan_to_document(plan) | calm))
        tokens[plan.slug] = {role: stage.token(role) for role in Role}
        for role in Role:
            stage.member(role, password)
    # Otherwise a server would draw up every region's timetable again for each test.
    assert sweep_roll_calls() == []
    tokens["sessions"] = {role: stage.signed_in(role).session.session_key for role in Role}
    print(json.dumps(tokens))
