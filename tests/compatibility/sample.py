"""A morning's use of the whole product, and reading it back. Both run in an installation."""

import json

import time_machine
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import override_settings

from diversion.plans import stored_version
from diversion.policy.planfile.reading import parse_plan, plan_to_document
from regions.models import PlanVersion, Region, Token
from regions.tokens import digest
from statusboard.alerts import courier
from statusboard.alerts.rounds import alert_round
from statusboard.timers import sweep
from tests.support.cast import Api, Stage
from tests.support.plans import SHIPPED, plan_text

START, NOW = "2026-01-05T12:50:00Z", "2026-01-05T13:10:00Z"
READS = [
    *("board/", "plan/", "events/?limit=1000", "offloads/", "duties/", "incidents/", "beds/"),
    *("roll-calls/", "reports/episodes/", "past-board/?at=2026-01-05T13:00Z", "admin/people/"),
    *(
        "admin/audit/",
        "admin/history/",
        "admin/versions/",
        "alerts/recipients/",
        "alerts/deliveries/",
    ),
]
here = override_settings(ALLOWED_HOSTS=["testserver"], SENDS_MAIL=True)


def _admin(slug):
    return Api(slug, f"sample-{slug}")


@here
def fill():
    with time_machine.travel(START, tick=False) as clock:
        stages = []
        for text in (*(path.read_text() for path in SHIPPED.values()), plan_text()):
            stages.append(stage := Stage(parse_plan(text), text))
            Token.objects.create(
                region=stage.region,
                role="admin",
                name="Sample",
                digest=digest(f"sample-{stage.plan.slug}"),
            )
            api, person = _admin(stage.plan.slug), stage.member("hospital").pk
            group = api.call(
                "POST", "alerts/groups/", {"name": "North", "members": [person]}
            ).json()
            path = f"alerts/recipients/{group['number']}"
            api.call(
                "POST", f"{path}/destinations/", {"channel": "email", "address": "a@example.org"}
            )
            api.call("POST", f"{path}/subscriptions/", {"topics": ["closure", "approval"]})
            usual = next(
                status.slug for status in stage.plan.statuses if status.turns_away == "most"
            )
            for facility in stage.plan.departments[:3]:
                stage.set(facility, usual)
            for status in stage.plan.statuses:
                stage.set(stage.plan.departments[3], status.slug)
        clock.move_to(NOW)
        sweep()
        for stage in stages:
            _use_the_rest(stage.with_one_of_each(), _admin(stage.plan.slug))
        sweep()
        alert_round(courier.visit)


def _use_the_rest(stage, api):
    facility, plan = stage.plan.departments[0], stage.plan
    row = [facility, plan.statuses[0].slug, "2026-01-01 01:00", "2026-01-01 02:00"]
    log = f"facility,status,start,end\n{','.join(row)}"
    for client, address in (
        (api.client, api.root),
        (stage.signed_in("admin"), f"/regions/{plan.slug}/"),
    ):
        client.post(f"{address}admin/history/", {"file": SimpleUploadedFile("é.csv", log.encode())})
    api.call("POST", f"beds/{facility}/", {"beds": {c.slug: 2 for c in plan.bed_categories}})
    api.call("POST", f"incidents/1/sent/{facility}/", {"minor": 1}, **{"Idempotency-Key": "k"})
    api.call(
        "POST", "duties/1/", {"submit": True, "answers": {"reason": "Fire"}, "remarks": "Née 🚑"}
    )
    api.call(
        "POST", "admin/invitations/", {"name": "Dana", "role": "hospital", "facilities": [facility]}
    )
    api.call(
        "POST",
        "roll-calls/arrangements/",
        {"first_day": "2026-02-01", "last_day": "2026-02-02", "host": facility},
    )


@here
def read():
    """Each stored plan file must still mean what it meant."""
    for version in PlanVersion.objects.all():
        assert plan_to_document(parse_plan(version.source)) == plan_to_document(
            stored_version(version.pk).plan
        )
    with time_machine.travel(NOW, tick=False):
        slugs = Region.objects.values_list("slug", flat=True)
        print(
            json.dumps({slug: {path: _admin(slug).get(path) for path in READS} for slug in slugs})
        )
